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
    "infected": N_("Infected"),
    "ill_under_monitoring": N_("Ill under monitoring"),
    "vaccinated": N_("Vaccinated in time"),
    "r_close": N_("R among close contacts"),
    "r_casual": N_("R among casual contacts"),
    "r_index_case": N_("R of an index case"),
    "critical_r0": N_("Critical R0"),
    "critical_casual_coverage": N_("Critical casual coverage"),
    "extinction_probability": N_("Chance of extinction"),
    "exact_cases_mean": N_("Cases, exact mean"),
    "exact_cases_median": N_("Cases, exact median"),
    "exact_cases_q95": N_("Cases, exact 95%"),
    "exact_duration_days_mean": N_("Days, exact mean"),
    "exact_duration_days_median": N_("Days, exact median"),
    "exact_duration_days_q95": N_("Days, exact 95%"),
    "mass_beats_ring_from_initial_cases": N_("Initial cases from which mass beats ring"),
    "peak_daily_cases": N_("Peak cases a day"),
    "general_site_days_shut": N_("Days with the general site shut"),
    "response_day": N_("Day on which the response starts"),
    "shutdown_day": N_("Day on which the general site shuts"),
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
    "latent": N_("Incubating"),
    "at_large": N_("Infectious and at large"),
    "infected_so_far": N_("Infected so far"),
    "capture_rate": N_("Share traced a day"),
    "workplaces_closed": N_("Workplaces closed"),
}
#: Outcomes that are 0 or 1 in each run, so that their mean is a chance.
CHANCES = ("contained", "eliminated", "stock_out", "campaign_launched")


def outcome_label(name: str) -> str:
    return _label(_OUTCOMES, name)


def series_label(name: str) -> str:
    return _label(_SERIES, name)


def _label(labels: dict[str, str], name: str) -> str:
    return _(labels[name]) if name in labels else name.replace("_", " ").capitalize()
