"""The policies across the same draws from `[uncertainty]`."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np

from ringfence.errors import InputError, one_of
from ringfence.i18n import N_
from ringfence.models.contract import Ending, Floats, Unsupported
from ringfence.models.registry import MODELS, adapt
from ringfence.planning.compare import PolicyResult
from ringfence.planning.experiment import Experiment, Trial
from ringfence.planning.ranking import DEATHS, Ranking, rank
from ringfence.planning.running.jobs import Arm
from ringfence.planning.running.runner import Runner
from ringfence.planning.sample import Sample, mean_and_error
from ringfence.planning.simulate import check_finish
from ringfence.planning.unknowns.draws import Draws, check_uncertainty
from ringfence.records import Document, Outcome, Record
from ringfence.scenario import Scenario
from ringfence.scenario.notes import scenario_notes

#: What a policy costs, each as the outcomes that add up to it.
COSTS = {
    "deaths": DEATHS,
    "doses": ("doses",),
    "workplace_days_closed": ("workplace_days_closed",),
}
_RANKED_ON = {"deaths": DEATHS, "doses": ("doses",), "containment": ("contained",)}


class TradeOff(Record):
    """A policy's mean costs; `deaths` are from disease and vaccine together.

    Those that it is `beaten_by` cost no more on any of the three, and clearly less on one.
    """

    model: str
    policy: str
    deaths: Outcome
    doses: Outcome
    workplace_days_closed: Outcome
    beaten_by: tuple[str, ...]


class UncertainData(Document):
    """Each result's outputs also hold `chance_best` and `regret`, which are over draws."""

    command: Literal["compare_uncertain"] = "compare_uncertain"
    scenario: dict[str, Any]
    seed: int
    results: tuple[PolicyResult, ...]
    trade_off: tuple[TradeOff, ...]
    #: These three are by model. `ranking` is on the means over all draws.
    ranking: dict[str, Ranking]
    draws: dict[str, Draws]
    #: The draws in which capped runs leave the best policy in doubt.
    undecided_draws: dict[str, int]
    #: A row for each model, policy and valid draw.
    details: tuple[dict[str, Any], ...] = ()


def compare_uncertain(
    scenario: Scenario,
    runner: Runner,
    *,
    model: str = "network",
    policies: Sequence[str] = (),
    finish: int = 0,
) -> UncertainData:
    models = MODELS if one_of("model", model, (*MODELS, "all")) == "all" else (model,)
    names = [one_of("policy", n, scenario.policies) for n in dict.fromkeys(policies)]
    names = names or list(scenario.policies)
    check_uncertainty(scenario)
    check_finish(finish)
    run = scenario.run
    results: list[PolicyResult] = []
    contests: dict[str, _Contest] = {}
    for each in models:
        refusals = _refusals(scenario, each, names)
        found = {n: PolicyResult(model=each, policy=n, unsupported=r) for n, r in refusals.items()}
        if arms := [Arm(name) for name in names if name not in refusals]:
            experiment = Experiment(scenario, each, runner, run.replicates, run.seed, True)
            contests[each] = _Contest(experiment, arms, finish)
            found |= contests[each].results()
        results += [found[name] for name in names]
    if not contests:
        fix = N_("This model can run none of the policies. {reason}")
        raise InputError("model", model, fix.format(reason=results[0].unsupported))
    return UncertainData(
        scenario=scenario.to_dict(),
        seed=run.seed,
        notes=tuple(scenario_notes(scenario)),
        results=tuple(results),
        trade_off=tuple(row for contest in contests.values() for row in contest.trade_off()),
        ranking={name: contest.ranking() for name, contest in contests.items()},
        draws={name: contest.draws for name, contest in contests.items()},
        undecided_draws={name: contest.undecided for name, contest in contests.items()},
        details=tuple(row for contest in contests.values() for row in contest.rows()),
    )


def _refusals(scenario: Scenario, model: str, policies: Sequence[str]) -> dict[str, str]:
    reasons = {}
    for name in policies:
        try:
            adapt(scenario, model, name)
        except Unsupported as reason:
            reasons[name] = str(reason)
    return reasons


