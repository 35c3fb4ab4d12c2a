"""What a reader must be told about a fit, or about the lack of one."""

from collections.abc import Sequence

import numpy as np

from ringfence.i18n import N_
from ringfence.planning.fit.prior import INTRODUCED, LEAD, Prior
from ringfence.planning.fit.record import Period, Spread, Unknown
from ringfence.planning.fit.search import Found
from ringfence.scenario import Scenario

#: A little more than one case where none was expected.
_NOTABLE_MISS = 0.6


def _miss(week: Period) -> float:
    """How far the week's cases lie outside the runs' interval, on a scale of equal chance."""
    observed = week.observed or 0.0
    nearest = min(max(observed, week.simulated.q05), week.simulated.q95)
    return float(abs(np.sqrt(observed + 3 / 8) - np.sqrt(nearest + 3 / 8)))


def _figures(week: Period) -> dict[str, object]:
    counts = {"cases": week.observed, "low": week.simulated.q05, "high": week.simulated.q95}
    return {"day": week.date_end} | {name: f"{value:,.0f}" for name, value in counts.items()}


def why_not(weeks: Sequence[Period]) -> str:
    if not weeks:
        return N_("Nothing fits: every simulated outbreak had far too many cases, or none.")
    worst = max(weeks, key=_miss)
    if not _miss(worst):
        return N_("Nothing fits: too few simulated outbreaks came near the cases in every week.")
    return N_(
        "Nothing fits: too few simulated outbreaks came near the cases. The worst week is the one "
        "to {day}, when the file has {cases} and the nearest runs have {low} to {high}."
    ).format(**_figures(worst))


def fit_notes(
    prior: Prior, found: Found, weeks: Sequence[Period], unknowns: dict[str, Unknown]
) -> list[str]:
    scenario, target, notes = prior.scenario, prior.target, []
    if _miss(worst := max(weeks, key=_miss)) > _NOTABLE_MISS:
        note = N_(
            "The fit misses the week to {day}, when the file has {cases} and the fitted outbreaks "
            "have {low} to {high}. Treat the forecast with caution."
        )
        notes.append(note.format(**_figures(worst)))
    for name, each in unknowns.items():
        wide, fitted = each.prior, each.fitted
        edge = (wide.q95 - wide.q05) / 10
        pressed = fitted.median > wide.q95 - edge or fitted.median < wide.q05 + edge
        if pressed and name not in (INTRODUCED, LEAD):
            note = N_("The fit presses {key} against the end of its range. Try a wider range.")
            notes.append(note.format(key=name))
    if "disease.r0" not in unknowns:
        notes.append(N_("R0 was not fitted, since [uncertainty] gives disease.r0 no range."))
    if found.refused >= 0.01:
        note = N_("About {share} of the draws from [uncertainty] are impossible and were skipped.")
        notes.append(note.format(share=f"{found.refused:.0%}"))
    if prior.aware_day is not None and prior.aware_day >= target.days:
        notes.append(N_("outbreak.aware_from is after the as-of date, so the response begins now."))
    if scenario.run.replicates != len(found.runs):
        note = N_("Each policy has one replicate for each fitted outbreak: {kept}, not {asked}.")
        notes.append(note.format(kept=len(found.runs), asked=f"{scenario.run.replicates:,}"))
    if target.by_report:
        notes.append(N_("The dates are of report, so they were matched to the model's diagnoses."))
    elif (target.shares == 1).all():
        notes.append(
            N_(
                "The fit takes the last days of the file to be complete. If reports are late, "
                "the forecast is too low."
            )
        )
    notes.append(
        N_("The fit takes the file to hold every case since its first, but not those before.")
        if prior.missed_cases
        else N_(
            "The fit takes it that every case comes to be listed, and that none is imported later."
        )
    )
    return notes


def handover_notes(scenario: Scenario, infected: Spread) -> list[str]:
    """Where a scenario written for a fresh outbreak does not suit one that is under way."""
    notes, limit = [], scenario.contained_below_cases
    if infected.median > limit:
        note = N_(
            "More people are already infected than the {limit} cases that count as contained, so "
            "even a strong response may not reach the target. Raise run.contained_below_cases."
        )
        notes.append(note.format(limit=f"{limit:,}"))
    if not scenario.outbreak.current_policy and any(
        p.isolation for p in scenario.policies.values()
    ):
        notes.append(
            N_(
                "Every diagnosed case so far is taken to have had a bed, so a policy may begin "
                "with more in use than its limit. If beds were short, set outbreak.current_policy."
            )
        )
    return notes
