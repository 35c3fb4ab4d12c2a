"""The delay from onset to report: filling in missing onsets, and what is not yet reported.

Both are drawn many times, a row to a draw, so that their uncertainty reaches every estimate.
"""

import numpy as np

from ringfence.surveillance.cases import Curve
from ringfence.surveillance.serial import Floats

#: With fewer cases that have both dates, no correction is made for late reports.
FEWEST_FOR_CORRECTION = 10
#: Delays change as a response matures, so recent ones are used where there are enough.
_RECENT_DAYS = 90
_ENOUGH = 30


def filled_onsets(curve: Curve, draws: int, rng: np.random.Generator) -> Floats:
    """Daily onsets, each missing one drawn from the delays of cases reported at about its time.

    Those delays are longer when an outbreak is shrinking, and borrowing them allows for it.
    """
    onsets = np.tile(curve.dated.astype(np.float64), (draws, 1))
    order = np.argsort(curve.reports)
    reports, delays = curve.reports[order], (curve.reports - curve.onsets)[order]
    for day, cases in zip(*np.unique(curve.undated, return_counts=True), strict=True):
        reach = 3
        while True:
            low, high = np.searchsorted(reports, [day - reach, day + reach + 1])
            if high - low >= min(_ENOUGH, len(reports)):
                break
            reach *= 2
        days, seen = np.unique(np.maximum(day - delays[low:high], 0), return_counts=True)
        onsets[:, days] += rng.multinomial(cases, rng.dirichlet(seen, draws))
    return onsets


def reported_shares(curve: Curve, draws: int, rng: np.random.Generator) -> Floats | None:
    """The share of each day's onsets that is reported by today; None if that cannot be told.

    Recent cases can only show short delays. The reverse-time hazard (Lawless 1994) allows for
    that: it compares each delay with shorter ones only among cases old enough to have shown it.
    """
    days = len(curve.dated)
    if len(curve.onsets) < FEWEST_FOR_CORRECTION:
        return None
    recent = curve.onsets >= min(days - _RECENT_DAYS, np.sort(curve.onsets)[-_ENOUGH:][0])
    delays, ages = (curve.reports - curve.onsets)[recent], days - 1 - curve.onsets[recent]
    exactly = np.bincount(delays, minlength=days)
    too_young = np.cumsum(np.bincount(ages + 1, minlength=days + 1))[:days]
    shorter = np.cumsum(exactly) - exactly - too_young
    hazards = np.zeros((draws, days + 1))
    seen = np.flatnonzero(exactly[1:]) + 1
    hazards[:, seen] = rng.beta(exactly[seen], shorter[seen] + 0.5, (draws, len(seen)))
    # The chance of a delay of at most d is that of escaping every hazard above d.
    return np.cumprod(1 - hazards[:, :0:-1], axis=1, dtype=np.float64)
