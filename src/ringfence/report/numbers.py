"""Numbers and lists as a reader should see them: no more digits than they have."""

import math
import re
from collections.abc import Sequence

from ringfence.i18n import _, current_language, formatted
from ringfence.records import Outcome

#: "an 80% chance", where a template can only say "a {target} chance".
_BEFORE_A_VOWEL = re.compile(r"\b([Aa]) (?=(8\d?|11|18)(\.\d+)?%)")
_ILLIONS = ("million", "billion", "trillion")


def number(value: float, digits: int = 2, *, down: bool = False) -> str:
    """To so many significant digits. `down` never rounds up, as a lower bound must not."""
    if math.isinf(value):
        return _("unlimited")
    if value == 0:
        return "0"
    places = digits - 1 - math.floor(math.log10(abs(value)))
    if places > digits + 3:
        return formatted(value, f".{digits - 1}e")
    scale = 10.0**places
    rounded = (math.floor(value * scale + 1e-9) if down else round(value * scale)) / scale
    if rounded == int(rounded) and value == int(value):
        return formatted(rounded, ",.0f")
    return formatted(rounded, f",.{max(0, places)}f")


def percent(share: float) -> str:
    """A whole percentage that is 0% or 100% only when the share is."""
    if 0 < share < 0.0005:
        return "<" + formatted(0.001, ".1%")
    if 0.9995 <= share < 1:
        return ">" + formatted(0.999, ".1%")
    return formatted(share, ".1%" if 0 < share < 0.01 or 0.99 < share < 1 else ".0%")


def chance_against(share: float, target: float) -> str:
    """A percentage with a further digit where rounding would hide that it misses the target."""
    if share < target and percent(share) == percent(target):
        return formatted(math.floor(share * 1000) / 1000, ".1%")
    return percent(share)


def mean(outcome: Outcome) -> str:
    """The mean, to three digits if its error allows and otherwise two, with > on a lower bound."""
    digits = 3 if abs(outcome.mean) >= 100 and outcome.se < abs(outcome.mean) / 200 else 2
    return bounded(outcome.mean, outcome.lower_bound, digits)


def quantile(outcome: Outcome, which: str) -> str:
    """`median`, `q05` or `q95`; the mean where the model is deterministic."""
    value = getattr(outcome, which)
    return mean(outcome) if value is None else bounded(value, which in outcome.bounded)


def bounded(value: float, lower_bound: bool, digits: int = 2) -> str:
    return (">" if lower_bound else "") + number(value, digits, down=lower_bound)


def amount(value: float, *, down: bool = False, up: bool = False) -> str:
    """A large sum to two digits, such as "4.2 million". `down` and `up` keep a bound true."""
    if value:
        step = 10.0 ** (math.floor(math.log10(abs(value))) - 1)
        steps = value / step
        whole = (
            math.floor(steps + 1e-9) if down else math.ceil(steps - 1e-9) if up else round(steps)
        )
        value = whole * step
    if not 1e6 <= abs(value) < 1e15:
        return number(value)
    code = current_language()
    if code == "en":  # Babel's words, without the time that loading them adds to start-up
        power = (len(f"{abs(value):.0f}") - 1) // 3
        return f"{round(value / 1000**power, 1):g} {_ILLIONS[power - 2]}"
    from babel.numbers import format_compact_decimal

    text = format_compact_decimal(value, format_type="long", locale=code, fraction_digits=1)
    return text.replace(" ", "\u00a0") if code == "fr" else text


def count_of(value: float, *, down: bool = False) -> str:
    """An `amount` that a noun follows: French says "4,2 millions de jours"."""
    text = amount(value, down=down)
    return f"{text} de" if current_language() == "fr" and text[-1].isalpha() else text


def money(value: float, currency: str, *, down: bool = False, up: bool = False) -> str:
    return f"{amount(value, down=down, up=up)} {currency}"


def listed(names: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    if len(names) < 2:
        return "".join(names)
    return _("{some} and {last}").format(some=_(", ").join(names[:-1]), last=names[-1])


def sentences(*parts: str) -> str:
    """Join whole sentences, with a space only in scripts that use one."""
    text = "".join(p if p.endswith("。") else p + " " for p in parts if p).strip()
    return _BEFORE_A_VOWEL.sub(r"\1n ", text) if current_language() == "en" else text
