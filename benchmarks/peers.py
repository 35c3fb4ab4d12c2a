"""Other simulators on the benchmark's work: households of 4, workplaces of 8, ten index cases.

Each function returns a callable that runs one outbreak from a seed and gives its cases. Building
the network is not timed, although ringfence pays for its own in every replicate.
"""

from collections.abc import Callable
from itertools import combinations

import numpy as np

DAYS, INDEX_CASES = 250, 10
Outbreak = Callable[[int], int]


def edges(people: int) -> list[tuple[int, int]]:
    homes = np.arange(people).reshape(-1, 4)
    workplaces = np.random.default_rng(1).permutation(people).reshape(-1, 8)
    groups = [*homes.tolist(), *workplaces.tolist()]
    return sorted({pair for group in groups for pair in combinations(sorted(group), 2)})


def _epiworld(model, people: int) -> Outbreak:
    model.agents_from_edgelist(*zip(*edges(people), strict=True), people, False)
    model.verbose_off()

    def outbreak(seed: int) -> int:
        model.run(DAYS, seed)
        today = model.get_db().get_today_total()
        counts = zip(model.get_states(), today["counts"], strict=True)
        return people - sum(int(n) for state, n in counts if "Susceptible" in state)

    return outbreak


def epiworld_tracing(people: int) -> Outbreak:
    """Isolation, tracing and quarantine, set to contain at about 100 cases."""
    from epiworldpy.epimodels import ModelSEIRNetworkQuarantine

    model = ModelSEIRNetworkQuarantine(
        "smallpox",
        prevalence=INDEX_CASES / people,
        transmission_rate=0.113,
        avg_incubation_days=12,
        recovery_rate=1 / 14,
        hospitalization_rate=0,
        hospitalization_period=7,
        days_undetected=3,
        quarantine_period=21,
        quarantine_willingness=0.9,
        isolation_willingness=1,
        isolation_period=60,
        contact_tracing_success_rate=0.85,
        contact_tracing_days_prior=4,
    )
    return _epiworld(model, people)


def epiworld_uncontrolled(people: int) -> Outbreak:
    from epiworldpy import UpdateFun
    from epiworldpy.epimodels import ModelSEIR

    model = ModelSEIR("smallpox", INDEX_CASES / people, 0.3, 12, 1 / 14)
    # Left alone, its latent people transmit.
    model.set_state_function("Susceptible", UpdateFun.susceptible([model.state_of("Exposed")]))
    return _epiworld(model, people)


def eon_uncontrolled(people: int) -> Outbreak:
    """EoN's fastest simulator. It is SIR, with no latent stage, and so has less to do."""
    import EoN
    import networkx

    graph = networkx.Graph(edges(people))

    def outbreak(seed: int) -> int:
        rng = np.random.default_rng(seed)
        first = rng.choice(people, INDEX_CASES, replace=False).tolist()
        susceptible = EoN.fast_SIR(graph, 0.3, 1 / 14, initial_infecteds=first, tmax=DAYS)[1]
        return people - int(susceptible[-1])

    return outbreak
