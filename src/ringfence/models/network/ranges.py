"""The ranges over which the paper varies its parameters, sampled independently and uniformly."""

from collections.abc import Sequence
from typing import Any

from ringfence.models.network.parameters import Parameters
from ringfence.settings import assign, validate

_PLAIN = {
    "workplace_share": (0, 1),
    "vaccinated_long_ago_share": (0, 0.5),
    "household_exposures_per_day": (0.5, 10),
    "workplace_factor": (0.1, 1),
    "casual_exposures_per_day": (0, 3),
    "infectivity.late_prodrome": (0, 1),
    "infectivity.early_to_late_prodrome": (0, 1),
    "infectivity.later_rash": (0, 1),
    "infectivity.mild": (0, 0.5),
    "infectivity.modified": (0, 1),
    "diagnoses_per_day.rash": (0.5, 2),
    "diagnoses_per_day.rash_severe": (0.75, 2.5),
    "awareness_factor": (1, 2),
    "alert_factor": (1, 2),
    "monitored_per_day": (0, 1.5),
    "household_coverage": (0.9, 1),
    "workplace_coverage": (0.4, 0.9),
    "household_delay_days": (1, 2),
    "take": (0.95, 1),
    "protection_at_once": (0.5, 0.99),
    "old_vaccine_protection": (0.5, 0.99),
    "protection_later": (0.99, 1),
    "softening": (0, 1),
    "campaign_responding_share": (0.9, 1),
    "campaign_eligible_share": (0.9, 1),
    "fatality.modified": (0, 0.03),
    "fatality.ordinary": (0.1, 0.3),
    "fatality.flat": (0.5, 0.8),
    "fatality.haemorrhagic_early": (0.04, 0.1),
}
_WHOLE = {"household_size": (1, 10), "workplace_size": (3, 10), "visits_per_day": (0, 100)}
#: Drawn as a multiple of another parameter.
_MULTIPLES = {
    "diagnoses_per_day.prodrome": ("diagnoses_per_day.rash", (0.1, 0.5)),
    "diagnoses_per_day.prodrome_severe": ("diagnoses_per_day.rash_severe", (0.1, 0.5)),
    "workplace_delay_days": ("household_delay_days", (2, 3)),
}
_RASH = ("early_rash", "middle_rash", "late_rash")
#: The ranges of a stage's lower bound, and of its width.
_STAGES = {
    "abort_window": ((1.5, 2.5), (0.5, 1.5)),
    "soften_window": ((1.5, 2.5), (0.5, 1.5)),
    "early_prodrome": ((1, 2), (1, 2)),
    "late_prodrome": ((0, 1), (0, 1)),
    **dict.fromkeys(_RASH, ((5.5, 6.5), (1.5, 2.5))),
    **{f"{name}_modified": ((4.5, 5.5), (1.5, 2.5)) for name in _RASH},
}
#: Each is a share of the probability still unassigned; mild takes the rest.
_SEVERITY_ORDER = ("ordinary", "flat", "haemorrhagic", "modified")
_SEVERITIES = {
    "severity_unvaccinated": ((0.8, 0.9), (0.5, 0.6), (0.2, 0.25), (0.4, 0.5)),
    "severity_vaccinated": ((0.6, 0.75), (0.05, 0.1), (0.01, 0.0444), (0.8, 0.9)),
}

#: Every quantity that is drawn, with its bounds.
BOUNDS: dict[str, tuple[float, float]] = {
    **_WHOLE,
    **_PLAIN,
    **{f"{name} (multiple)": bounds for name, (_base, bounds) in _MULTIPLES.items()},
    **{f"stage_days.{name} (low)": low for name, (low, _width) in _STAGES.items()},
    **{f"stage_days.{name} (width)": width for name, (_low, width) in _STAGES.items()},
    **{
        f"{row}.{name} (of the rest)": bounds
        for row, shares in _SEVERITIES.items()
        for name, bounds in zip(_SEVERITY_ORDER, shares, strict=True)
    },
}
NAMES = tuple(BOUNDS)


def drawn_values(unit: Sequence[float]) -> dict[str, float]:
    """The quantities in `NAMES` at a point of the unit cube."""
    values = {}
    for (name, (low, high)), share in zip(BOUNDS.items(), unit, strict=True):
        if name in _WHOLE:
            values[name] = min(high, low + int(share * (high - low + 1)))
        else:
            values[name] = low + float(share) * (high - low)
    return values


def draw(unit: Sequence[float], fixed: dict[str, Any] | None = None) -> Parameters:
    """The parameters at a point of the unit cube, but for the dotted keys in `fixed`."""
    drawn = drawn_values(unit)
    values: dict[str, Any] = {name: drawn[name] for name in (*_WHOLE, *_PLAIN)} | (fixed or {})
    for name, (base, _bounds) in _MULTIPLES.items():
        values.setdefault(name, values[base] * drawn[f"{name} (multiple)"])
    for name in _STAGES:
        low, width = drawn[f"stage_days.{name} (low)"], drawn[f"stage_days.{name} (width)"]
        values.setdefault(f"stage_days.{name}", (low, low + width))
    for row in _SEVERITIES:
        shares: dict[str, float] = {}
        for name in _SEVERITY_ORDER:
            shares[name] = (1 - sum(shares.values())) * drawn[f"{row}.{name} (of the rest)"]
        values.setdefault(row, shares | {"mild": 1 - sum(shares.values())})
    return validate(Parameters, assign({}, values))
