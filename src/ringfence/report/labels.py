"""Outcomes and daily series in the planner's words."""

from ringfence.i18n import N_, _

_OUTCOMES = {
    "contained": N_("Chance of containment"),
    "eliminated": N_("Chance of elimination"),
    "stock_out": N_("Chance that the stock runs out"),
    "campaign_launched": N_("Chance that the campaign starts"),
    "cases": N_("Cases"),
    "cases_averted": N_("Cases averted"),
    "deaths": N_("Deaths from disease"),
    "vaccine_deaths": N_("Deaths from vaccine"),
    "vaccine_serious_events": N_("Serious vaccine events"),
    "doses": N_("Doses"),
    "ring_doses": N_("Ring doses"),
    "campaign_doses": N_("Campaign doses"),
    "diagnoses": N_("Diagnoses"),
    "infections_aborted": N_("Infections stopped by vaccine"),
    "visits": N_("Visits"),
    "sent_home": N_("Cases with no bed"),
    "r_routine": N_("R with routine diagnosis"),
    "peak_backlog": N_("Peak tracing backlog"),
    "peak_isolated": N_("Peak in isolation"),
    "peak_quarantined": N_("Peak in quarantine"),
    "workplace_days_closed": N_("Workplace-days closed"),
    "duration_days": N_("Duration in days"),
    "r0": N_("R0"),
    "r_isolation": N_("R under isolation alone"),
    "r_effective": N_("R under the response"),
    "generation_days": N_("Generation time in days"),
}
_SERIES = {
    "cases": N_("New cases a day"),
    "diagnoses": N_("Diagnoses a day"),
    "visits": N_("Visits a day"),
    "doses": N_("Doses a day"),
    "doses_used": N_("Doses used so far"),
    "backlog": N_("Contacts awaiting a visit"),
    "isolated": N_("In isolation"),
    "quarantined": N_("In quarantine"),
}
#: Outcomes that are 0 or 1 in each run, so that their mean is a chance.
CHANCES = ("contained", "eliminated", "stock_out", "campaign_launched")


def outcome_label(name: str) -> str:
    return _label(_OUTCOMES, name)


def series_label(name: str) -> str:
    return _label(_SERIES, name)


def _label(labels: dict[str, str], name: str) -> str:
    return _(labels[name]) if name in labels else name.replace("_", " ").capitalize()
