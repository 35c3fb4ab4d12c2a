"""Every policy through one model or all of them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

from ringfence.errors import InputError, one_of
from ringfence.i18n import N_, language
from ringfence.models.accounts import ceilings_of
from ringfence.models.contract import Setup, Unsupported
from ringfence.models.registry import MODELS, adapt
from ringfence.planning.explain import Story, explain
from ringfence.planning.fit.record import Fit
from ringfence.planning.footprint import require_room, run_bytes
from ringfence.planning.hopeless import FIRST_RUNS, hopeless_below
from ringfence.planning.ladder import Step, ladder
from ringfence.planning.ranking import Ranking, rank
from ringfence.planning.results import PolicyDetails as PolicyDetails
from ringfence.planning.results import PolicyResult as PolicyResult
from ringfence.planning.running.jobs import Arm
from ringfence.planning.running.runner import Runner
from ringfence.planning.sample import Bounds, Sample, difference
from ringfence.planning.settled import settling
from ringfence.planning.simulate import BAND_REPLICATES, Adapter, set_up, simulate
from ringfence.planning.unknowns.across import across_ranges
from ringfence.planning.unknowns.draws import Draws
from ringfence.records import Document, Outcome
from ringfence.scenario import Scenario
from ringfence.scenario.notes import scenario_notes
from ringfence.scenario.titles import policy_titles


class ComparisonData(Document):
    command: Literal["compare"] = "compare"
    scenario: dict[str, Any]
    seed: int
    #: The policy against which `cases_averted` is counted.
    against: str
    results: tuple[PolicyResult, ...]
    #: These three are by model. `draws` are those behind `contained_across_ranges`.
    ranking: dict[str, Ranking]
    ladder: dict[str, tuple[Step, ...]] = {}  # noqa: RUF012
    draws: dict[str, Draws] = {}  # noqa: RUF012
    #: Only when the outbreaks start from a case file.
    fit: Fit | None = None
    details: tuple[PolicyDetails, ...] = ()
    story: Story | None = None


def compare(
    scenario: Scenario,
    runner: Runner,
    *,
    model: str = "network",
    policies: Sequence[str] = (),
    against: str | None = None,
    finish: int = 0,
    replicate_to_explain: int | None = None,
    adapter: Adapter = adapt,
    fit: Fit | None = None,
) -> ComparisonData:
    models = MODELS if one_of("model", model, (*MODELS, "all")) == "all" else (model,)
    names, baseline = policy_names(scenario, policies, against)
    story = None
    if replicate_to_explain is not None:
        if "network" not in models or adapter is not adapt:
            fix = N_("Only a plain run of the network model has individual cases to list.")
            raise InputError("explain", replicate_to_explain, fix)
        story = explain(scenario, names, replicate_to_explain)

    setups: dict[tuple[str, str], Setup] = {}
    results: dict[tuple[str, str], PolicyResult] = {}
    pairs = [(each, name) for each in models for name in names]
    for pair in pairs:
        try:
            setups[pair] = set_up(adapter, scenario, *pair)
        except Unsupported as reason:
            results[pair] = PolicyResult(model=pair[0], policy=pair[1], unsupported=str(reason))

    run = scenario.run
    largest = "network" if "network" in models else model
    if count := sum(each == "network" for each, _name in setups):
        runs = min(run.replicates, FIRST_RUNS) if run.stop_hopeless else run.replicates
        require_room(count * runs, days=min(runs, BAND_REPLICATES) * run.days, listed=True)
    runner.allow_for(run_bytes(scenario, largest))
    # A fit's outbreaks differ in more than luck.
    early = None if fit else settling(scenario)
    made = simulate(
        list(setups.values()),
        run.replicates,
        run.seed,
        runner,
        daily=True,
        finish=finish,
        finishing_bytes=run_bytes(scenario, largest, finish=True),
        stop_below=hopeless_below(scenario),
        settling=early,
    )
    samples = dict(zip(setups, made, strict=True))
    by_model = {m: {p: s for (each, p), s in samples.items() if each == m} for m in models}
    by_model = {name: group for name, group in by_model.items() if group}
    notes = [*scenario_notes(scenario, with_ranges=not fit), *_run_notes(scenario, samples)]
    most = max((len(each.endings) for each in made if not each.deterministic), default=0)
    tried = scenario.change({"run.replicates": max(most, early.runs)}) if early else scenario
    if early and any(each.settled for each in made):
        notes += early.notes(most, run.replicates)
    # The outbreaks of a fit span the ranges already.
    ranges = _Ranges(tried, runner, by_model if scenario.uncertainty and not fit else {})
    for pair, sample in samples.items():
        added = {
            "contained_across_ranges": ranges.contained.get(pair),
            "cases_averted": _averted(sample, samples.get((pair[0], baseline))),
        }
        outputs = outputs_of(setups[pair], sample) | {n: o for n, o in added.items() if o}
        results[pair] = PolicyResult.of(*pair, sample, outputs, setups[pair].notes)
    with language("en"):
        titles = policy_titles(scenario)
    return ComparisonData(
        scenario=scenario.to_dict(),
        seed=run.seed,
        notes=(*notes, *ranges.notes, *(story.notes() if story else ())),
        against=baseline,
        story=story,
        fit=fit,
        results=tuple(results[p].model_copy(update={"title": titles[p[1]]}) for p in pairs),
        ranking={name: rank(scenario, group) for name, group in by_model.items()},
        ladder={name: ladder(scenario, group) for name, group in by_model.items()},
        draws=ranges.draws,
        details=tuple(PolicyDetails.of(*pair, sample) for pair, sample in samples.items()),
    )


class _Ranges:
    """Containment across `[uncertainty]`. Faulty ranges cost only this, not the comparison."""

    def __init__(
        self, scenario: Scenario, runner: Runner, policies: Mapping[str, Iterable[str]]
    ) -> None:
        self.contained: dict[tuple[str, str], Outcome] = {}
        self.draws: dict[str, Draws] = {}
        self.notes: list[str] = []
        for model, names in policies.items():
            try:
                trials = across_ranges(scenario, runner, model, [Arm(name) for name in names])
            except InputError as error:
                note = N_("The ranges in [uncertainty] could not be tried. {reason}")
                self.notes.append(note.format(reason=error.fix))
                continue
            for trial in trials:
                assert trial.draws is not None
                self.draws[model] = trial.draws
                self.contained[model, trial.arm.policy] = trial.outcome("contained")


def with_todays_bounds(scenario: Scenario, data: ComparisonData) -> ComparisonData:
    """A result saved before outcomes had upper bounds, with the network model's taken afresh."""
    samples = {
        each.policy: replace(each.sample(), ceilings=ceilings_of(scenario, policy))
        for each in data.details
        if each.model == "network" and not each.ceilings
        for policy in [scenario.policies[each.policy]]
    }
    if not samples:
        return data
    results = [
        each.model_copy(update={"outputs": each.outputs | samples[each.policy].outcomes()})
        if each.outputs and each.model == "network"
        else each
        for each in data.results
    ]
    ranking = data.ranking | {"network": rank(scenario, samples)}
    return data.model_copy(update={"results": tuple(results), "ranking": ranking})


