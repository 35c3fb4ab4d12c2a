"""What the engine is told. Python fills these records in, and no step writes to them."""

from ringfence.models.network.engine.layout import (
    DRIVES,
    LEVERS,
    SETTINGS,
    floats,
    integers,
    record,
)

MOST_STAGES, MOST_SEVERITIES, MOST_HOUSEHOLD_SIZES = 12, 5, 50

PLACE = record(
    **integers("population", "workers", "workplace_size", "low_bits", "high_size"),
    **integers("health_workers", "unvaccinated_health_workers"),
    block_end=("i8", MOST_HOUSEHOLD_SIZES),
    block_household=("i8", MOST_HOUSEHOLD_SIZES),
    **floats("immune_share", "old_vaccine_share", "old_protection"),
)

#: A length is offset + scale × a standard variable of the family.
DURATION = record(family="i8", **floats("offset", "scale", "shape", "second_shape"))
#: `diagnosis_rate` is indexed by [community aware, person watched].
STAGE = record(days=DURATION, diagnosis_rate=("f8", (2, 2)), **floats("infectivity", "death"))
#: A setting of spread.
SETTING = record(
    rate="f8",  # for each link if `linked`, or else among all the people whom a case meets
    linked="?",  # the same people are met again and again
    needs_going_out="?",  # so quarantine and staying home stop it
    lever="i8",  # whose `reduction` applies here; -1 for none
    staff_share="f8",
    from_bed="f8",  # the factor on the rate from an isolation bed
    purposes=("i8", 2),  # of its draws, before and after a diagnosis
)
DISEASE = record(
    settings=(SETTING, SETTINGS),
    dispersion="f8",  # 0 for none
    never_come_forward_share="f8",
    incubation=DURATION,
    **integers("stage_count", "severity_count", "awareness_hastens"),
    stages=(STAGE, MOST_SEVERITIES * MOST_STAGES),
    severity_below=("f8", (2, MOST_SEVERITIES)),  # cumulative, by [vaccinated]
)
VACCINE = record(
    abort_window=DURATION,
    soften_window=DURATION,
    **integers("windows_delay_onset", "counts_from_onset"),
    **floats("take", "protection_at_once", "protection_later", "days_to_protection"),
    **floats("abort_chance", "soften_chance", "death_chance", "days_to_death"),
    **floats("fatality_reduction", "stock"),
    stock_today="f8",  # what is left when a history ends, if that is given; otherwise negative
)
#: Days count from the first infections. `today` is where a history ends, or 0.
TIMELINE = record(
    **integers("index_cases", "follows_deaths", "only_containment"),
    **floats("imports_per_day", "imports_until", "alarm_at", "known_from", "today", "horizon"),
    **floats("most_cases_before", "most_cases", "all_clear_days", "diagnosis_speed"),
    **floats("contained_below", "followed_to"),  # past the horizon, to settle containment
)

TRIGGER = record(**floats("diagnoses", "day", "delay"))
TIMING = record(
    start=TRIGGER, stop=TRIGGER, **floats("longest", "all_clear"), present="?", carried_over="?"
)
#: What a policy does in a setting. `without_bed` is the factor on the rate of a case sent home.
IN_SETTING = record(**floats("coverage", "delay", "reduction", "without_bed"))
TRACING = record(
    **floats("visits_per_day", "list_share", "acceptance", "follow_up_days", "quarantine_days"),
    **integers("depth", "vaccinate"),
    **integers("close_first", "others_apart", "outer_last"),  # the order of visits
    list_length=("f8", 2),  # by ring
    watch_share=("f8", 2),
)
STAFFING = record(
    **floats("field_workers", "visits_per_worker", "checks_per_worker"),
    **floats("doses_per_day", "burials_per_day"),
)
POLICY = record(
    begins_at="f8",
    timing=(TIMING, LEVERS),
    settings=(IN_SETTING, SETTINGS),
    staffing=STAFFING,
    tracing=TRACING,
    drives=(record(**floats("per_day", "uptake", "held_back")), DRIVES),
    **floats("closure_rate", "stay_home", "beds", "beds_otherwise", "safe_burial_share"),
)
