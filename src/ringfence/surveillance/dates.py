"""Dates as people spell them.

A cell such as 07/04/14 has three readings, and only its column can choose among them. So
`read_date` packs the cell's style and all its readings into one integer, and `resolve` chooses.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from ringfence.errors import InputError
from ringfence.i18n import N_
from ringfence.surveillance.cells import BLANK, UNREADABLE, is_blank, read_count, squash, tidy

Integers = NDArray[np.int64]
ORDERS = ("dmy", "mdy", "ymd")

# Styles. The last three are all figures, told apart by their separator.
_PLAIN, _NUMBER, _WEEK, _FIGURES = 0, 1, 2, {"/": 3, "-": 4, ".": 5, " ": 5}
_BITS = 18
_EPOCH = date(1899, 12, 30).toordinal()  # Excel's, for the dates from March 1900
_LARGEST_DAY_NUMBER = 9999
_SERIALS = range(18_264, 73_051)  # 1950 to 2099
_ERAS = {"令和": 2018, "r": 2018, "平成": 1988, "h": 1988, "昭和": 1925, "s": 1925}

_TIME = re.compile(r"(?:t|,? |(?<=日))\d{1,2}(?::\d\d|時).{0,30}$")
_WEEKDAY = re.compile(r" ?\(.{1,9}\)$|^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年 ] ?(\d\d?) ?[-/.月 ] ?(\d\d?) ?[日.]?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:\.0+)?")
_ERA = re.compile(r"(令和|平成|昭和|[rhs]) ?(\d\d?|元) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?) ?日?")
_ALL_FIGURES = re.compile(r"(\d\d?) ?([-/. ]) ?(\d\d?) ?[-/. ] ?(\d{4}|\d\d)\.?")
_ISO_WEEK = re.compile(r"(\d{4})[- ]?w(\d\d?)")
_DAY_NUMBER = re.compile(r"(?:day ?)?([+-]?\d{1,5})(?:([.,]0*)|[.,]\d+)?")
_WORDS = re.compile(r"\d+|[^\W\d_]+")
_FILLERS = {"st", "nd", "rd", "th", "of", "de", "er"}


def read_date(cell: str) -> int:
    text = tidy(cell)
    if is_blank(text):
        return BLANK
    if len(text) > 60:
        return UNREADABLE
    return _read_day(_TIME.sub("", text))


@lru_cache(maxsize=1 << 14)
def _read_day(text: str) -> int:
    text = _WEEKDAY.sub("", re.sub("[‐‑–−]", "-", text)).strip()
    if match := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return _pack(_PLAIN, _serial(*map(int, match.groups())))
    if match := _ALL_FIGURES.fullmatch(text):
        first, second, third = int(match[1]), int(match[3]), int(match[4])
        year = _full_year(match[4])
        year_first = _serial(_full_year(match[1]), second, third) if len(match[1]) == 2 else 0
        readings = _serial(year, second, first), _serial(year, first, second), year_first
        return _pack(_FIGURES[match[2]], *readings)
    if match := _DAY_NUMBER.fullmatch(text):
        number = int(match[1])
        if number in _SERIALS:
            return _pack(_PLAIN, number)
        whole = match.end(1) == len(text) or match[2]
        small = whole and abs(number) <= _LARGEST_DAY_NUMBER
        return _pack(_NUMBER, number + _LARGEST_DAY_NUMBER + 1) if small else UNREADABLE
    if match := _ERA.fullmatch(text):
        year = _ERAS[match[1]] + int(match[2].replace("元", "1"))
        return _pack(_PLAIN, _serial(year, int(match[3]), int(match[4])))
    if match := _ISO_WEEK.fullmatch(text):
        try:
            monday = date.fromisocalendar(int(match[1]), int(match[2]), 1)
        except ValueError:
            return UNREADABLE
        return _pack(_WEEK, _serial(monday.year, monday.month, monday.day))
    if re.search(r"\de\+?\d", text) and (number := read_count(text)) >= 0:
        return _read_day(str(number))
    return _with_month_name(text)


def _with_month_name(text: str) -> int:
    words = [word for word in _WORDS.findall(text) if word not in _FILLERS]
    numbers = [word for word in words if word.isdecimal()]
    if len(words) != 3 or len(numbers) != 2:
        return UNREADABLE
    (name,) = set(words) - set(numbers)
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    if len(year) not in (2, 4) or len(day) > 2:
        return UNREADABLE
    return _pack(_PLAIN, _serial(_full_year(year), _months().get(squash(name), 0), int(day)))


@cache
def _months() -> dict[str, int]:
    from babel.dates import get_month_names

    return {"sept": 9} | {
        squash(name): number
        for locale in ("pt", "es", "de", "fr", "en")
        for width in ("wide", "abbreviated")
        for number, name in get_month_names(width, locale=locale).items()
    }


def _full_year(figures: str) -> int:
    year = int(figures)
    return year if len(figures) == 4 else year + (2000 if year < 50 else 1900)


def _serial(year: int, month: int, day: int) -> int:
    """Days since the epoch; 0 if there is no such date. Spreadsheets write nothing as 1900."""
    try:
        return date(year, month, day).toordinal() - _EPOCH if 1900 < year < 2100 else 0
    except ValueError:
        return 0


def _pack(style: int, *readings: int) -> int:
    if not any(readings):
        return UNREADABLE
    three = readings if len(readings) == 3 else readings * 3
    return style << 3 * _BITS | sum(value << n * _BITS for n, value in enumerate(three))


def _style(packed: Integers) -> Integers:
    return np.where(packed < 0, -1, packed >> 3 * _BITS)


def _reading(packed: Integers, order: str) -> Integers:
    return packed >> ORDERS.index(order) * _BITS & (1 << _BITS) - 1


def is_calendar_date(cell: str) -> bool:
    packed = read_date(cell)
    return packed >= 0 and packed >> 3 * _BITS != _NUMBER


def is_calendar(packed: Integers) -> bool:
    """Whether a column holds more calendar dates than day numbers."""
    return bool(2 * (_style(packed) == _NUMBER).sum() <= (packed >= 0).sum())


def is_weeks(packed: Integers) -> bool:
    return bool(2 * (_style(packed) == _WEEK).sum() > (packed >= 0).sum())


@dataclass(frozen=True)
class Resolved:
    """Each column's ordinals or day numbers, with BLANK and UNREADABLE, and the orders used."""

    days: dict[str, Integers]
    orders: tuple[str, ...]