def policy_names(
    scenario: Scenario, policies: Sequence[str], against: str | None
) -> tuple[list[str], str]:
    """The policies to run, and the one among them against which cases averted are counted."""
    names = [one_of("policy", name, scenario.policies) for name in policies or scenario.policies]
    baseline = one_of("against", against, scenario.policies) if against else names[0]
    return list(dict.fromkeys(names if baseline in names else [baseline, *names])), baseline


def outputs_of(setup: Setup, sample: Sample) -> dict[str, Outcome | None]:
    """The simulated outcomes, and those that the model knows exactly."""
    exact = {n: None if value is None else Outcome(mean=value) for n, value in setup.exact.items()}
    return {**sample.outcomes(), **exact}


def _averted(sample: Sample, baseline: Sample | None) -> Outcome | None:
    """Cases averted, paired by replicate. A policy's own capped runs leave it unbounded."""
    if baseline is None or sample is baseline or sample.is_lower_bound("cases"):
        return None
    own, other = sample.values("cases"), baseline.bounds("cases")
    if sample.finished or baseline.finished or len(own) != len(other.low):
        mean, se = difference(other.low, own)
        most = other.outcome().at_most
        most = None if most is None else most - float(own.mean())
        return Outcome(mean=mean, se=se, lower_bound=other.is_open, at_most=most)
    return Bounds(other.low - own, other.high - own).spread(sample.deterministic)


def _run_notes(scenario: Scenario, samples: Mapping[tuple[str, str], Sample]) -> list[str]:
    if scenario.run.replicates < 100 and not all(s.deterministic for s in samples.values()):
        return [
            N_("With fewer than 100 outbreaks simulated, these figures are only a rough guide.")
        ]
    return []
