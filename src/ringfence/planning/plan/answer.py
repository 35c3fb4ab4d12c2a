"""From a scenario to a plan: the choice first, and then all that a planner asks next."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ringfence.errors import InputError, one_of
from ringfence.i18n import N_
from ringfence.models.outcomes import DEATHS
from ringfence.models.registry import adapt
from ringfence.planning.experiment import Experiment, common_notes
from ringfence.planning.fit.record import Fit
from ringfence.planning.hopeless import FIRST_RUNS
from ringfence.planning.ladder import Step, ladder
from ringfence.planning.plan.amounts import (
    STAFF,
    SUPPLIES,
    Amounts,
    ample,
    arm_of,
    at_work,
    gaps,
    only,
    resources_of,
)
from ringfence.planning.plan.bench import QUOTED_RUNS, Bench, chance_of, contained, may_meet, meets
from ringfence.planning.plan.choice import Chooser, clearly_better
from ringfence.planning.plan.ranges import across_ranges, most_telling
from ringfence.planning.plan.record import Contrast, Curve, Fallback, Option, PlanData, Typical
from ringfence.planning.plan.remedies import remedies
from ringfence.planning.plan.sizing import Benches, Sized, Sizer
from ringfence.planning.plan.surge import surge
from ringfence.planning.running.runner import Runner
from ringfence.planning.sample import clearly_above
from ringfence.planning.simulate import Adapter
from ringfence.planning.thresholds.resources import OWN_VISITS, limits_on
from ringfence.planning.thresholds.search import CONFIRMING, SEARCHING, afresh, fitted_note
from ringfence.planning.thresholds.supplies import rounded_down
from ringfence.scenario import Scenario
from ringfence.scenario.notes import scenario_notes

#: The most runs behind the weeks. Runaways are long, and any number of them hides the later weeks.
_WEEKLY_RUNS, _WEEKLY_RUNAWAYS = 1000, 200


def policies_named(scenario: Scenario, policies: Sequence[str]) -> list[str]:
    names = [one_of("policy", name, scenario.policies) for name in policies or scenario.policies]
    return list(dict.fromkeys(names))


def plan(
    scenario: Scenario,
    runner: Runner,
    *,
    policies: Sequence[str] = (),
    provisional: bool = False,
    adapter: Adapter = adapt,
    fit: Fit | None = None,
) -> PlanData:
    """A `provisional` plan is only the choice, from few runs and with no fresh seeds."""
    run = scenario.run
    runs = min(run.replicates, FIRST_RUNS) if provisional else run.replicates
    experiment = Experiment(
        scenario, "network", runner, runs, run.seed, adapter=adapter, fitted=bool(fit)
    )
    fresh = None if provisional else Bench(afresh(experiment), CONFIRMING)
    benches = Benches(Bench(experiment, SEARCHING), fresh)
    chooser = Chooser(benches, policies_named(scenario, policies))
    data = _chosen(chooser, fit)
    return data if provisional else _completed(data, chooser)


def _chosen(chooser: Chooser, fit: Fit | None) -> PlanData:
    scenario, choice, benches = chooser.scenario, chooser.choice, chooser.benches
    policy, sized, target = choice.policy, choice.sized, chooser.target
    sizer = chooser.sizers[policy]
    now, at_most = chooser.screened(chooser.arm_now(policy)), sizer.unlimited
    # What is close to the target is judged on the same runs as the needs are.
    if may_meet(now, target) and choice.verdict != "enough":
        now = benches.judge.trial(now.arm, below=target)
    # With no needs to confirm, these two are the answer, and have all the runs.
    most = QUOTED_RUNS if sized or not contained(at_most) else math.inf
    now, at_most = (benches.search.quoted(trial, most) for trial in (now, at_most))
    fewest = (
        {k: n for k, n in only(STAFF, sizer.fewest.need).items() if n < sized.need[k]}
        if sized
        else {}
    )
    sure = meets(sized.contained.low, target) if sized else chance_of(at_most).high < target
    return PlanData(
        scenario=scenario.to_dict(),
        seed=scenario.run.seed,
        provisional=benches.fresh is None,
        fresh_seed=benches.fresh.experiment.seed if benches.fresh else None,
        target=target,
        verdict=choice.verdict,
        policy=policy,
        policies=tuple(chooser.policies),
        resources=resources_of(scenario, policy, sized.need if sized else None),
        contained=sized.contained if sized else None,
        contained_now=chance_of(now),
        contained_at_most=chance_of(at_most),
        confirmed=sure and benches.fresh is not None,
        covered=sized.covered if sized else None,
        fewest_staff={key: int(amount) for key, amount in fewest.items()},
        fit=fit,
        notes=common_notes(
            [scenario_notes(scenario, with_ranges=not fit), at_most.notes, fitted_note(fit)]
        ),
    )


def _completed(data: PlanData, chooser: Chooser) -> PlanData:
    scenario, policy, sized = chooser.scenario, data.policy, chooser.choice.sized
    experiment, have = chooser.benches.search.asked, limits_on(scenario, policy)
    found: dict[str, Any] = {"ladder": _ladder(chooser), "winner": chooser.choice.winner}
    if data.verdict == "enough":
        found["better"] = _better(chooser)
    else:
        found["best_now"] = _best_now(chooser, data)
    if data.verdict == "not_enough":
        found["other_ways"] = tuple(_other_ways(chooser))
    shown, could_use = sized, chooser.sizers[policy].could_use
    if sized is None:
        found["remedies"] = remedies(chooser.benches, policy)
        if lower := _lower_target(data):
            shown = _nearest(chooser, data, lower)
            found["nearest"] = _option(scenario, policy, lower, shown, could_use)

    amounts = at_work(have, shown.need) if shown else ample(scenario, policy)
    runs = min(experiment.replicates, _WEEKLY_RUNS if sized else _WEEKLY_RUNAWAYS)
    found |= vars(surge(replace(experiment, replicates=runs), policy, amounts))
    if shown:
        found["curve"] = _curve(chooser, shown) if sized else None
        found["full_strength"] = _contrast(chooser, amounts, ample(scenario, policy))
        if sized and amounts != shown.need:
            found["floor"] = _contrast(chooser, shown.need, amounts)

    notes, need_across = list(data.notes), None
    if drawn := getattr(experiment.adapter, "drawn", None):
        trial = chooser.benches.search.trial(arm_of(policy, amounts))
        found["assumption"] = most_telling([drawn[n] for n in trial.numbers], trial)
    elif scenario.uncertainty and not experiment.fitted:
        try:
            tested = across_ranges(experiment, policy, amounts)
        except InputError as error:
            note = N_("The ranges in [uncertainty] could not be tried. {reason}")
            notes.append(note.format(reason=error.fix))
        else:
            found |= {"across_ranges": tested.across, "assumption": tested.assumption}
            need_across = tested.need
    if sized:
        found["resources"] = resources_of(scenario, policy, sized.need, need_across, could_use)
    return data.model_copy(update=found | {"notes": tuple(notes)})


def _option(
    scenario: Scenario, policy: str, target: float, sized: Sized, could_use: Amounts | None = None
) -> Option:
    return Option(
        policy=policy,
        target=target,
        resources=resources_of(scenario, policy, sized.need, could_use=could_use),
        contained=sized.contained,
        covered=sized.covered,
        person_days_at_home=sized.person_days_at_home,
    )


def _ladder(chooser: Chooser) -> tuple[Step, ...]:
    """On the same footing as the choice: with what there is if that is enough, or else no limit."""
    search, samples = chooser.benches.search, {}
    arm_for = chooser.arm_now if chooser.choice.verdict == "enough" else chooser.arm_unlimited
    for name in chooser.policies:
        first = search.whole(search.trial(arm_for(name), most=FIRST_RUNS))
        futile = 2 * first.sample.capped.mean() > 1 and not may_meet(first, chooser.target)
        stop = futile and chooser.scenario.run.stop_hopeless
        samples[name] = (first if stop else chooser.benches.whole(first.arm)).sample
    return ladder(chooser.scenario, samples)


def _better(chooser: Chooser) -> Option | None:
    scenario, chosen = chooser.scenario, chooser.choice.policy
    other, _winner = chooser.best_unlimited or (chosen, None)
    if other == chosen:
        return None
    # One that can be run with what there is must be the better then too: else the least that it
    # needs would buy nothing.
    arm = chooser.arm_now(other) if chooser.may_suffice(other) else chooser.arm_unlimited(other)
    samples = (chooser.benches.whole(each).sample for each in (arm, chooser.arm_now(chosen)))
    if not clearly_better(scenario, *samples):
        return None
    sized, have = chooser.sized(other), limits_on(scenario, other)
    if not gaps(have, sized.need):
        return None
    arms = (arm_of(other, at_work(have, sized.need)), chooser.arm_now(chosen))
    if not clearly_better(scenario, *(chooser.benches.whole(each).sample for each in arms)):
        return None
    return _option(scenario, other, chooser.target, sized)


def _other_ways(chooser: Chooser) -> Iterator[Option]:
    """The best policy may ask for what cannot be had, so the planner is shown the others too."""
    experiment, target = chooser.benches.search.asked, chooser.target
    few = replace(experiment, replicates=min(experiment.replicates, QUOTED_RUNS))
    rough = Benches(Bench(few, SEARCHING))
    for name, _winner in chooser.ordered_unlimited:
        if name == chooser.choice.policy or not (sizer := Sizer(rough, name, target)).attainable:
            continue
        have = limits_on(chooser.scenario, name)
        sized = chooser.near_misses.get(name) or sizer.fewest
        # Every policy is known to leave a gap, so an estimate with none is too low.
        if not gaps(have, sized.need) and chooser.sizers[name].attainable:
            sized = chooser.sized(name)
        if gaps(have, sized.need):
            yield _option(chooser.scenario, name, target, sized)


def _best_now(chooser: Chooser, data: PlanData) -> Fallback | None:
    """By the objective among those that meet the target, and otherwise by containment."""
    search = chooser.benches.search
    trials = {name: chooser.screened(chooser.arm_now(name)) for name in chooser.policies}
    meeting = [name for name, trial in trials.items() if meets(contained(trial), chooser.target)]
    if meeting:
        best, _winner = next(chooser.in_order(meeting, chooser.arm_now))
    else:
        trials = {name: search.quoted(trial) for name, trial in trials.items()}
        best = max(trials, key=lambda name: contained(trials[name]))
    chance = chance_of(trials[best])
    if best == data.policy or not (meeting or chance.low > data.contained_now.mean):
        return None
    if (
        meeting and data.verdict == "unattainable"
    ):  # luck in the search: fresh seeds have refused it
        chance = chance_of(chooser.benches.judge.trial(trials[best].arm))
    return (
        Fallback(policy=best, contained=chance) if chance.mean > data.contained_now.mean else None
    )


def _contrast(chooser: Chooser, less: Amounts, more: Amounts) -> Contrast | None:
    """Amounts that both meet the target may differ by many deaths. None unless they clearly do."""
    arms = [arm_of(chooser.choice.policy, amounts) for amounts in (less, more)]
    samples = [chooser.benches.whole(arm).sample for arm in arms]
    medians = [
        [sample.bounds(*names).quantiles([0.5])[0] for names in (DEATHS, ("cost",))]
        for sample in samples
    ]
    if any(is_bound for each in medians for _value, is_bound in each):
        return None
    worse, better = (Typical(deaths=deaths[0], cost=cost[0]) for deaths, cost in medians)
    clear = clearly_above(*(sample.values(*DEATHS) for sample in samples))
    fewer = clear and round(better.deaths) < round(worse.deaths)
    return Contrast(less=worse, more=better) if fewer else None


def _nearest(chooser: Chooser, data: PlanData, lower: float) -> Sized:
    """If what there is already meets the lower target, no more staff are asked for it."""
    sizer = Sizer(chooser.benches, data.policy, lower)
    have, sized = limits_on(chooser.scenario, data.policy), chooser.sized(data.policy, sizer)
    staff = only(STAFF, sized.need)
    if gaps(have, staff) and meets(data.contained_now.mean, lower):
        return sizer.supplied({key: min(amount, have[key]) for key, amount in staff.items()})
    return sized


def _lower_target(data: PlanData) -> float | None:
    """The highest multiple of 5% that is clearly within reach, if that is most outbreaks."""
    lower = math.floor(20 * (data.contained_at_most.low - 0.01)) / 20
    return lower if 0.5 <= lower < data.target else None


def _curve(chooser: Chooser, sized: Sized) -> Curve | None:
    """For the staff with the widest gap, or else the most numerous."""
    scenario, policy = chooser.scenario, chooser.choice.policy
    have, need, busy = limits_on(scenario, policy), sized.need, chooser.sizers[policy].could_use
    short = gaps(have, need)
    kinds = [key for key in busy if key != OWN_VISITS and busy[key]]
    if not kinds:
        return None
    key = max(kinds, key=lambda key: (short.get(key, 0), need[key], busy[key]))
    scale = need[key] or busy[key] / 2
    amounts = {rounded_down(scale * times) for times in (0, 0.25, 0.5, 0.75, 1.5, 2)} | {need[key]}
    amounts |= {have[key]} if have[key] <= 2 * scale else set()
    others: Amounts = at_work(have, need) | dict.fromkeys(
        only((*SUPPLIES, OWN_VISITS), need), math.inf
    )
    search = chooser.benches.search
    arms = [arm_of(policy, {**others, key: amount}) for amount in sorted(amounts)]
    trials = [search.trial(arm, below=0.15, most=QUOTED_RUNS) for arm in arms]
    whole = tuple(map(int, sorted(amounts)))
    return Curve(name=key, amounts=whole, contained=tuple(map(chance_of, trials)))
