"""The records that the engine works on, and the codes stored in them."""

from typing import Any, TypeAlias

import numpy as np

# Numba's view of the records below has no static type.
Run: TypeAlias = Any
Person: TypeAlias = Any
Queue: TypeAlias = Any
Key: TypeAlias = Any

NEVER = np.inf
MOST_STAGES, MOST_SEVERITIES, MOST_HOUSEHOLD_SIZES = 12, 5, 50

# A person's infection. ILL lasts for good; `ends_at` says when the illness is over.
UNINFECTED, INCUBATING, ILL = range(3)
# Visit level V.
DIAGNOSED, RING_1, RING_2, UNVISITED = range(4)
# Whether a person awaits a visit, and whether capacity is being kept for it.
NOT_LISTED, LISTED, DUE_TODAY = range(3)
# Immune class M. A take matures by the clock (`safe_from`), so it needs no class of its own.
UNVACCINATED, VACCINATED_LONG_AGO, VACCINATED = range(3)
# Events. The first four are exposures, named by setting; HOME is from a case without a bed.
HOUSEHOLD, WORKPLACE, CASUAL, HOME, ONSET, DIAGNOSIS, DISCHARGE, RELEASE = range(8)
# Levers, and the states that each goes through.
TRACING, CAMPAIGN, DISTANCING, ISOLATION = range(4)
WAITING, ON, OVER = range(3)
# Families of durations.
UNIFORM, GAMMA, LOGNORMAL, WEIBULL, BETA = range(5)

# Entries of the event log, with the meaning of their `detail`.
LOG_INFECTION = 0  # the setting, or -1 for an index case
LOG_ONSET = 1
LOG_DIAGNOSIS = 2  # 1 with a bed, 0 without
LOG_VISIT = 3  # the ring
LOG_RING_DOSE = 4  # 1 if it took
LOG_CAMPAIGN_DOSE = 5  # 1 if it took
LOG_ABORTED = 6
LOG_END = 7  # 1 for a death
LOG_START = 8  # the lever
LOG_STOP = 9  # the lever


