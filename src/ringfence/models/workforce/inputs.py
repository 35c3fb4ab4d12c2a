"""The engine's inputs as one value, and what both doors read from its result."""

from typing import NamedTuple

import numpy as np

from ringfence.i18n import N_
from ringfence.models.contract import Floats
from ringfence.models.daily_steps import HALF_A_PERSON, Illness, last_day
from ringfence.models.workforce import engine
from ringfence.models.workforce.engine import Chain, Plan, Rates

#: A result is near the cliff if this many days' delay changes it this many times over.
_CLIFF_DAYS, _CLIFF_FACTOR = 3, 10
_LATER = N_(
    "This result is near the cliff where tracing is swamped, and may be wrong many times over: "
    "starting {days} days later gives about {cases} cases."
)
_SOONER = N_(
    "This result is just past the cliff where tracing is swamped, and may be wrong many times "
    "over: starting {days} days sooner gives about {cases} cases."
)


class Inputs(NamedTuple):
    illness: Illness
    counted_stage: int
    rates: Rates
    plan: Plan

    def solve(self) -> Floats:
        """Days × the engine's columns."""
        ill = self.illness
        chain = Chain(
            ill.first, ill.skip, ill.leave, ill.weight, ill.recognisable, self.counted_stage
        )
        return engine.epidemic(chain, Rates(*map(float, self.rates)), self.plan)

    def cases(self) -> float:
        return float(self.solve()[:, engine.CASES].sum())

    def reproduction(self) -> dict[str, float | None]:
        rates = self.rates
        unhindered, isolated = self.illness.spread(0), self.illness.spread(rates.isolation)
        return {
            "r0": rates.r0 * unhindered.share,
            "r_isolation": rates.r0 * (1 - rates.immune_share) * isolated.share,
            "generation_days": unhindered.generation_days,
        }


def totals_of(days: Floats) -> dict[str, float]:
    infected = days[:, engine.INFECTED] >= HALF_A_PERSON
    return {
        "eliminated": not infected[-1],
        "visits": days[:, engine.VISITS].sum(),
        "peak_backlog": days[:, engine.BACKLOG].max(),
        "peak_isolated": days[:, engine.ISOLATED].max(),
        "peak_quarantined": days[:, engine.QUARANTINED].max(),
        "duration_days": last_day(infected),
    }


def series_of(days: Floats) -> dict[str, Floats]:
    return {
        "cases": days[:, engine.CASES],
        "diagnoses": days[:, engine.DIAGNOSES],
        "visits": days[:, engine.VISITS],
        "doses": days[:, engine.DOSES],
        "doses_used": np.cumsum(days[:, engine.DOSES]),
        "backlog": days[:, engine.BACKLOG],
        "isolated": days[:, engine.ISOLATED],
        "quarantined": days[:, engine.QUARANTINED],
    }


def cliff_notes(inputs: Inputs) -> list[str]:
    """A warning if starting the rings a few days sooner or later changes the cases tenfold."""
    ring = inputs.plan.ring

    def cases(shift: float) -> float:
        moved = ring._replace(start_delay=ring.start_delay + shift)
        alarm = inputs.plan.alarm
        # In the paper, isolation begins with the rings.
        if alarm.start_day == ring.start_day and alarm.start_count == ring.start_count == np.inf:
            alarm = alarm._replace(start_delay=alarm.start_delay + shift)
        return inputs._replace(plan=inputs.plan._replace(ring=moved, alarm=alarm)).cases()

    sooner, now, later = (cases(shift) for shift in (-_CLIFF_DAYS, 0, _CLIFF_DAYS))
    if later > _CLIFF_FACTOR * now:
        note, other = _LATER, later
    elif now > _CLIFF_FACTOR * sooner:
        note, other = _SOONER, sooner
    else:
        return []
    return [note.format(days=_CLIFF_DAYS, cases=f"{float(f'{other:.2g}'):,.0f}")]
