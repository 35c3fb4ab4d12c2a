"""The small form above each answer. A control's last key is its verb's argument."""

from collections.abc import Iterable

from ringfence.i18n import _
from ringfence.models.registry import MODELS
from ringfence.planning.thresholds.resources import RESOURCES
from ringfence.scenario import Scenario
from ringfence.surveillance.cases import NO_COLUMN
from ringfence.surveillance.reading import Candidates
from ringfence.web.controls import Control, Group, Item, Kind
from ringfence.web.labels import disease_choices, label
from ringfence.web.uploads import MOST_BYTES

Pairs = Iterable[tuple[str, str]]


def _option(name: str, kind: Kind, title: str, text: str = "", choices: Pairs = ()) -> Control:
    """It shows its flag, because results and errors speak of flags."""
    panel, key = name.split(".")
    flag = "" if key in ("measure", "limit", "file") else "--" + key.replace("_", "-")
    return Control((panel, key), kind, title, text, key=flag, choices=tuple(choices))


def _choice(name: str, title: str, choices: Pairs, text: str = "") -> Control:
    return _option(name, "choice", title, text, choices)


def _plain(names: Iterable[str]) -> list[tuple[str, str]]:
    return [(name, name) for name in names]


def _policy(panel: str, scenario: Scenario, *levers: str) -> Control:
    """Policies with more of these levers come first, since the first is the default."""

    def lacking(name: str) -> int:
        return sum(getattr(scenario.policies[name], lever) is None for lever in levers)

    return _choice(f"{panel}.policy", _("Policy"), _plain(sorted(scenario.policies, key=lacking)))


def _finish(panel: str) -> Control:
    text = _("Runs this many capped outbreaks to the end, for means in place of lower bounds.")
    return _option(f"{panel}.finish", "count", _("Runs to finish"), text)


def _target(panel: str, *more: tuple[str, str]) -> list[Control]:
    measures = [
        ("contained", _("Chance of containment")),
        ("cases_below", _("Cases below, in 95% of outbreaks")),
        ("deaths_below", _("Deaths below, in 95% of outbreaks")),
    ]
    text = _("For containment, a share from 0 to 1; if empty, the scenario's target.")
    return [
        _choice(f"{panel}.measure", _("Target"), [*measures, *more]),
        _option(f"{panel}.limit", "number", _("Level of the target"), text),
    ]


def options_for(scenario: Scenario, offered: Candidates | None) -> dict[str, tuple[Item, ...]]:
    """Each panel's form. `offered` is what the case file offers, once there is one."""
    resources = [(key, label(key.partition(".")[2])) for key in RESOURCES]
    methods = [("prcc", _("Rank correlation (PRCC)")), ("sobol", _("Sobol indices"))]
    return {
        "compare": (Group(("compare", "more"), _("Options"), (_finish("compare"),)),),
        "models": (),
        "need": (
            _policy("need", scenario, "tracing"),
            _choice("need.vary", _("Resource"), resources),
            _choice("need.model", _("Model"), _plain(MODELS)),
            *_target("need", ("r_below", _("R below"))),
        ),
        "switch": (
            _policy("switch", scenario, "tracing", "campaign"),
            *_target("switch"),
            _finish("switch"),
        ),
        "sensitivity": (
            _policy("sensitivity", scenario, "tracing"),
            _choice("sensitivity.method", _("Method"), methods),
            _option("sensitivity.samples", "count", _("Samples"), _("If empty, the usual number.")),
        ),
        "estimate": _case_file(offered),
        "today": (Group(("today", "more"), _("Options"), (_finish("today"),)),),
        "brief": (
            _option("brief.issuer", "text", _("Issuing office")),
            _option("brief.next_update", "text", _("Next update")),
            _option(
                "brief.previous",
                "file",
                _("The brief that this replaces"),
                _("Its result.json, to list what has changed."),
            ),
            _option("brief.cases", "switch", _("Start from the case file")),
            _option("brief.exercise", "switch", _("The case file is a drill's")),
        ),
    }


def _case_file(offered: Candidates | None) -> tuple[Item, ...]:
    text = _(
        "A line list or counts, as CSV or Excel, of at most {megabytes} MB. It is never saved, "
        "and is forgotten when you remove it or close this tab."
    ).format(megabytes=MOST_BYTES // 10**6)
    file = _option("estimate.file", "file", _("Choose a case file"), text)
    if offered is None:
        return (file,)
    found, none = ("", _("As found in the file")), (NO_COLUMN, _("No such column"))
    columns = [found, none, *_plain(offered.columns)]
    orders = [("dmy", _("day first")), ("mdy", _("month first")), ("ymd", _("year first"))]
    counts = [("new", _("new cases")), ("cumulative", _("running totals"))]
    sheet = _choice("estimate.sheet", _("Sheet"), [found, *_plain(offered.sheets)])
    reading = (
        *([sheet] if offered.sheets else []),
        _choice("estimate.date_column", _("Date of onset"), [found, *_plain(offered.columns)]),
        _choice("estimate.report_column", _("Date of report"), columns),
        _choice("estimate.date_order", _("Order of dates"), [found, *orders]),
        _choice("estimate.count_column", _("Counts"), columns),
        _choice("estimate.counts", _("Kind of counts"), [found, *counts]),
        _choice("estimate.status_column", _("Status"), columns),
        _choice("estimate.id_column", _("Id"), columns),
    )
    more = (
        _option("estimate.window", "count", _("Days in each window of Rt"), _("If empty, 7.")),
        _option(
            "estimate.serial_interval",
            "file",
            _("Serial interval"),
            _("A table of days and probabilities, in place of the disease's own."),
        ),
    )
    return (
        file,
        _choice(
            "estimate.disease",
            _("Disease"),
            [("", _("The scenario's preset")), *disease_choices()],
            _("The estimate uses the preset's own figures, not values edited in the scenario."),
        ),
        _option(
            "estimate.as_of",
            "text",
            _("As known on"),
            _("A date such as 2027-03-31. If empty, the file's last."),
        ),
        Group(("estimate", "reading"), _("Correct how the file is read"), reading),
        Group(("estimate", "more"), _("Options"), more),
    )
