"""Finding runs of the model that resemble the cases.

Each draw of the unknowns is run many times, since chance matters as much as they do. Draws come
in rounds, each aimed at where the earlier ones did best, and importance weights undo the aiming
(adaptive multiple importance sampling: Cornuet et al. 2012). The unknowns are handled as standard
normal scores, in which the prior is the same for every scenario.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import logsumexp, ndtr

from ringfence.errors import InputError
from ringfence.i18n import N_
from ringfence.models.contract import Floats, Integers
from ringfence.planning.fit.prior import Prior, Values
from ringfence.planning.running.runner import Runner
from ringfence.progress import report_progress, watched_by

#: A run further than this from the cases does not fit them.
WORST_DISTANCE = 1.5
#: Fewer kept runs cannot give a 90% interval.
FEWEST_KEPT = 30
#: Draws in each round, for each run to be kept.
_DRAWS_PER_KEPT = 2
_FEWEST_DRAWS = 100
#: "Nothing fits" must not come of a short search, however few runs were asked for.
_LAST_HOPE_DRAWS = 500
#: The search stops early once the runs are as near as chance allows, and goes on while too few fit.
_FEWEST_ROUNDS, _ROUNDS, _MOST_ROUNDS = 3, 5, 8
_CLOSE_DISTANCE = 0.8
#: The share of each round that is drawn from the prior itself, which bounds the weights.
_UNAIMED = 0.1
#: Draws are kept once each, so more must fit than are kept if their weights are to be honoured.
_SURPLUS = 1.5
_DRAWS_PER_TASK = 10
#: Takes in every run that was not stopped.
_ANY_DISTANCE = 1e9
_FITTING = N_("Fitting to the cases")


@dataclass(frozen=True)
class Kept:
    """One run: with the seed, this replays it. `seen` is its past as the file would show it."""

    values: Values
    replicate: int
    seen: Floats
    infected_now: float


@dataclass(frozen=True)
class Found:
    """Runs of equal weight, each from a different draw. If they do not `fit`, the nearest."""

    runs: Sequence[Kept]
    fit: bool
    tolerance: float
    simulated: int
    #: The draws that the scenario's own checks refused, as a share of the prior.
    refused: float


@dataclass(frozen=True)
class _Normal:
    """A normal distribution, by its mean, its axes and the variance along each."""

    mean: Floats
    axes: Floats
    variances: Floats

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        scores = rng.standard_normal((count, len(self.mean))) * np.sqrt(self.variances)
        return np.asarray(self.mean + scores @ self.axes.T, dtype=np.float64)

    def log_density(self, scores: Floats) -> Floats:
        squares = ((scores - self.mean) @ self.axes) ** 2 / self.variances
        return np.asarray(-(squares + np.log(self.variances)).sum(axis=1) / 2, dtype=np.float64)


def _aimed_at(scores: Floats, weights: Floats) -> _Normal:
    """Somewhat wider than the weighted draws, and as the prior where they say nothing."""
    weights = weights / weights.sum()
    noise = float(weights @ weights)
    mean = weights @ scores
    variances, axes = np.linalg.eigh((scores - mean).T * weights @ (scores - mean))
    mean = np.where(mean**2 > 4 * noise * (weights @ (scores - mean) ** 2), mean, 0.0)
    return _Normal(mean, axes, np.clip(1.5 * variances + len(mean) * noise, 0.02, 1))


def search(prior: Prior, wanted: int, seed: int, runner: Runner) -> Found:
    rng = np.random.default_rng([seed, 0])
    size = len(prior.ranges)
    unaimed = _Normal(np.zeros(size), np.eye(size), np.ones(size))
    count = max(_FEWEST_DRAWS, _DRAWS_PER_KEPT * wanted)
    repeats = int(np.clip(2000 / (prior.target.known.sum() + 20), 4, 64))
    plan: list[tuple[_Normal, int]] = [(unaimed, count)]
    scores, distances = np.zeros((0, size)), np.zeros((0, repeats))
    for number in range(_MOST_ROUNDS):
        new = np.vstack([normal.draw(n, rng) for normal, n in plan[-2:] if n])
        more = _round(prior, new, len(scores), repeats, seed, runner, number)
        scores, distances = np.vstack([scores, new]), np.vstack([distances, more])
        densities = [normal.log_density(scores) + np.log(n) for normal, n in plan]
        weights = np.exp(unaimed.log_density(scores) - logsumexp(densities, axis=0))
        tolerance = _tolerance(distances, weights, _SURPLUS * wanted)
        if _is_enough(number + 1, tolerance, distances):
            break
        near = _chances(distances, weights, _tolerance(distances, weights, count / 5))
        aim = _aimed_at(scores, near) if near.any() else unaimed
        if number + 1 == _ROUNDS and _fitting(distances, weights) < FEWEST_KEPT:
            count = max(count, _LAST_HOPE_DRAWS)
        plan += [(unaimed, int(_UNAIMED * count)), (aim, count - int(_UNAIMED * count))]

    refused = np.isnan(distances[:, 0])
    if refused.all():
        prior.setup(prior.values(ndtr(scores[:1]))[0])  # raises the reason
    close = _fitting(distances, weights)
    fit = close >= FEWEST_KEPT
    if fit:
        wanted, tolerance = min(wanted, int(close)), min(tolerance, WORST_DISTANCE)
    else:
        wanted, tolerance = FEWEST_KEPT, _tolerance(distances, weights, FEWEST_KEPT)
    draws = _select(_chances(distances, weights, tolerance), wanted, rng)
    runs = [
        _keep(prior, values, draw, distances[draw] <= tolerance, seed, rng)
        for draw, values in zip(draws.tolist(), prior.values(ndtr(scores[draws])), strict=True)
    ]
    simulated = int((~refused).sum()) * repeats
    return Found(runs, fit, tolerance, simulated, float(weights[refused].sum() / weights.sum()))


def _is_enough(rounds: int, tolerance: float, distances: Floats) -> bool:
    if rounds < _ROUNDS:
        return rounds >= _FEWEST_ROUNDS and tolerance <= _CLOSE_DISTANCE
    return tolerance <= WORST_DISTANCE or not (distances <= WORST_DISTANCE).any()


def _round(
    prior: Prior, scores: Floats, first: int, repeats: int, seed: int, runner: Runner, number: int
) -> Floats:
    """Draws × repeats of distances: infinite for a run that was stopped, NaN for a refused draw."""
    values = prior.values(ndtr(scores))
    tasks = [
        partial(_try_draws, prior, values[n : n + _DRAWS_PER_TASK], first + n, repeats, seed)
        for n in range(0, len(values), _DRAWS_PER_TASK)
    ]
    total = len(tasks) * (_ROUNDS if number < _ROUNDS else _MOST_ROUNDS)
    results, parts = runner.map(tasks, len(tasks)), []
    for done in range(len(tasks)):
        report_progress(_FITTING, number * len(tasks) + done, total)
        with watched_by(None):  # one bar for the whole fit, not one for each round
            parts.append(next(results))
    return np.vstack(parts)


def _try_draws(
    prior: Prior, draws: Sequence[Values], first: int, repeats: int, seed: int
) -> Floats:
    distances = np.full((len(draws), repeats), np.nan)
    for row, values in enumerate(draws):
        try:
            distances[row] = _try(prior, values, first + row, repeats, seed)[0]
        except InputError:
            continue
    return distances


def _try(
    prior: Prior, values: Values, draw: int, repeats: int, seed: int
) -> tuple[Floats, Floats, Floats]:
    """One draw's runs: their distances, their pasts as seen, and their people still infected."""
    target = prior.target
    past = prior.setup(values).past(range(draw * repeats, (draw + 1) * repeats), seed)
    daily = np.where(past.capped[:, None], 0, past.diagnoses if target.by_report else past.onsets)
    seen = target.as_reported(daily, np.random.default_rng([seed, 1, draw]))
    earlier = None if prior.missed_cases else daily[:, : -target.days].sum(axis=1)
    # There is an outbreak to fit, so a run that shows no case at all is never near it.
    possible = ~past.capped & seen.any(axis=1)
    return np.where(possible, target.distances(seen, earlier), np.inf), seen, past.still_infected


