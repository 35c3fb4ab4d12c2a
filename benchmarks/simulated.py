"""Simulated outbreaks with known truth, as line lists.

`python -m benchmarks.simulated` prints the example line list that ships with ringfence.
"""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

import ringfence
from ringfence.models import network
from ringfence.scenario import Policy
from ringfence.surveillance.table import Upload

FIRST_ONSET = date(2027, 3, 1)
#: Cases are reported after a gamma delay of mean 3 days, and some then lack an onset date.
DELAY_SHAPE, DELAY_SCALE, MISSING_ONSETS = 3, 1, 0.1
AHEAD = 28


@dataclass(frozen=True)
class Outbreak:
    """Daily onsets from the first: `past` up to the as-of date, and `future` after it."""

    past: np.ndarray
    future: np.ndarray

    @property
    def as_of(self):
        return FIRST_ONSET + timedelta(len(self.past) - 1)

    def line_list(self, rng):
        """The cases reported by the as-of date."""
        onsets = np.repeat(np.arange(len(self.past)), self.past.astype(int))
        reports = onsets + rng.gamma(DELAY_SHAPE, DELAY_SCALE, len(onsets)).round().astype(int)
        lines = ["case_id,status,date_of_onset,date_of_reporting"]
        for report, onset in sorted(zip(reports.tolist(), onsets.tolist(), strict=True)):
            if report < len(self.past):
                began = "" if rng.random() < MISSING_ONSETS else FIRST_ONSET + timedelta(onset)
                lines.append(
                    f"SIM-{len(lines):03},confirmed,{began},{FIRST_ONSET + timedelta(report)}"
                )
        return Upload("simulated.csv", "\n".join([*lines, ""]).encode())


def simulate(scenario, days, seed):
    """One outbreak, watched for so many days from its first onset, under the policy in place."""
    outbreak = scenario.outbreak
    policy = scenario.policies[outbreak.current_policy] if outbreak.current_policy else Policy()
    scenario = scenario.change({"run.days": AHEAD})
    # Nothing is done before the first onset, so a run with no response finds its day.
    unchecked = network.History(Policy(), None, 150, most_cases=2)
    lead = int(network.adapt(scenario, policy, unchecked).past([0], seed).onsets[0].nonzero()[0][0])
    aware = outbreak.aware_from and lead + (outbreak.aware_from - FIRST_ONSET).days
    setup = network.adapt(scenario, policy, network.History(policy, aware, lead + days))
    future = setup.run([0], seed, daily=True, finish=True).daily["cases"][0]
    return Outbreak(setup.past([0], seed).onsets[0, lead:], future)


def example():
    """Six weeks of the `city` example under isolation alone, with a discarded row and a repeat."""
    outbreak = simulate(ringfence.load("city"), 42, seed=1)
    lines = outbreak.line_list(np.random.default_rng(1)).content.decode().splitlines()
    title = "SIMULATED smallpox cases from ringfence's city example. None is a real person."
    discarded = f"SIM-{len(lines):03},discarded,{outbreak.as_of - timedelta(3)},{outbreak.as_of}"
    return "\n".join([title, *lines, discarded, lines[12], ""])


if __name__ == "__main__":
    print(example(), end="")
