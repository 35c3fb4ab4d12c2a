"""A fit to the cases in words, for every result that can start from a case file."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from ringfence.i18n import N_, _, localize
from ringfence.planning.fit.record import Fit, Period, Spread
from ringfence.report.blocks import Block, Heading, Paragraph, Table, note_blocks
from ringfence.report.cases.case_file import (
    between,
    day_text,
    faults_warning,
    period_text,
    reading_blocks,
)
from ringfence.report.numbers import number, sentences
from ringfence.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_WEEKS_SHOWN = 8
_LABELS = {
    "disease.r0": N_("R0"),
    "outbreak.initial_cases": N_("People first infected"),
    "outbreak.days_to_first_onset": N_("Days from then to first case"),
    "detection.unaware_days": N_("Days to isolation, unaware"),
    "disease.casual_share": N_("Share of spread to strangers"),
    "detection.monitored_per_day": N_("Daily diagnosis if watched"),
    "detection.aware_days": N_("Days to isolation, aware"),
}


def unknown_label(key: str) -> str:
    return _(_LABELS[key]) if key in _LABELS else key


def as_fitted(scenario: Scenario, fit: Fit | None) -> Scenario:
    """The scenario with the fit's median speeds of detection, for sentences that quote them."""
    unknowns = fit.unknowns.items() if fit else ()
    medians = {key: float(f"{each.fitted.median:.2g}") for key, each in unknowns}
    return scenario.change({k: v for k, v in medians.items() if k.startswith("detection.")})


def around_fit(fit: Fit | None, blocks: list[Block]) -> list[Block]:
    """A result's blocks, which begin with its heading, followed by the fit that they rest on."""
    if fit is None:
        return blocks
    title, *rest = blocks
    read = [*reading_blocks(fit.reading, fit.excluded), *note_blocks(fit.notes)]
    if fit.verdict != "fitted":
        return [title, *_refusal(fit), *read]
    return [title, Paragraph(_start(fit)), *rest, *_evidence(fit), *read]


def _start(fit: Fit) -> str:
    assert fit.infected_now is not None
    text = _(
        "This starts from the {cases:,} cases known on {day}. Each policy takes over the next day, "
        "and every total and limit counts from then. About {median} people are now incubating or "
        "ill (90% interval {q05} to {q95}), and any deaths among them are counted."
    )
    infected = {name: number(value) for name, value in fit.infected_now}
    start = text.format(cases=fit.cases, day=day_text(fit.as_of), **infected)
    return sentences(start, faults_warning(fit.reading, fit.excluded))


def _response(fit: Fit) -> str:
    if fit.aware_from is None:
        text = _("The response so far is taken to be {policy}, from the first diagnosis.")
    else:
        text = _("The response so far is taken to be {policy}, from {day}.")
    day = "" if fit.aware_from is None else day_text(fit.aware_from)
    return text.format(policy=fit.current_policy or _("isolation alone"), day=day)


def no_forecast(fit: Fit) -> list[str]:
    return [localize(fit.reason or ""), _("There is no forecast.")]


def _refusal(fit: Fit) -> list[Block]:
    answer = sentences(*no_forecast(fit))
    if fit.verdict == "too_large":
        return [Paragraph(answer, "answer")]
    advice = _(
        "{runs:,} outbreaks were simulated. Check outbreak.current_policy and outbreak.aware_from, "
        "or widen the ranges in [uncertainty]. The model may also lack what drove this outbreak, "
        "such as spread in a hospital. ringfence estimate needs no model."
    )
    blocks: list[Block] = [
        Paragraph(answer, "answer"),
        Paragraph(sentences(_response(fit), advice.format(runs=fit.simulated_runs))),
    ]
    return blocks + ([_week_table(fit, _("Nearest runs"))] if fit.weeks else [])


def _evidence(fit: Fit) -> list[Block]:
    assert fit.forecast is not None
    kept = _("Of {runs:,} simulated outbreaks, {kept:,} that resemble the cases were kept.")
    ahead = [_row(period_text(w.date_start, w.date_end), w.simulated) for w in fit.forecast.weeks]
    ahead.append(_row(_("All four weeks"), fit.forecast.total.simulated))
    return [
        Heading(_("The fit to the cases")),
        Paragraph(
            sentences(_response(fit), kept.format(runs=fit.simulated_runs, kept=fit.kept_runs))
        ),
        _week_table(fit, _("Fitted")),
        *_learned(fit),
        Heading(_("New cases if the response so far goes on")),
        Table([_("Week"), _("Median"), _("90% interval")], ahead),
    ]


def _interval(spread: Spread) -> str:
    return between(number(spread.q05), number(spread.q95))


def _row(label: str, spread: Spread) -> list[str]:
    return [label, number(spread.median), _interval(spread)]


def _week_table(fit: Fit, runs: str) -> Table:
    rows = [
        [
            period_text(week.date_start, week.date_end),
            f"{week.observed:,.0f}",
            f"{week.simulated.median:,.0f}",
            between(f"{week.simulated.q05:,.0f}", f"{week.simulated.q95:,.0f}"),
        ]
        for week in fit.weeks[-_WEEKS_SHOWN:]
    ]
    return Table([_("Week"), _("In the file"), runs, _("90% interval")], rows)


def _learned(fit: Fit) -> list[Block]:
    if not fit.unknowns:
        return []
    rows = [
        [
            *_row(unknown_label(key), each.fitted),
            _interval(each.prior),
            _("yes") if each.narrowed else _("no"),
        ]
        for key, each in sorted(fit.unknowns.items(), key=lambda item: not item[1].narrowed)
    ]
    columns = [_("Unknown"), _("Fitted"), _("90% interval"), _("Before"), _("Narrowed")]
    text = _(
        "Narrowed means that the cases cut the interval by a third or more. For the rest, the "
        "result leans on the scenario's ranges."
    )
    return [Table(columns, rows), Paragraph(text)]


def fit_tables(fit: Fit | None) -> dict[str, Callable[[], "pd.DataFrame"]]:
    if fit is None or not fit.weeks:
        return {}
    import pandas as pd

    def row(period: Period) -> dict[str, object]:
        return period.model_dump(exclude={"simulated"}) | dict(period.simulated)

    periods = [*fit.weeks, *(fit.forecast.weeks if fit.forecast else ())]
    unknowns = [{"key": key, **each.model_dump()} for key, each in fit.unknowns.items()]
    tables = {"fit": lambda: pd.DataFrame(map(row, periods))}
    return tables | ({"unknowns": lambda: pd.json_normalize(unknowns, sep="_")} if unknowns else {})


def fit_figures(fit: Fit | None) -> dict[str, Callable[[], "Figure"]]:
    if fit is None or not fit.weeks:
        return {}
    from ringfence.report.cases.fit_figure import fit_figure

    return {"fit": lambda: fit_figure(fit)}