def _record(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


def _floats(*names: str) -> dict[str, str]:
    return dict.fromkeys(names, "f8")


def _integers(*names: str) -> dict[str, str]:
    return dict.fromkeys(names, "i8")


#: 64 bytes, one cache line. Times that order events or key draws need all their digits; those that
#: are only compared with the clock are short, and good to 11 seconds in the tenth year.
PERSON = _record(
    id="i4",
    state="u1",
    severity="u1",
    visit="u1",
    immunity="u1",
    alerted="?",
    fatal="?",
    called="?",  # by the campaign
    waiting="u1",
    vaccine_death_at="f4",
    visit_due="f4",  # the earliest ring 1 visit, on that ring's clock
    quarantined_until="f4",
    **_floats(
        "safe_from",  # nobody can be infected from this time on
        "infected_at",
        "onset_at",
        "diagnosis_at",  # past or to come
        "ends_at",
    ),
)
#: `index` is doubled, and odd once the person has been infected.
SLOT = _record(id="i4", index="i4")
ENTRY = _record(time="f8", what="i8")
LOG_ENTRY = _record(time="f8", kind="i2", detail="i2", person="i4", source="i8")

#: A block of memory that Python owns, holding `size` of `capacity` items.
BUFFER = _record(**_integers("address", "capacity", "size"))
#: A ring's clock reads min(now, stopped_at) - lag.
RING = _record(queue=BUFFER, **_floats("lag", "stopped_at"))

#: A length is offset + scale × a standard variable of the family.
DURATION = _record(family="i8", **_floats("offset", "scale", "shape", "second_shape"))
#: `diagnosis_rate` is indexed by [community aware, person alerted].
STAGE = _record(days=DURATION, diagnosis_rate=("f8", (2, 2)), **_floats("infectivity", "death"))
TRIGGER = _record(**_floats("diagnoses", "day", "delay"))
TIMING = _record(start=TRIGGER, stop=TRIGGER, longest="f8", present="?", carried_over="?")

POLICY = _record(
    timing=(TIMING, 4),
    coverage=("f8", 3),  # by setting
    delay=("f8", 3),
    **_floats("begins_at", "visits_per_day", "quarantine_days"),
    **_integers("depth", "vaccinate", "monitor", "ring_1_first"),
    **_floats("campaign_per_day", "uptake", "held_back"),
    **_floats("closure_rate", "stay_home", "casual_reduction"),
    **_floats("beds", "beds_otherwise", "home_transmission"),
)
LEVER = _record(state="i8", **_floats("start_at", "stop_at"))
#: The ranks from `first_rank` on are called from `start`, until `most_doses` have been given.
DRIVE = _record(**_floats("start", "per_day", "uptake", "first_rank", "most_doses"))

#: What is counted from `today` on.
TOTALS = _record(
    **_floats("cases", "deaths", "vaccine_deaths", "infections_aborted", "diagnoses", "sent_home"),
    **_floats("visits", "ring_doses", "campaign_doses", "stock_out", "campaign_launched"),
    **_floats("peak_backlog", "peak_isolated", "peak_quarantined", "workplace_days_closed"),
    **_floats("duration_days", "still_infected", "ended_at", "capped"),
)
#: A day's events, the counts at its end, and the paper's campaign calls to people with no record.
DAY = _record(
    **_floats("cases", "diagnoses", "visits", "doses"),
    **_floats("backlog", "isolated", "quarantined", "unseen_calls"),
)

_TABLES: dict[str, Any] = {
    **_integers("population", "index_cases", "workers", "workplace_size", "low_bits", "high_size"),
    "block_end": ("i8", MOST_HOUSEHOLD_SIZES),
    "block_household": ("i8", MOST_HOUSEHOLD_SIZES),
    **_floats("immune_share", "old_vaccine_share", "old_protection"),
    "exposure_rate": ("f8", 3),  # by setting
    "casual_dispersion": "f8",  # 0 for none
    "incubation": DURATION,
    **_integers("stage_count", "severity_count", "awareness_hastens"),
    "stages": (STAGE, MOST_SEVERITIES * MOST_STAGES),
    "severity_below": ("f8", (2, MOST_SEVERITIES)),  # cumulative, by [vaccinated]
    "abort_window": DURATION,
    "soften_window": DURATION,
    "windows_delay_onset": "i8",
    **_floats("take", "protection_at_once", "protection_later", "days_to_protection"),
    **_floats("abort_chance", "soften_chance", "vaccine_death_chance", "days_to_vaccine_death"),
    "stock": "f8",
    "paper_campaign": "i8",
    "policies": (POLICY, 2),  # before and after `today`
    **_floats("known_from", "today", "horizon", "most_cases_before", "most_cases"),
}
_STATE: dict[str, Any] = {
    "now": "f8",
    "phase": "i8",
    **dict.fromkeys(("world_key", "past_key", "future_key"), "u8"),
    **dict.fromkeys(("seat_key", "rank_key"), "u8"),
    **dict.fromkeys(("people", "slots", "events", "log", "days"), BUFFER),
    "slot_shift": "i8",
    "rings": (RING, 2),
    "levers": (LEVER, 4),
    "drives": (DRIVE, 2),
    **_integers("drive_count", "day", "overflowed", "in_progress", "replicates_done"),
    **_floats("aware_at", "next_review", "next_threshold", "case_limit"),
    **_floats("diagnosed", "ring_doses", "campaign_doses_before", "campaign_doses_logged"),
    **_floats("visits_today", "ring_1_visits_today", "visits_left", "visits_reserved"),
    **_floats("backlog", "isolated", "quarantined"),
    **_floats("closures_since", "closures_until", "closure_head_start"),
    "totals": TOTALS,
    # The course of the one illness being worked on: its stages' bounds and the infectivity
    # accumulated by each bound.
    "course_stages": "i8",
    "course_time": ("f8", MOST_STAGES + 1),
    "course_load": ("f8", MOST_STAGES + 1),
}
RUN = _record(**_STATE, **_TABLES)
