"""What both doors read from the engine's result."""

import numpy as np

from ringfence.models.contract import Floats
from ringfence.models.daily_steps import HALF_A_PERSON, last_day
from ringfence.models.mixing import engine


def solve(rates: engine.Rates, plan: engine.Plan) -> Floats:
    """Days × the engine's columns."""
    return engine.epidemic(engine.Rates(*map(float, rates)), plan)


def end_day(days: Floats) -> int:
    """The last day with infection outside quarantine."""
    return last_day(days[:, engine.INFECTED_AT_LARGE] >= HALF_A_PERSON)


def series_of(days: Floats) -> dict[str, Floats]:
    return {
        "cases": days[:, engine.CASES],
        "diagnoses": days[:, engine.DIAGNOSES],
        "doses": days[:, engine.DOSES],
        "doses_used": np.cumsum(days[:, engine.DOSES]),
        "isolated": days[:, engine.ISOLATED],
        "quarantined": days[:, engine.QUARANTINED],
    }
