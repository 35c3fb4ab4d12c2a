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


def cases_per_second(label: str, work: Callable[[], float], runs: int, repeats: int = 3) -> float:
    """`work` runs the outbreaks and returns their total cases."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        cases = work()
        seconds.append(time.perf_counter() - start)
    rate = cases / min(seconds)
    print(f"{label:<48}{cases / runs:>9,.0f} cases a run{rate:>12,.0f} a second")
    return rate


def ours(label: str, changes: dict, runs: int, workers: int = 1, repeats: int = 3) -> float:
    """The whole of `ringfence.model`, statistics and daily bands included."""

    def work() -> float:
        result = ringfence.model("network", changes, replicates=runs, workers=workers)
        return result.to_dict()["outputs"]["cases"]["mean"] * runs

    return cases_per_second(f"ringfence, {label}", work, runs, repeats)


def theirs(label: str, outbreak: peers.Outbreak, runs: int, repeats: int = 3) -> float:
    return cases_per_second(label, lambda: sum(map(outbreak, range(runs))), runs, repeats)


def main() -> None:
    ringfence.model("network", replicates=1)
    tracing = ours("tracing", TRACING, 20_000)
    larger = ours("tracing, larger outbreaks", LARGER, 5000)
    peer_tracing = theirs("epiworldpy, tracing", peers.epiworld_tracing(10_000), 100)
    million = ours("tracing, 1 million people", TRACING | {"population": 10**6}, 20_000)
    japan = ours("tracing, 125 million people", TRACING | {"population": 125 * 10**6}, 20_000)
    free = ours("uncontrolled", UNCONTROLLED, 10)
    peer_free = theirs("epiworldpy, uncontrolled", peers.epiworld_uncontrolled(100_000), 3)
    eon = theirs("EoN, uncontrolled", peers.eon_uncontrolled(100_000), 1, repeats=1)
    one, two = (ours(f"tracing, {n} worker(s)", TRACING, 50_000, n, 5) for n in (1, 2))
    print()
    for name, ratio in {
        "With tracing, times epiworldpy": tracing / peer_tracing,
        "The same with larger outbreaks": larger / peer_tracing,
        "Cost per case at 1 million, times that at 10,000": tracing / million,
        "Cost per case at 125 million, times that at 10,000": tracing / japan,
        "Uncontrolled, times epiworldpy": free / peer_free,
        "Uncontrolled, times EoN": free / eon,
        "Two workers, times one": two / one,
    }.items():
        print(f"{name:<52}{ratio:>7.2f}")


if __name__ == "__main__":
    main()
