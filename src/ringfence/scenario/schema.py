"""The whole scenario, and the checks that span its sections."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple, Self

from pydantic import model_validator

from ringfence.errors import InputError, choices, one_of
from ringfence.i18n import N_
from ringfence.scenario import presets
from ringfence.scenario.disease import Disease, Vaccine
from ringfence.scenario.fields import ASSUMED, CASES, DAYS, MOST_DAYS, SHARE, Name, key
from ringfence.scenario.place import Detection, Outbreak, Population, Staff
from ringfence.scenario.policy import Policy
from ringfence.scenario.ranges import Range
from ringfence.settings import Settings, Share, assign, bare_type, inner_type, split_key, validate
from ringfence.version import FORMAT

MOST_REPLICATES = 100_000
MOST_POLICIES = 20
MOST_CASES = 10**10


class Run(Settings):
    """How long and how often to simulate, and what counts as success."""

    days: int = key(
        365, about=N_("Days to simulate."), unit=DAYS, source=ASSUMED, ge=1, le=MOST_DAYS
    )
    replicates: int = key(
        1000, about=N_("Outbreaks simulated for each policy."), ge=1, le=MOST_REPLICATES
    )
    seed: int = key(1, about=N_("The same seed gives the same numbers."), ge=0, le=2**63 - 1)
    contained_below_cases: int | None = key(
        None,
        about=N_(
            "An outbreak with fewer cases is contained. "
            "By default 500, or 50 for each initial case if that is more."
        ),
        unit=CASES,
        source=ASSUMED,
        ge=1,
        le=MOST_CASES,
    )
    stop_at_cases: int | None = key(
        None,
        about=N_(
            "A run stops here and its totals become lower bounds. "
            "By default 5,000, or twice contained_below_cases if that is more."
        ),
        unit=CASES,
        ge=1,
        le=MOST_CASES,
    )
    target: Share = key(
        0.95,
        about=N_("The chance of containment that a policy must reach."),
        unit=SHARE,
        source=ASSUMED,
    )
    objective: Literal["deaths", "doses"] = key(
        "deaths", about=N_('Among such policies, the best has the fewest "deaths" or "doses".')
    )
    replicates_per_draw: int = key(
        20, about=N_("Outbreaks simulated for each draw from [uncertainty]."), ge=1, le=10_000
    )


class Parts(NamedTuple):
    """A reproduction number split by setting."""

    household: float
    workplace: float
    casual: float


class Scenario(Settings):
    """A disease, a place and the responses to compare, with every default filled in."""

    format: Literal[1] = key(FORMAT, about=N_("The version of this file's layout."))
    name: Name = key("Scenario", about=N_("The title of the results."))
    disease: Disease = key(about=N_("The disease."))
    population: Population = key(Population(), about=N_("The people."))
    outbreak: Outbreak = key(Outbreak(), about=N_("The start of the outbreak."))
    detection: Detection = key(Detection(), about=N_("How soon cases are found."))
    vaccine: Vaccine = key(about=N_("The vaccine."))
    staff: Staff = key(Staff(), about=N_("What one worker can do."))
    policies: dict[Name, Policy] = key(
        factory=lambda: {"isolation": Policy()},
        about=N_("The responses to compare. Every one isolates diagnosed cases."),
        min_length=1,
        max_length=MOST_POLICIES,
    )
    uncertainty: dict[str, Range] = key(
        factory=dict, about=N_("Ranges for the numbers that are not known."), max_length=50
    )
    run: Run = key(Run(), about=N_("The simulation."))

    @property
    def r0_parts(self) -> Parts:
        household = self.disease.household_attack_rate * self.population.housemates
        rest = max(0.0, self.disease.r0 - household)
        casual = rest * self.disease.casual_share
        return Parts(household, rest - casual, casual)

    @property
    def contained_below_cases(self) -> int:
        return self.run.contained_below_cases or max(500, 50 * self.outbreak.initial_cases)

    @property
    def stop_at_cases(self) -> int:
        return self.run.stop_at_cases or max(5000, 2 * self.contained_below_cases)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as in the file."""
        return self.model_dump(mode="json", exclude_none=True)

    def change(self, values: Mapping[str, Any]) -> "Scenario":
        """A copy with dotted keys set, such as `{"disease.r0": 4}`. None removes a key.

        A new preset replaces the values that still stand as the old preset gave them.
        """
        data = self.to_dict()
        if any(name.endswith(".preset") for name in values):
            data = self._without_preset_values(data, values)
        return validate(Scenario, _without_none(assign(data, values)))

    def _without_preset_values(self, data: dict[str, Any], values: Mapping[str, Any]) -> Any:
        for section, given in self.preset_values().items():
            if values.get(f"{section}.preset", "kept") is not None:
                for name in given:
                    if self.is_as_in_preset(section, name):
                        del data[section][name]
        return data

    def preset_values(self) -> dict[str, dict[str, presets.Sourced]]:
        """What the presets in use give for `disease` and `vaccine`, with their sources."""
        disease, vaccine = self.disease.preset, self.vaccine.preset
        return {
            "disease": presets.DISEASES[disease].values if disease else {},
            "vaccine": presets.vaccine_values(vaccine, disease) if vaccine else {},
        }

    def is_as_in_preset(self, section: str, name: str) -> bool:
        group = getattr(self, section)
        given = {name: self.preset_values()[section][name].value}
        return bool(validate(type(group), group.model_dump() | given) == group)

    @model_validator(mode="before")
    @classmethod
    def _fill_from_presets(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        check_format(data.get("format", FORMAT))
        disease, vaccine = data.get("disease", {}), data.get("vaccine", {})
        if not isinstance(disease, dict) or not isinstance(vaccine, dict):
            return data
        name = disease.get("preset")
        if name is None and "stages" not in disease:
            fix = N_("Name the disease (smallpox, mpox or ebola), or list its stages yourself.")
            raise InputError("disease.preset", None, fix)
        if name is not None:
            preset = presets.DISEASES[one_of("disease.preset", str(name), presets.DISEASES)]
            disease = _filled(preset.values, disease)
            if not presets.VACCINES[preset.vaccine].values.keys() <= vaccine.keys():
                vaccine = {"preset": preset.vaccine} | vaccine
        if vaccine.get("preset") is not None:
            _check_vaccine_fits(str(vaccine["preset"]), name)
            vaccine = _filled(presets.vaccine_values(vaccine["preset"], name), vaccine)
        return data | {"disease": disease, "vaccine": vaccine}

    @model_validator(mode="after")
    def _sections_agree(self) -> Self:
        outbreak, size = self.outbreak, self.population.size
        if outbreak.initial_cases > size:
            fix = N_("That is more than population.size; use at most {size}.")
            raise InputError(
                "outbreak.initial_cases", outbreak.initial_cases, fix.format(size=f"{size:,}")
            )
        if self.stop_at_cases < self.contained_below_cases:
            fix = N_("Use at least {limit}, the number of cases that decides containment.")
            limit = f"{self.contained_below_cases:,}"
            raise InputError("run.stop_at_cases", self.stop_at_cases, fix.format(limit=limit))
        if outbreak.current_policy is not None:
            one_of("outbreak.current_policy", outbreak.current_policy, self.policies)
        self._check_r0_is_reachable()
        for name in self.uncertainty:
            try:
                self.number_type(name)
            except InputError as error:
                raise InputError("uncertainty", name, error.fix) from None
        return self

    def _check_r0_is_reachable(self) -> None:
        disease, parts, colleagues = self.disease, self.r0_parts, self.population.colleagues
        if disease.household_attack_rate > SATURATION and self.population.housemates > 0:
            fix = N_("No finite rate infects every housemate; use at most 0.999.")
            raise InputError("disease.household_attack_rate", disease.household_attack_rate, fix)
        if disease.r0 < parts.household - 1e-9:
            fix = N_(
                "Spread at home alone gives {least}. "
                "Use at least that, or lower disease.household_attack_rate."
            )
            raise InputError("disease.r0", disease.r0, fix.format(least=f"{parts.household:.4g}"))
        if parts.workplace > SATURATION * colleagues + 1e-9:
            most = parts.household + SATURATION * colleagues / (1 - disease.casual_share)
            fix = N_(
                "It needs more infections at work than a case has colleagues. The reachable limit "
                "is {most}; or raise disease.casual_share or population.workplace_size."
            )
            raise InputError("disease.r0", disease.r0, fix.format(most=f"{most - 0.005:.2f}"))

    def number_type(self, dotted: str) -> type[int] | type[float]:
        """Whether the key holds whole numbers or any; an `InputError` if it holds no number."""
        parts = split_key(dotted)
        kind: Any = Scenario
        for depth, part in enumerate(parts):
            if parts[0] == "policies" and depth == 1:
                one_of(dotted, part, self.policies)
            inner = inner_type(kind, part)
            if inner is None:
                known = getattr(bare_type(kind), "model_fields", ())
                raise InputError(dotted, None, N_("Unknown key.") + " " + choices(part, known))
            kind = inner
        if parts[-1] in _LIMITS or bare_type(kind) is int:
            return int
        if bare_type(kind) is not float:
            raise InputError(dotted, None, N_("Name a key that holds a number."))
        return float


#: The largest share of a household or workplace that one case may be asked to infect.
SATURATION = 0.999
_LIMITS = ("stock", "visits_per_day", "beds", "beds_otherwise")


def check_format(number: Any) -> None:
    """Refuse a scenario or a result from a later version."""
    if type(number) is int and number > FORMAT:
        fix = N_(
            "This file was saved by a newer ringfence; this one reads format {format}. "
            "Upgrade ringfence to open it."
        )
        raise InputError("format", number, fix.format(format=FORMAT))


def _filled(values: Mapping[str, presets.Sourced], given: dict[str, Any]) -> dict[str, Any]:
    return {name: sourced.value for name, sourced in values.items()} | given


def _check_vaccine_fits(vaccine: str, disease: str | None) -> None:
    fits = presets.VACCINES[one_of("vaccine.preset", vaccine, presets.VACCINES)].diseases
    if disease is not None and disease not in fits:
        names = ", ".join(name for name, v in presets.VACCINES.items() if disease in v.diseases)
        fix = N_("It does not protect against {disease}. Use one of: {names}.")
        raise InputError("vaccine.preset", vaccine, fix.format(disease=disease, names=names))


def _without_none(data: Any) -> Any:
    if not isinstance(data, dict):
        return data
    return {name: _without_none(value) for name, value in data.items() if value is not None}