def _keep(
    prior: Prior, values: Values, draw: int, near: np.ndarray, seed: int, rng: np.random.Generator
) -> Kept:
    _distances, seen, infected = _try(prior, values, draw, len(near), seed)
    run = int(rng.choice(np.flatnonzero(near)))
    return Kept(values, draw * len(near) + run, seen[run].copy(), float(infected[run]))


def _chances(distances: Floats, weights: Floats, tolerance: float) -> Floats:
    """Each draw's posterior weight: its importance times the share of its runs that fit."""
    return np.asarray(weights * (distances <= tolerance).mean(axis=1), dtype=np.float64)


def _fitting(distances: Floats, weights: Floats) -> float:
    """How many runs could be kept that fit."""
    return _effective(_chances(distances, weights, WORST_DISTANCE)) / _SURPLUS


def _effective(chances: Floats) -> float:
    """Kish's effective number of draws."""
    return float(chances.sum() ** 2 / (chances @ chances)) if chances.any() else 0.0


def _tolerance(distances: Floats, weights: Floats, effective: float) -> float:
    """About the least distance within which there are so many effective draws."""
    ordered = np.sort(distances[np.isfinite(distances)])
    rank = int(effective)
    while rank < len(ordered):
        if _effective(_chances(distances, weights, ordered[rank])) >= effective:
            return float(ordered[rank])
        rank += 1 + rank // 20
    return _ANY_DISTANCE


def _select(chances: Floats, wanted: int, rng: np.random.Generator) -> Integers:
    """Different draws, each about in proportion to its chance (Rosén's Pareto sampling)."""
    possible = np.flatnonzero(chances)
    shares = np.minimum(wanted * chances[possible] / chances[possible].sum(), 1 - 1e-9)
    luck = rng.random(len(possible))
    ranks = luck / (1 - luck) * (1 - shares) / shares
    return rng.permutation(possible[np.argsort(ranks)[:wanted]]).astype(np.int64)