def resolve(columns: Mapping[str, Integers], calendar: bool, order: str | None) -> Resolved:
    """Settle day and month in each column by its own dates, or else by the others'."""
    groups = {
        (name, style): np.flatnonzero(_style(packed) == style)
        for name, packed in columns.items()
        for style in sorted(set(_FIGURES.values()))
        if calendar and (_style(packed) == style).any()
    }
    fitting = {
        (name, style): [order] if order else _fitting(name, columns[name][rows])
        for (name, style), rows in groups.items()
    }
    certain = {orders[0] for orders in fitting.values() if len(orders) == 1}
    days = {name: _reading(packed, "dmy") for name, packed in columns.items()}
    used = set()
    for (name, style), rows in groups.items():
        packed = columns[name][rows]
        orders = [each for each in fitting[name, style] if each in certain] or fitting[name, style]
        days[name][rows] = _reading(packed, orders[0])
        for other in orders[1:]:
            if (differ := np.flatnonzero(_reading(packed, other) != days[name][rows])).size:
                raise _ambiguous(name, packed[differ], orders[0], other)
        used.add(orders[0])
    offset = _EPOCH if calendar else -_LARGEST_DAY_NUMBER - 1
    for name, packed in columns.items():
        good = (packed >= 0) & (days[name] > 0) & ((_style(packed) != _NUMBER) == calendar)
        days[name] = np.where(good, days[name] + offset, np.maximum(packed != BLANK, 0) + BLANK)
    return Resolved(days, tuple(sorted(used)))


def _fitting(name: str, packed: Integers) -> list[str]:
    """The orders under which the most cells are dates."""
    readings = {order: _reading(packed, order) for order in ORDERS}
    spans = {
        order: float(np.ptp(np.percentile(days[days > 0], [5, 95])))
        for order, days in readings.items()
        if 2 * np.count_nonzero(days) >= len(days)
    }
    # Days of the month taken for years scatter an outbreak over decades.
    scattered = [order for order, span in spans.items() if span > min(spans.values()) + 730]
    valid = {order: days > 0 for order, days in readings.items() if order not in scattered}
    most = max(each.sum() for each in valid.values())
    best = [order for order, each in valid.items() if each.sum() == most]
    for other in valid.keys() & {"dmy", "mdy"} - {best[0]}:
        against, only = (valid[other] & ~valid[best[0]]).sum(), valid[best[0]] & ~valid[other]
        if 10 * against > only.sum():
            fix = N_(
                'Column "{column}" has some dates with the day first and some with the month '
                "first. Write them one way, or choose dmy or mdy to leave the others out."
            )
            raise InputError("--date-order", None, fix.format(column=name))
    return best


def _ambiguous(name: str, packed: Integers, first: str, second: str) -> InputError:
    one, other = (
        date.fromordinal(int(_reading(packed.min(keepdims=True), order)[0]) + _EPOCH)
        for order in (first, second)
    )
    fix = N_(
        'The order of day and month in column "{column}" is ambiguous: one date could be {one} '
        "or {other}. Give --date-order {first} for the former or --date-order {second} for the "
        "latter."
    )
    return InputError(
        "--date-order",
        None,
        fix.format(column=name, one=one, other=other, first=first, second=second),
    )


def day_of(value: date | int | str, calendar: bool, field: str, order: str | None = None) -> int:
    """A date that the user gave, as an ordinal, or as a day number if the file has those."""
    packed = np.array([read_date(str(value)[:100])])
    try:
        day = int(resolve({field: packed}, calendar, order).days[field][0])
    except InputError:
        day = UNREADABLE
    if day > UNREADABLE:
        return day
    fix = (
        N_("The case file has calendar dates, so give one as year-month-day, such as 2027-03-31.")
        if calendar
        else N_("The case file has day numbers, so give one, such as 30.")
    )
    raise InputError(field, value, fix)
