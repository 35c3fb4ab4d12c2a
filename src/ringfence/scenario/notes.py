"""What a reader should know about a scenario before trusting its results."""

from ringfence.i18n import N_
from ringfence.scenario import presets
from ringfence.scenario.schema import Scenario


def scenario_notes(scenario: Scenario) -> list[str]:
    notes = []
    disease, vaccine = scenario.disease, scenario.vaccine
    if disease.preset:
        (low, high), source = presets.DISEASES[disease.preset].r0_range
        if not low <= disease.r0 <= high:
            note = N_(
                "r0 = {r0} is outside the published {low} to {high} for {disease} ({source})."
            )
            notes.append(
                note.format(
                    r0=f"{disease.r0:g}", low=low, high=high, disease=disease.preset, source=source
                )
            )
    if disease.preset == "mpox" and scenario.is_as_in_preset("disease", "case_fatality"):
        notes.append(
            N_(
                "Deaths use the historical fatality of clade I mpox, 10.6%. "
                "Set disease.case_fatality for the clade that you face."
            )
        )
    if vaccine.preset and vaccine.deaths_per_million == 0 == vaccine.serious_events_per_million:
        notes.append(N_("No harm from this vaccine is counted: its rates are set to zero."))
    if scenario.contained_below_cases > scenario.population.size / 4:
        note = N_(
            "An outbreak of up to {limit} cases counts as contained, among only {size} people. "
            "Lower run.contained_below_cases."
        )
        limit, size = scenario.contained_below_cases, scenario.population.size
        notes.append(note.format(limit=f"{limit - 1:,}", size=f"{size:,}"))
    for name, policy in scenario.policies.items():
        lever = policy.isolation
        timed = lever and (lever.stop or lever.start != type(lever.start)())
        if lever and timed and lever.beds_otherwise > lever.beds:
            note = N_(
                "{policy} has more beds outside its isolation lever's period than within it. "
                "If the beds open at its start, set isolation.beds_otherwise = 0."
            )
            notes.append(note.format(policy=name))
    return notes
