"""Containment at many amounts, on shared seeds, with no run made twice."""

import json
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ringfence.planning.experiment import Experiment, Trial, gather
from ringfence.planning.plan.record import Chance
from ringfence.planning.running.jobs import Arm, Batch, Job
from ringfence.planning.sample import chance_interval
from ringfence.planning.unknowns.draws import Draws, count_draws, too_few_valid

T = TypeVar("T", bound=np.generic)

#: A trial may stop after these many runs, if it is then `_FAR` standard errors from its bar.
_LOOKS = (25, 50, 100, 200, 400, 700, 1000, 2000, 4000, 10_000, 20_000, 50_000)
_FAR = 3
_LARGEST_BATCH = 125
QUOTED_RUNS = 400


class Bench:
    """Its runs stop at the limit of containment, beyond which they would only cost.

    If the experiment is `uncertain`, each run has a draw of its own.
    """

    def __init__(self, experiment: Experiment, activity: str) -> None:
        self.asked, self._activity = experiment, activity
        limit = experiment.scenario.contained_below_cases
        short = {"run.contained_below_cases": limit, "run.stop_at_cases": limit}
        short["run.replicates_per_draw"] = 1
        self.experiment = replace(experiment, scenario=experiment.scenario.change(short))
        self._batches: dict[tuple[str, int], list[Batch]] = {}
        self._looks: dict[tuple[str, int], Trial] = {}
        self._whole: dict[tuple[str, int], Trial] = {}

    def trial(self, arm: Arm, below: float = 0, above: float = 1, most: float = math.inf) -> Trial:
        """All the runs, or the first that put containment far `below` one bar or `above` another.

        It also stops once it has `most` runs. The result depends on the arguments alone, and not on
        what was asked before.
        """
        count, first = self.experiment.replicates, 0
        batches: list[Batch] = []
        for last in (*(n for n in _LOOKS if n < count), count):
            if (key := (_name(arm), last)) not in self._batches:
                self._batches[key] = self._run(self.experiment, arm, range(first, last))
            batches, first = batches + self._batches[key], last
            if key not in self._looks:
                self._looks[key] = self._gathered(arm, batches)
            trial = self._looks[key]
            low, high = chance_interval(contained(trial), len(trial.numbers), _FAR)
            if high < below or low > above or last >= most:
                break
        return trial

    def quoted(self, trial: Trial, runs: float = QUOTED_RUNS) -> Trial:
        """A trial that stopped early, with runs enough for its share to be put in a sentence."""
        enough = len(trial.numbers) >= min(runs, self.experiment.replicates)
        return trial if enough else self.trial(trial.arm, most=runs)

    def reaches(self, arm: Arm, bar: float) -> bool:
        return meets(contained(self.trial(arm, below=bar, above=bar)), bar)

    def whole(self, trial: Trial) -> Trial:
        """The trial as it is if runs go on to the scenario's own cap."""
        if (key := (_name(trial.arm), len(trial.numbers))) not in self._whole:
            longer = self.asked.scenario.stop_at_cases > self.experiment.scenario.stop_at_cases
            rows = trial.sample.capped & longer
            self._whole[key] = self._amended(trial, self.asked, trial.arm, rows)
        return self._whole[key]

    def varied(self, trial: Trial, arm: Arm, rows: NDArray[np.bool_]) -> Trial:
        """The trial of another arm, which is known to differ in these rows alone."""
        return self._amended(trial, self.experiment, arm, rows)

    def _amended(
        self, trial: Trial, experiment: Experiment, arm: Arm, rows: NDArray[np.bool_]
    ) -> Trial:
        if not rows.any():
            return replace(trial, arm=arm)
        again = self._gathered(arm, self._run(experiment, arm, trial.numbers[rows].tolist()))

        def merged(old: NDArray[T], new: NDArray[T]) -> NDArray[T]:
            values = old.copy()
            values[rows] = new
            return values

        old, new = trial.sample, again.sample
        totals = {name: merged(values, new.totals[name]) for name, values in old.totals.items()}
        sample = replace(new, endings=merged(old.endings, new.endings), totals=totals)
        return replace(again, sample=sample, numbers=trial.numbers)

    def _run(self, experiment: Experiment, arm: Arm, numbers: Sequence[int]) -> list[Batch]:
        if experiment.uncertain:
            drawn = self.experiment.drawn
            jobs = [Job(experiment.recipe(arm, drawn[n]), [n], experiment.seed) for n in numbers]
        else:
            recipe = experiment.recipe(arm)
            size = min(_LARGEST_BATCH, max(5, -(-len(numbers) // 4)))
            parts = [numbers[n : n + size] for n in range(0, len(numbers), size)]
            jobs = [Job(recipe, part, experiment.seed) for part in parts]
        return list(experiment.runner.map(jobs, len(jobs), self._activity))

    def _gathered(self, arm: Arm, batches: Sequence[Batch]) -> Trial:
        """A draw that makes no valid scenario is left out."""
        if self.experiment.uncertain:
            valid = [batch for batch in batches if not batch.invalid]
            if not valid:
                raise too_few_valid(count_draws(len(batches), 1, _faults(batches)), 2)
            batches = valid
        return gather(arm, batches)

    def draws(self, arm: Arm) -> Draws:
        """Those of a trial that has been run in full."""
        made = [b for (name, _n), each in self._batches.items() if name == _name(arm) for b in each]
        return count_draws(len(made), 1, _faults(made))


def _faults(batches: Sequence[Batch]) -> list[tuple[str, str]]:
    return [batch.invalid for batch in batches if batch.invalid]


def _name(arm: Arm) -> str:
    return json.dumps([arm.policy, arm.changes], sort_keys=True)


def contained(trial: Trial) -> float:
    return float(trial.sample.totals["contained"].mean())


def meets(share: float, bar: float) -> bool:
    return share >= bar - 1e-12


def chance_of(trial: Trial) -> Chance:
    mean, low, high = trial.chance(trial.sample.totals["contained"])
    return Chance(mean=mean, low=low, high=high, runs=len(trial.numbers))


def may_meet(trial: Trial, bar: float) -> bool:
    """False only if containment is far below the bar."""
    return meets(chance_interval(contained(trial), len(trial.numbers), _FAR)[1], bar)
