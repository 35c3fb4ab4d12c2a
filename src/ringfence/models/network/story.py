"""One replicate in full: every event, and a line list of who infected whom."""

from typing import Any

import numpy as np

from ringfence.models.network.engine import layout
from ringfence.models.network.packing import LEVERS
from ringfence.models.network.setup import NetworkSetup

Row = dict[str, Any]
EVENT_COLUMNS = ("day", "event", "person", "source", "detail")
LINE_LIST_COLUMNS = (
    *("person", "infected_by", "setting", "generation"),
    *("day_infected", "day_onset", "day_diagnosed", "day_ended", "day_visited", "day_vaccinated"),
    "outcome",
)
_DOSE = ("did not take", "took")
#: Each kind of log entry's name, and the names of its details.
_KINDS: dict[int, tuple[str, tuple[str, ...]]] = {
    layout.LOG_INFECTION: ("infection", ("household", "workplace", "casual", "household", "index")),
    layout.LOG_ONSET: ("onset", ()),
    layout.LOG_DIAGNOSIS: ("diagnosis", ("sent home", "isolated")),
    layout.LOG_VISIT: ("visit", ("", "ring 1", "ring 2")),
    layout.LOG_RING_DOSE: ("ring dose", _DOSE),
    layout.LOG_CAMPAIGN_DOSE: ("campaign dose", _DOSE),
    layout.LOG_ABORTED: ("infection stopped", ()),
    layout.LOG_END: ("illness ends", ("recovered", "died")),
    layout.LOG_START: ("lever starts", LEVERS),
    layout.LOG_STOP: ("lever stops", LEVERS),
}


def events(setup: NetworkSetup, replicate: int, seed: int) -> list[Row]:
    """The event log in time order.

    Campaign doses are listed singly for people whom the outbreak touched. The rest, who have no
    record, are one row a day with their number.
    """
    output = setup.logged(replicate, seed)
    rows: list[Row] = []
    unlisted = output.days[0]["doses"].copy()
    for time, kind, detail, person, source in output.log.tolist():
        name, details = _KINDS[kind]
        people = (None if number < 0 else number for number in (person, source))
        row = (time, name, *people, details[detail] if details else "")
        rows.append(dict(zip(EVENT_COLUMNS, row, strict=True)))
        if kind in (layout.LOG_RING_DOSE, layout.LOG_CAMPAIGN_DOSE):
            unlisted[int(time)] -= 1
    for day in np.flatnonzero(unlisted > 0):
        others = (float(day), "other campaign doses", None, None, str(int(unlisted[day])))
        rows.append(dict(zip(EVENT_COLUMNS, others, strict=True)))
    return sorted(rows, key=lambda row: row["day"])


def line_list(log: list[Row]) -> list[Row]:
    """A row for each infection in an event log."""
    infections: dict[int, Row] = {}
    firsts: dict[tuple[int, str], float] = {}
    for row in log:
        person, event, day = row["person"], row["event"], row["day"]
        if event == "infection":
            source = row["source"]
            infections[person] = dict.fromkeys(LINE_LIST_COLUMNS) | {
                "person": person,
                "infected_by": source,
                "setting": row["detail"],
                "generation": 0 if source is None else infections[source]["generation"] + 1,
                "day_infected": day,
                "outcome": "incubating",
            }
        elif event == "onset":
            infections[person] |= {"day_onset": day, "outcome": "ill"}
        elif event == "diagnosis":
            infections[person]["day_diagnosed"] = day
        elif event in ("illness ends", "infection stopped"):
            infections[person] |= {
                "day_ended": day,
                "outcome": row["detail"] or "stopped by vaccine",
            }
        elif event in ("visit", "ring dose", "campaign dose"):
            firsts.setdefault(
                (person, "day_visited" if event == "visit" else "day_vaccinated"), day
            )
    for (person, column), day in firsts.items():
        if person in infections:
            infections[person][column] = day
    return list(infections.values())
