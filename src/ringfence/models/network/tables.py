"""Everything that the engine is told, in the model's own terms. Both doors fill these in."""

import math
from dataclasses import dataclass, field

from ringfence.scenario import Policy
from ringfence.scenario.durations import Duration


@dataclass(frozen=True)
class ScaledBeta:
    """The paper's incubation period: offset + scale × Beta(shape, second_shape)."""

    offset: float
    scale: float
    shape: float
    second_shape: float

    @property
    def mean(self) -> float:
        return self.offset + self.scale * self.shape / (self.shape + self.second_shape)


def between(low: float, high: float) -> Duration:
    """A uniform length. Unlike a scenario's, it may be zero."""
    return Duration.model_construct(uniform=(low, high))


@dataclass(frozen=True)
class Stage:
    """A stage of illness at one severity. `death` is the chance of dying at its end."""

    days: Duration
    infectivity: float
    death: float
    #: Per day, indexed by [community aware][person alerted].
    diagnosis_rate: tuple[tuple[float, float], tuple[float, float]]


@dataclass(frozen=True)
class Severity:
    """A form of the illness, and its share of infections without and with a vaccination."""

    stages: tuple[Stage, ...]
    share_unvaccinated: float = 1.0
    share_vaccinated: float = 1.0


@dataclass(frozen=True)
class People:
    size: int
    #: Share of households by size.
    household_sizes: dict[int, float]
    workplace_share: float
    workplace_size: int
    immune_share: float
    old_vaccine_share: float
    old_protection: float


@dataclass(frozen=True)
class Dose:
    """What a dose does. The chances are those of a take."""

    take: float
    protection_at_once: float
    protection_later: float
    days_to_protection: float
    abort_chance: float
    abort_window: Duration
    soften_chance: float = 0.0
    soften_window: Duration = field(default_factory=lambda: between(0, 0))
    death_chance: float = 0.0
    days_to_death: int = 0


@dataclass(frozen=True)
class History:
    """An outbreak that is already under way when the policy being tested takes over.

    `policy` and the community's awareness begin on `aware_day`, or with the first diagnosis if
    that is None. From `today`, a whole day of at least 1, totals, limits and the horizon are
    counted afresh. A past that reaches `most_cases` is capped.
    """

    policy: Policy
    aware_day: float | None
    today: int
    most_cases: float = math.inf


@dataclass(frozen=True)
class Tables:
    people: People
    index_cases: int
    #: Exposures a day at infectivity 1: per housemate, per colleague, and among all strangers.
    exposure_rates: tuple[float, float, float]
    casual_dispersion: float | None
    incubation: Duration | ScaledBeta
    severities: tuple[Severity, ...]
    dose: Dose
    stock: float
    policy: Policy
    days: int
    contained_below_cases: int
    stop_at_cases: float
    #: The paper's rules: onset waits for the vaccine windows, and the campaign calls
    #: `doses_per_day` people a day, at random times, dosing only those who need it.
    paper_rules: bool = False
    history: History | None = None
