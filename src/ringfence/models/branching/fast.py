"""The fast simulation: only those who transmit are drawn, and in no order of time."""

import numpy as np

from ringfence.jit import kernel, step
from ringfence.models.branching.draws import Clusters, begin, pick, several, uniform
from ringfence.models.contract import Floats, Integers

#: Every case writes this many places of the queue, needed or not. A loop of varying length would
#: cost more, in mispredicted branches, than all the rest.
_ALWAYS_WRITTEN = 4
#: A queued cluster is its infector's day of onset, shifted by this, and their course.
_COURSE_BITS = 16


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
    latent, cases, course_of, clusters_of, slots, sizes, slot_day = tables
    totals, durations = np.empty(len(replicates)), np.empty(len(replicates))
    queue = np.empty(cap + _ALWAYS_WRITTEN, np.int64)
    stream = np.empty(1, np.uint64)
    for run in range(len(replicates)):
        begin(stream, seed, replicates[run])
        # The cluster in hand: its day of infection, its response and its cases still to follow.
        entry, response, left = 0, 0, initial_cases
        head, tail, known, duration = 0, 0, initial_cases, 0
        while known < cap:
            onset = entry + pick(latent, 0, stream)
            drawn = pick(cases, response, stream)
            course, clusters = course_of[drawn], clusters_of[drawn]
            duration = max(duration, onset + days_at_large[np.uint64(course)])
            if onset < onsets.shape[1]:
                onsets[run, onset] += 1
            known += clusters
            if known >= cap:
                break
            for place in range(_ALWAYS_WRITTEN):
                queue[np.uint64(tail + place)] = onset << _COURSE_BITS | course
            for place in range(_ALWAYS_WRITTEN, clusters):
                queue[tail + place] = onset << _COURSE_BITS | course
            tail += clusters
            left -= 1
            if left == 0:
                if head == tail:
                    break
                infector = queue[np.uint64(head)]
                course = infector & ((1 << _COURSE_BITS) - 1)
                cluster = pick(slots, course, stream)
                slot, response, left = cluster >> 1, 1, 1
                entry = (infector >> _COURSE_BITS) + slot_day[slot]
                if cluster & 1:
                    left = several(sizes[course, slot, 0], sizes[course, slot, 1], uniform(stream))
                    known += left - 1
                head += 1
        if known >= cap:
            _blank_incomplete_days(onsets[run], entry, queue[head:tail])
        totals[run], durations[run] = min(known, cap), duration
    return totals, durations


@step
def _blank_incomplete_days(onsets: Floats, entry: int, unfollowed: Integers) -> None:
    """A capped run's curve is whole only until the first infection that was not followed."""
    for cluster in unfollowed:
        entry = min(entry, cluster >> _COURSE_BITS)
    for day in range(entry, len(onsets)):
        onsets[day] = np.nan