class _Contest:
    """One model's policies. Finishing some runs mends the overall means but not each draw's, so
    the chance of being best and the regret always come from the runs as they were capped."""

    def __init__(self, experiment: Experiment, arms: Sequence[Arm], finish: int) -> None:
        self.experiment = experiment
        made = experiment.trials(arms)
        self.capped = {trial.arm.policy: trial for trial in made}
        self.trials = dict(zip(self.capped, experiment.finished(made, finish), strict=True))
        assert made[0].draws is not None
        self.draws = made[0].draws
        self.wins, self.undecided = wins_by_draw(experiment.scenario, self.capped)
        self.regrets = regrets_by_draw(self.capped)

    def results(self) -> dict[str, PolicyResult]:
        found = {}
        for name, trial in self.trials.items():
            result = trial.result(self.experiment.model)
            chance, error = mean_and_error(self.wins[name])
            added = {
                "chance_best": Outcome(mean=chance, se=error),
                "regret": self.regrets[name].outcome("regret"),
            }
            found[name] = result.model_copy(update={"outputs": (result.outputs or {}) | added})
        return found

    def ranking(self) -> Ranking:
        """Draws are the independent units, so ties are judged on their means."""
        samples = {}
        for name, trial in self.trials.items():
            sample = trial.sample
            totals = {n: trial.by_draw(sample.values(n)) for n in ("contained", "doses", *DEATHS)}
            truncated = trial.capped_draws & (sample.finished is None)
            samples[name] = Sample(np.where(truncated, Ending.CAPPED, Ending.HORIZON), totals)
        return rank(self.experiment.scenario, samples)

    def trade_off(self) -> list[TradeOff]:
        costs = {name: _costs(trial) for name, trial in self.trials.items()}
        truncated = {n: trial.sample.is_lower_bound("deaths") for n, trial in self.trials.items()}
        return [
            TradeOff(
                model=self.experiment.model,
                policy=name,
                beaten_by=tuple(n for n in costs if not truncated[n] and _beats(costs[n], own)),
                **{cost: _mean(values, truncated[name]) for cost, values in own.items()},
            )
            for name, own in costs.items()
        ]

    def rows(self) -> list[dict[str, Any]]:
        rows = []
        for name, trial in self.capped.items():
            columns = {
                **{
                    outcome: trial.by_draw(trial.sample.totals[outcome])
                    for outcome in ("contained", "cases", "doses", *DEATHS)
                },
                "capped": trial.capped_draws,
                "best": self.wins[name],
                "regret": self.regrets[name].totals["regret"],
            }
            for row, number in enumerate(trial.numbers[:: self.draws.replicates_per_draw]):
                drawn = self.experiment.drawn_for(int(number))
                figures = {title: values[row].item() for title, values in columns.items()}
                rows.append({"model": self.experiment.model, "policy": name, **drawn, **figures})
        return rows


def wins_by_draw(scenario: Scenario, trials: Mapping[str, Trial]) -> tuple[dict[str, Floats], int]:
    """Each policy's share of the win in each draw, and how many draws the cap leaves in doubt.

    Policies with equal means share a win. Nobody wins where no outbreak is contained.
    """
    split = {name: trial.draw_samples() for name, trial in trials.items()}
    wins = {name: np.zeros(len(samples)) for name, samples in split.items()}
    undecided = 0
    for row, group in enumerate(zip(*split.values(), strict=True)):
        samples = dict(zip(split, group, strict=True))
        ranking = rank(scenario, samples)
        best = ranking.best
        if not samples[best.policy].totals["contained"].any():
            continue
        means = {n: s.values(*_RANKED_ON[best.measure]).mean() for n, s in samples.items()}
        equal = [name for name in (best.policy, *best.tied) if means[name] == means[best.policy]]
        for name in equal:
            wins[name][row] = 1 / len(equal)
        left_open = best.measure == "containment" and len(ranking.reaching) > 1
        undecided += left_open or any(means[n] < means[best.policy] for n in best.undecided)
    return wins, undecided


def regrets_by_draw(trials: Mapping[str, Trial]) -> dict[str, Sample]:
    """Mean deaths beyond the least of any policy, in each draw.

    The least is taken among policies with no capped run in the draw. The true least can only be
    lower and a capped policy's deaths only higher, so a regret in doubt is a lower bound.
    """
    deaths = np.array([trial.by_draw(trial.sample.values(*DEATHS)) for trial in trials.values()])
    capped = np.array([trial.capped_draws for trial in trials.values()])
    least = np.where(capped, np.inf, deaths).min(axis=0)
    in_doubt = (capped | (deaths < least).any(axis=0)) & (len(trials) > 1)
    endings = np.where(in_doubt, Ending.CAPPED, Ending.HORIZON)
    regrets = np.maximum(deaths - least, 0)
    return {name: Sample(endings[n], {"regret": regrets[n]}) for n, name in enumerate(trials)}


def _costs(trial: Trial) -> dict[str, Floats]:
    """By draw. A model that has no closures closes nothing."""
    sample, nothing = trial.sample, np.zeros(len(trial.numbers))
    return {
        cost: trial.by_draw(sample.values(*names) if names[0] in sample.totals else nothing)
        for cost, names in COSTS.items()
    }


def _mean(values: Floats, truncated: bool) -> Outcome:
    mean, error = mean_and_error(values)
    return Outcome(mean=mean, se=error, lower_bound=truncated)


def _beats(first: Mapping[str, Floats], second: Mapping[str, Floats]) -> bool:
    savings = [mean_and_error(second[cost] - first[cost]) for cost in COSTS]
    return all(s >= 0 for s, _error in savings) and any(s > 2 * error for s, error in savings)
