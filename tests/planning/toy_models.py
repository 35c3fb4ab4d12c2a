"""Models whose answers are known, for testing the searches and statistics around them."""

import numpy as np

from ringfence.models.contract import Ending, Runs, Setup

RUNAWAY_DEATHS, CAPPED_DEATHS = 10_000.0, 100.0


class Coin(Setup):
    """Contains an outbreak with a fixed chance. The others run away and are capped."""

    def __init__(self, chance):
        self.chance, self.exact = chance, {}

    def run(self, replicates, seed, *, daily=False, finish=False):
        numbers = np.array(list(replicates))
        contained = np.random.default_rng(seed).random(numbers.max() + 1)[numbers] < self.chance
        totals = {
            "contained": 1.0 * contained,
            "cases": np.where(contained, 10.0, 5000.0),
            "deaths": np.where(contained, 0.0, RUNAWAY_DEATHS if finish else CAPPED_DEATHS),
            "vaccine_deaths": 0.0 * contained,
            "doses": 0.0 * contained,
        }
        endings = np.where(contained | finish, Ending.ELIMINATED, Ending.CAPPED)
        return Runs(numbers, endings, totals)


def coin(chance_of):
    """An adapter from a function of the scenario and the policy's levers."""
    return lambda scenario, _model, policy: Coin(chance_of(scenario, scenario.policies[policy]))
