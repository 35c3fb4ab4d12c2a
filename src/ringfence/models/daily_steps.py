"""What the three daily-step models share: illness in whole days, timers and common notes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Annotated, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, Field

from ringfence.i18n import N_
from ringfence.jit import step
from ringfence.models.contract import Ending, Floats, Integers, Runs, Unsupported
from ringfence.scenario import Policy, Scenario
from ringfence.scenario.disease import Stage
from ringfence.scenario.durations import Duration
from ringfence.scenario.policy import Lever, Trigger
from ringfence.settings import Share

#: The most days that an incubation, or all the stages of an illness together, may last.
LONGEST_DAYS = 500
#: A deterministic outbreak is over when fewer people than this are infected.
HALF_A_PERSON = 0.5


def _adds_up(table: dict[int, float]) -> dict[int, float]:
    if abs((total := sum(table.values())) - 1) > 0.005:
        raise ValueError(
            N_("The shares add up to {total}; make it 1.").format(total=f"{total:.4g}")
        )
    return table


#: The share of people for each length in whole days, such as `{ 2 = 0.5, 3 = 0.5 }`.
DayTable = Annotated[dict[Annotated[int, Field(ge=1, le=100)], Share], AfterValidator(_adds_up)]


def day_chances(table: Mapping[int, float]) -> Floats:
    """The chances of 0, 1, 2, … days."""
    chances = np.bincount(list(table), list(table.values()))
    return np.asarray(np.trim_zeros(chances, "b") / chances.sum(), dtype=np.float64)


def daily_chance(mean_days: float) -> float:
    """The chance a day that gives this mean delay, which is never less than a day."""
    return 1 / max(1.0, mean_days)


class Spread(NamedTuple):
    """The share of a case's spread that precedes isolation, and its mean generation time."""

    share: float
    generation_days: float


@dataclass(frozen=True, eq=False)
class Illness:
    """A disease as a chain of cells, one for each day of each stage. Stage 0 is incubation.

    `lengths` gives each stage's chances of lasting 0, 1, 2, … days. The cells of stage s run from
    `first[s]` up to `first[s + 1]`; a share `skip[s]` of people spend no day in it, and a share
    `leave` leave it at the end of a cell. `weight` is a cell's share of a whole illness's spread.
    """

    lengths: tuple[Floats, ...]
    first: Integers
    skip: Floats
    leave: Floats
    weight: Floats
    recognisable: Floats

    @classmethod
    def from_stages(
        cls, lengths: Sequence[Floats], spread: Sequence[float], recognisable: Sequence[bool]
    ) -> Self:
        """`spread` and `recognisable` are for the stages after incubation."""
        sizes = [len(chances) - 1 for chances in lengths]
        lasting = [np.cumsum(chances[:0:-1])[::-1] for chances in lengths]
        per_day = [share / days.sum() for share, days in zip(spread, lasting[1:], strict=True)]
        return cls(
            lengths=tuple(lengths),
            first=np.cumsum([0, *sizes], dtype=np.int64),
            skip=np.array([chances[0] for chances in lengths]),
            leave=np.concatenate([c[1:] / days for c, days in zip(lengths, lasting, strict=True)]),
            weight=np.repeat([0.0, *per_day], sizes) / sum(spread),
            recognisable=np.repeat([0.0, *map(float, recognisable)], sizes),
        )

    @property
    def incubation(self) -> Floats:
        return self.lengths[0]

    @cached_property
    def moves(self) -> tuple[Floats, Floats]:
        """Over the cells: where illness begins, and a day's chance of moving between two."""
        cells = len(self.leave)
        entry, moves = np.zeros(cells), np.diag(1 - self.leave[:-1], 1)
        for stage in range(len(self.skip) - 1, 0, -1):
            own = slice(self.first[stage], self.first[stage + 1])
            moves[own] += np.outer(self.leave[own], entry)
            entry *= self.skip[stage]
            entry[own.start] = 1 - self.skip[stage]
        return entry, moves

    def at_large(self, found: Floats) -> Floats:
        """For each day of illness and cell, the chance of being there and not yet isolated.

        `found` is each cell's chance of isolation at the end of a day spent in it.
        """
        entry, moves = self.moves
        carried = (1 - found)[:, None] * moves
        days = np.empty((self.first[-1] - self.first[1], len(entry)))
        days[0] = entry
        for day in range(1, len(days)):
            days[day] = days[day - 1] @ carried
        return days

    def spread(self, isolation_chance: float) -> Spread:
        by_day = self.at_large(isolation_chance * self.recognisable) @ self.weight
        share = float(by_day.sum())
        day = by_day @ np.arange(1, len(by_day) + 1) / share if share else 1.0
        return Spread(share, float(self.incubation @ np.arange(len(self.incubation)) + day))


def illness_of(scenario: Scenario) -> Illness:
    return _illness(scenario.disease.incubation_days, scenario.disease.stages)


@lru_cache(maxsize=64)
def _illness(incubation: Duration, stages: tuple[Stage, ...]) -> Illness:
    lengths = [_whole_days(days) for days in (incubation, *(stage.days for stage in stages))]
    if max(len(lengths[0]) - 1, sum(len(each) - 1 for each in lengths[1:])) > LONGEST_DAYS:
        reason = N_(
            "A daily-step model cannot follow an incubation or illness of over {days} days."
        )
        raise Unsupported(reason.format(days=LONGEST_DAYS))
    spread = [stage.spread_share for stage in stages]
    return Illness.from_stages(lengths, spread, [stage.recognisable for stage in stages])


