"""The tables of a comparison: small ones to read, and full ones to analyse."""

import math
from typing import TYPE_CHECKING, Any

from ringfence.i18n import _
from ringfence.planning.compare import ComparisonData, PolicyDetails, PolicyResult
from ringfence.report import numbers
from ringfence.report.answered import chance_cell, mean_cell
from ringfence.report.blocks import Table
from ringfence.report.compare.verdict import Results
from ringfence.report.frames import band_frame, outcome_frame
from ringfence.report.labels import CHANCES
from ringfence.scenario import Policy, Scenario

if TYPE_CHECKING:
    import pandas as pd


def outcome_table(scenario: Scenario, results: Results) -> Table:
    """What each policy achieves."""
    columns = [_("Policy"), _("Contained"), _("Cases"), _("5% to 95%"), _("Deaths")]
    columns += [_("Vaccine\ndeaths"), _("Doses")]
    rows = [
        [
            name,
            numbers.chance_against(result["contained"].mean, scenario.run.target),
            numbers.mean(result["cases"]),
            _span(result),
            *(_cell(scenario, result, each) for each in ("deaths", "vaccine_deaths", "doses")),
        ]
        for name, result in results.items()
    ]
    return Table(columns, rows)


def _span(result: PolicyResult) -> str:
    cases = result["cases"]
    if cases.median is None:
        return "–"
    low, high = numbers.quantile(cases, "q05"), numbers.quantile(cases, "q95")
    return low if low == high else f"{low} – {high}" if ">" in high else f"{low}–{high}"


def strain_table(scenario: Scenario, results: Results) -> Table:
    """What each policy asks of tracers, beds, the stock and the public, without idle columns."""
    titles = {
        "visits": _("Visits"),
        "peak_backlog": _("Peak\nbacklog"),
        "peak_isolated": _("Peak\nbeds"),
        "sent_home": _("No\nbed"),
        "peak_quarantined": _("Peak\nquaran-\ntined"),
        "workplace_days_closed": _("Workplace-\ndays\nclosed"),
        "stock_out": _("Stock\nruns\nout"),
        "duration_days": _("Days"),
    }
    outputs = [result.outputs or {} for result in results.values()]
    shown = [name for name in titles if any((o := each.get(name)) and o.mean for each in outputs)]
    rows = [[name, *(_cell(scenario, r, each) for each in shown)] for name, r in results.items()]
    return Table([_("Policy"), *(titles[name] for name in shown)], rows)


def _cell(scenario: Scenario, result: PolicyResult, name: str) -> str:
    outcome, policy = (result.outputs or {}).get(name), scenario.policies[result.policy]
    if outcome is None:
        return "–"
    if outcome.mean == 0 and not _possible(scenario, policy).get(name, True):
        return "0%" if name in CHANCES else "0"
    return chance_cell(outcome) if name in CHANCES else mean_cell(outcome)


def _possible(scenario: Scenario, policy: Policy) -> dict[str, object]:
    """What each outcome needs. Without it the outcome is zero, however long a run goes on."""
    tracing, doses = policy.tracing, policy.vaccinates
    return {
        "doses": doses,
        "stock_out": doses and scenario.vaccine.stock < math.inf,
        "vaccine_deaths": doses and scenario.vaccine.deaths_per_million,
        "visits": tracing,
        "peak_backlog": tracing,
        "peak_quarantined": tracing and tracing.quarantine_days,
        "workplace_days_closed": policy.distancing,
        "sent_home": policy.isolation,
    }


def summary_frame(data: ComparisonData) -> "pd.DataFrame":
    """A row for each model and policy, with each outcome's mean."""
    import pandas as pd

    rows = []
    for result in data.results:
        outputs = {name: outcome for name, outcome in (result.outputs or {}).items() if outcome}
        rows.append(
            {
                "model": result.model,
                "policy": result.policy,
                "lower_bound": bool(outputs) and outputs["cases"].lower_bound,
                **{name: outcome.mean for name, outcome in outputs.items()},
                "unsupported": result.unsupported,
            }
        )
    table = pd.DataFrame(rows)
    return table[[*table.columns.drop("unsupported"), "unsupported"]]


def outcomes_frame(data: ComparisonData) -> "pd.DataFrame":
    """A row for each model, policy and outcome, with its error and quantiles."""
    return _stacked([(each, outcome_frame(each.outputs or {})) for each in data.results])


def replicates_frame(data: ComparisonData) -> "pd.DataFrame":
    """A row for each run. A capped run that was finished appears again, as `finished`."""
    import pandas as pd

    frames: list[tuple[Any, pd.DataFrame]] = []
    for each in data.details:
        first = {"replicate": range(len(each.endings)), "ended": each.endings, **each.totals}
        again = [{"replicate": n, "ended": "finished", **row} for n, row in each.finished.items()]
        frames += [(each, pd.DataFrame(first)), (each, pd.DataFrame(again))]
    return _stacked(frames)


def daily_frame(data: ComparisonData) -> "pd.DataFrame":
    return _stacked([(each, band_frame(each.daily)) for each in data.details])


def _stacked(frames: list[tuple[PolicyResult | PolicyDetails, "pd.DataFrame"]]) -> "pd.DataFrame":
    import pandas as pd

    labelled = [
        frame.assign(model=owner.model, policy=owner.policy)[["model", "policy", *frame.columns]]
        for owner, frame in frames
        if len(frame)
    ]
    if not labelled:
        return pd.DataFrame(columns=["model", "policy"])
    return pd.concat(labelled, ignore_index=True)


def story_frame(rows: list[dict[str, Any]]) -> "pd.DataFrame":
    import pandas as pd

    table = pd.DataFrame(rows)
    return table.astype({n: "Int64" for n in ("person", "source", "infected_by") if n in table})
