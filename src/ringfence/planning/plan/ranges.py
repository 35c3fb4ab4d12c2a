"""How a plan fares if the assumptions are wrong, and which of them matters most."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ringfence.models.contract import Floats
from ringfence.planning.experiment import Experiment, Trial
from ringfence.planning.plan.amounts import Amounts, arm_of
from ringfence.planning.plan.bench import Bench, chance_of
from ringfence.planning.plan.record import AcrossRanges, Assumption
from ringfence.planning.plan.sizing import Benches, Sizer
from ringfence.planning.unknowns.across import TRYING_THE_RANGES
from ringfence.planning.unknowns.indices import prcc

_FEWEST_DRAWS = 200
#: An effect of fewer standard errors could be chance, among a handful of ranges.
_CLEAR = 2.5


@dataclass(frozen=True)
class Tested:
    across: AcrossRanges
    #: None if no amount meets the target across the ranges.
    need: Amounts | None
    assumption: Assumption | None


def across_ranges(experiment: Experiment, policy: str, amounts: Amounts) -> Tested:
    """Each run has its own draw: the worst twentieth of draws sets a need, so it takes many."""
    runs = max(min(experiment.replicates, _FEWEST_DRAWS), experiment.replicates // 2)
    bench = Bench(replace(experiment, uncertain=True, replicates=max(2, runs)), TRYING_THE_RANGES)
    trial = bench.trial(arm_of(policy, amounts))
    sizer = Sizer(Benches(bench), policy, experiment.scenario.run.target)
    at_most = chance_of(bench.trial(sizer.unlimited.arm))
    across = AcrossRanges(
        contained=chance_of(trial), contained_at_most=at_most, draws=bench.draws(trial.arm)
    )
    drawn = [bench.experiment.drawn[number] for number in trial.numbers]
    # The plan has set these itself, whatever was drawn for them.
    free = [{key: value for key, value in each.items() if key not in amounts} for each in drawn]
    need = sizer.fewest.need if sizer.attainable else None
    return Tested(across, need, most_telling(free, trial))


def most_telling(drawn: Sequence[Mapping[str, float]], trial: Trial) -> Assumption | None:
    """By partial rank correlation with containment. None if no range clearly changes it."""
    names, contained = list(drawn[0]), trial.sample.totals["contained"]
    freedom = len(drawn) - len(names) - 1
    if not names or freedom < 3:
        return None
    inputs: Floats = np.array([[each[name] for name in names] for each in drawn], np.float64)
    effects = np.nan_to_num(np.abs(prcc(inputs, contained[:, None])[:, 0]))
    first = int(effects.argmax())
    if effects[first] * math.sqrt(freedom) < _CLEAR * math.sqrt(max(0, 1 - effects[first] ** 2)):
        return None
    values = inputs[:, first]
    below, above = np.quantile(values, [1 / 3, 2 / 3], method="inverted_cdf")
    return Assumption(
        name=names[first],
        below=below,
        contained_below=contained[values <= below].mean(),
        above=above,
        contained_above=contained[values >= above].mean(),
    )
