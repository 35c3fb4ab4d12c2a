"""The fast simulation: only those who transmit are drawn, and in no order of time."""

import numpy as np

from ringfence.jit import kernel
from ringfence.models.branching.draws import Clusters, begin, cluster_size, pick, uniform
from ringfence.models.contract import Floats, Integers


@kernel
def sizes_and_durations(
    tables: Clusters,
    days_at_large: Integers,
    initial_cases: int,
    cap: int,
    seed: int,
    replicates: Integers,
    onsets: Floats,
) -> tuple[Floats, Floats]:
    """Each replicate's cases and duration. `onsets` (replicates × days, or no days) is filled."""
    latent, cases, courses, counts, slots, sizes, slot_day = tables
    totals, durations = np.empty(len(replicates)), np.empty(len(replicates))
    entries = np.empty(cap, np.int64)
    stream = np.empty(1, np.uint64)
    days = onsets.shape[1]
    for run in range(len(replicates)):
        begin(stream, seed, replicates[run])
        done, known, duration = 0, min(initial_cases, cap), 0
        for case in range(known):
            entries[case] = 0
        while done < known < cap:
            onset = entries[done] + pick(latent, 0, uniform(stream))
            kind = pick(cases, 0 if done < initial_cases else 1, uniform(stream))
            course = courses[kind]
            duration = max(duration, onset + days_at_large[course])
            if onset < days:
                onsets[run, onset] += 1
            for _cluster in range(counts[kind]):
                slot = pick(slots, course, uniform(stream))
                size = cluster_size(sizes[course, slot, 0], sizes[course, slot, 1], uniform(stream))
                for _case in range(min(size, cap - known)):
                    entries[known] = onset + slot_day[slot]
                    known += 1
            done += 1
        if known == cap:
            # The curve is whole only until the first entry that was not followed. The last case
            # followed may have lost offspring to the cap, so it counts as not followed.
            whole = days
            for case in range(max(done - 1, 0), known):
                whole = min(whole, entries[case])
            for day in range(whole, days):
                onsets[run, day] = np.nan
        totals[run], durations[run] = known, duration
    return totals, durations
