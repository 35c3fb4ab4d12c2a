"""The result of `compare`."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from ringfence.i18n import _
from ringfence.planning.compare import ComparisonData, PolicyDetails, PolicyResult
from ringfence.report import numbers
from ringfence.report.answered import Answered, policy_notes
from ringfence.report.blocks import Block, Heading, Paragraph, note_blocks
from ringfence.report.cases.fit import around_fit, as_fitted, fit_figures, fit_tables
from ringfence.report.compare import tables
from ringfence.report.compare.verdict import best_sentences, monitoring_caveat

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Comparison(Answered[ComparisonData]):
    """What each policy achieves and costs."""

    def sentences(self) -> list[str]:
        if not self._results:
            return policy_notes(self._data.results)
        return best_sentences(self.scenario, self._data.ranking[self._model], self._results)

    @property
    def _model(self) -> str:
        """The model whose results lead: the only one, or the network model."""
        return self._data.results[0].model

    @property
    def _results(self) -> dict[str, PolicyResult]:
        return {r.policy: r for r in self._data.results if r.model == self._model and r.outputs}

    @property
    def _details(self) -> dict[str, PolicyDetails]:
        return {each.policy: each for each in self._data.details if each.model == self._model}

    @property
    def _has_opinions(self) -> bool:
        return len({result.model for result in self._data.results}) > 1

    def _blocks(self) -> list[Block]:
        blocks: list[Block] = [Heading(self.scenario.name)]
        if results := self._results:
            strain = tables.strain_table(self.scenario, results)
            blocks += [
                Paragraph(self._method()),
                tables.outcome_table(self.scenario, results),
                *([strain] if len(strain.columns) > 1 else []),
                self._answer(),
            ]
        blocks += self._notes()
        if self._has_opinions:
            from ringfence.report.compare.opinions import opinion_blocks

            blocks += opinion_blocks(self._data)
        return around_fit(self._data.fit, blocks)

    def _method(self) -> str:
        scenario, first = self.scenario, next(iter(self._results.values()))
        if first["cases"].median is None:
            text = _("The {model} model, which is deterministic, over {days:,} days.")
        else:
            text = _(
                "The {model} model: means of {replicates:,} outbreaks for each policy, "
                "over {days:,} days (seed {seed})."
            )
        run = scenario.run
        figures = {
            name: numbers.number(outcome.mean, 3 if name == "generation_days" else 2)
            if outcome
            else "–"
            for name in ("r0", "r_isolation", "generation_days")
            for outcome in [(first.outputs or {}).get(name)]
        }
        return numbers.sentences(
            text.format(model=self._model, replicates=run.replicates, days=run.days, seed=run.seed),
            _("Population {people:,}.").format(people=scenario.population.size),
            _(
                "R0 {r0}; R under isolation alone {r_isolation}; "
                "generation time {generation_days} days."
            ).format(**figures),
            _("Contained means fewer than {limit:,} cases.").format(
                limit=scenario.contained_below_cases
            ),
        )

    def _notes(self) -> list[Block]:
        data, results = self._data, self._results
        said = []
        if capped := [name for name, result in results.items() if result["cases"].lower_bound]:
            text = _(
                "> marks a lower bound: runs of {policies} were stopped at {cap:,} cases. "
                "--finish 20 estimates their full totals and the cases averted."
            )
            said.append(
                text.format(policies=numbers.listed(capped), cap=self.scenario.stop_at_cases)
            )
        for name, result in results.items():
            if result.finished and result.endings:
                text = _(
                    "{policy}: {finished:,} of {capped:,} capped runs were finished and reweighted."
                )
                said.append(
                    text.format(
                        policy=name, finished=result.finished, capped=result.endings["capped"]
                    )
                )
        if results:
            said += monitoring_caveat(as_fitted(self.scenario, data.fit), data.ranking[self._model])
        if not self._has_opinions:
            said += policy_notes(data.results)
        return [*(Paragraph(text, "note") for text in said), *note_blocks(data.notes)]

    def _tables(self) -> dict[str, Callable[[], "pd.DataFrame"]]:
        data = self._data
        made: dict[str, Callable[[], pd.DataFrame]] = {
            "summary": lambda: tables.summary_frame(data),
            "outcomes": lambda: tables.outcomes_frame(data),
            "replicates": lambda: tables.replicates_frame(data),
            "daily": lambda: tables.daily_frame(data),
        }
        if story := data.story:
            made["line_list"] = lambda: tables.story_frame(story.line_list)
            made["events"] = lambda: tables.story_frame(story.events)
        return made | fit_tables(data.fit)

    def _figures(self) -> dict[str, Callable[[], "Figure"]]:
        from ringfence.report.compare import figures

        made: dict[str, Callable[[], Figure]] = {}
        scenario, details = self.scenario, self._details
        if self._results:
            made["outcomes"] = lambda: figures.outcomes_figure(scenario, self._results)
        if details and all("cases" in each.daily for each in details.values()):
            made["curves"] = lambda: figures.curves_figure(scenario, details)
            made["strain"] = lambda: figures.strain_figure(scenario, details)
        if self._has_opinions:
            from ringfence.report.compare.opinions import opinion_figure

            made["models"] = lambda: opinion_figure(self._data)
        return made | fit_figures(self._data.fit)
