"""The network engine beside epiworldpy and EoN, on one core, and on two workers against one.

Needs the `benchmark` extra. Every time is the best of several, with compiled code cached.
"""

import time
from collections.abc import Callable

import peers

import ringfence

TRACING = {"visits_per_day": 1000, "tracing_depth": 1}
UNCONTROLLED = {
    "population": 100_000,
    "visits_per_day": 0,
    "vaccinated_long_ago_share": 0,
    "diagnoses_per_day": {"rash": 0, "rash_severe": 0, "prodrome": 0, "prodrome_severe": 0},
}
#: The paper's defaults contain at about 27 cases; this gives about the peer's 100.
LARGER = TRACING | {"casual_exposures_per_day": 3.6}
ROUNDS = 5
#: Runs some outbreaks, and returns how many there were and their total cases.
Work = Callable[[], tuple[int, float]]


def ours(changes: dict, runs: int, workers: int = 1) -> Work:
    """The whole of `ringfence.model`, statistics and daily bands included."""

    def work() -> tuple[int, float]:
        result = ringfence.model("network", changes, replicates=runs, workers=workers)
        return runs, result.to_dict()["outputs"]["cases"]["mean"] * runs

    return work


def theirs(outbreak: peers.Outbreak, runs: int) -> Work:
    return lambda: (runs, sum(map(outbreak, range(runs))))


def cases_per_second(works: dict[str, Work]) -> dict[str, float]:
    """Taken in turns, so that a slow spell of the machine does not fall on one of them alone."""
    rates, sizes = dict.fromkeys(works, 0.0), {}
    for _ in range(ROUNDS):
        for label, work in works.items():
            start = time.perf_counter()
            runs, cases = work()
            rates[label] = max(rates[label], cases / (time.perf_counter() - start))
            sizes[label] = cases / runs
    for label, rate in rates.items():
        print(f"{label:<36}{sizes[label]:>9,.0f} cases a run{rate:>12,.0f} a second")
    return rates


def main() -> None:
    ringfence.model("network", replicates=1)
    rates = cases_per_second(
        {
            "tracing": ours(TRACING, 50_000),
            "tracing, two workers": ours(TRACING, 50_000, workers=2),
            "tracing, 1 million people": ours(TRACING | {"population": 10**6}, 50_000),
            "tracing, 125 million people": ours(TRACING | {"population": 125 * 10**6}, 50_000),
            "tracing, larger outbreaks": ours(LARGER, 10_000),
            "epiworldpy, tracing": theirs(peers.epiworld_tracing(10_000), 100),
            "uncontrolled": ours(UNCONTROLLED, 10),
            "epiworldpy, uncontrolled": theirs(peers.epiworld_uncontrolled(100_000), 3),
            "EoN, uncontrolled": theirs(peers.eon_uncontrolled(100_000), 1),
        }
    )
    print()
    for above, below in (
        ("tracing", "epiworldpy, tracing"),
        ("tracing, larger outbreaks", "epiworldpy, tracing"),
        ("tracing", "tracing, 1 million people"),
        ("tracing", "tracing, 125 million people"),
        ("uncontrolled", "epiworldpy, uncontrolled"),
        ("uncontrolled", "EoN, uncontrolled"),
        ("tracing, two workers", "tracing"),
    ):
        print(f"{above + ' ÷ ' + below:<52}{rates[above] / rates[below]:>7.2f}")


if __name__ == "__main__":
    main()