@lru_cache(maxsize=256)
def _whole_days(duration: Duration) -> Floats:
    return duration.whole_days()


class Timer(NamedTuple):
    """When a lever is on. Each end is a delay after a count or a day, whichever comes first.

    The step of day t covers the time from t − 1 to t. By default the lever never starts.
    """

    start_count: float = math.inf
    start_day: float = math.inf
    start_delay: float = 0.0
    stop_count: float = math.inf
    stop_day: float = math.inf
    stop_delay: float = 0.0
    longest: float = math.inf


def timer_of(lever: Lever | None) -> Timer:
    if lever is None:
        return Timer()
    start = _moment(lever.start)
    if lever.start.unconditional:
        start = (1.0, *start[1:])
    if lever.stop is None:
        return Timer(*start)
    if lever.stop.unconditional:
        return Timer(*start, longest=float(lever.stop.delay_days))
    return Timer(*start, *_moment(lever.stop))


def _moment(trigger: Trigger) -> tuple[float, float, float]:
    count, day = (math.inf if v is None else float(v) for v in (trigger.diagnoses, trigger.day))
    return count, day, float(trigger.delay_days)


@step
def is_on(timer: Timer, reached: Floats, count: float, day: int) -> bool:
    """Whether the lever acts in this day's step, given the count so far.

    `reached` starts as two infinities, and keeps the times at which the two counts were reached.
    """
    if count >= timer.start_count:
        reached[0] = min(reached[0], day - 1.0)
    if count >= timer.stop_count:
        reached[1] = min(reached[1], day - 1.0)
    start = min(reached[0], timer.start_day) + timer.start_delay
    stop = min(min(reached[1], timer.stop_day) + timer.stop_delay, start + timer.longest)
    return bool(start < day <= stop)


def repeated(
    replicates: Sequence[int], over: bool, totals: Mapping[str, float], daily: Mapping[str, Floats]
) -> Runs:
    """A deterministic model's one run, as every one of these replicates."""
    count = len(replicates)
    return Runs(
        np.asarray(replicates, dtype=np.int64),
        np.full(count, Ending.ELIMINATED if over else Ending.HORIZON, dtype=np.int64),
        {name: np.full(count, value, dtype=np.float64) for name, value in totals.items()},
        {name: np.tile(days, (count, 1)) for name, days in daily.items()},
    )


def last_day(happening: NDArray[np.bool_]) -> int:
    """The last day on which something is so; 0 if there is none."""
    return int(np.flatnonzero(happening).max(initial=0))


def stock_ran_out(doses: float, stock: float) -> bool:
    return doses > 0 and doses >= stock * (1 - 1e-9)


def deterministic_outcomes(scenario: Scenario, cases: float, doses: float) -> dict[str, float]:
    """The planning outcomes that follow from a deterministic run's cases and doses."""
    vaccine = scenario.vaccine
    return {
        "cases": cases,
        "deaths": cases * scenario.disease.case_fatality,
        "vaccine_deaths": doses * vaccine.deaths_per_million / 1e6,
        "doses": doses,
        "contained": cases < scenario.contained_below_cases,
        "stock_out": stock_ran_out(doses, vaccine.stock),
        "vaccine_serious_events": doses * vaccine.serious_events_per_million / 1e6,
    }


def shared_notes(scenario: Scenario, policy: Policy, *delays: float) -> list[str]:
    """What no daily-step model expresses. `delays` are those that it turns into daily chances."""
    notes = []
    beds = policy.isolation
    if beds and min(beds.beds, beds.beds_otherwise) < math.inf:
        notes.append(N_("The limit on beds is ignored: every diagnosed case is isolated."))
    if min(delays) < 1:
        notes.append(N_("A mean delay of less than a day counts as one day, the model's step."))
    if scenario.population.vaccinated_long_ago_share > 0:
        notes.append(
            N_("Old vaccinations count as full protection for some and none for the rest.")
        )
    return notes


def deterministic_notes(scenario: Scenario, policy: Policy, vaccinates: bool) -> list[str]:
    """What a model that follows averages, with a vaccine that acts at once, cannot express."""
    notes = [
        N_(
            "It follows one average outbreak, with no chance and no superspreading, "
            "so containment is yes or no."
        )
    ]
    vaccine = scenario.vaccine
    if vaccinates and vaccine.days_to_protection > 0 and vaccine.protection_at_once < 1:
        note = N_("A dose has its full effect at once, not after {days} days.")
        notes.append(note.format(days=f"{vaccine.days_to_protection:g}"))
    if any(lever and lever.stop for lever in (policy.tracing, policy.campaign, policy.distancing)):
        notes.append(N_("After a lever stops, a fraction of a case can restart the outbreak."))
    if scenario.outbreak.initial_cases < 3:
        notes.append(
            N_(
                "Diagnoses add up in fractions of a person, so with so few initial cases "
                "the first whole one, and the response, may come late."
            )
        )
    return notes
