"""What is read from a case file, and the choices that say how to read it."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal, TypedDict

import numpy as np

from ringfence.errors import InputError, one_of
from ringfence.i18n import N_
from ringfence.records import Record
from ringfence.surveillance.dates import ORDERS, Integers

#: A calendar date, or a day number if the file has those.
Day = date | int
#: What the dates of the epidemic curve are. "unstated" dates are taken for onsets.
Basis = Literal["onset", "report", "unstated"]
#: Why a row is left out.
Reason = Literal[
    "not_a_case",
    "after_as_of",
    "repeated_id",
    "missing_date",
    "impossible_date",
    "outlying_date",
    "onset_after_report",
    "missing_count",
    "repeated_row",
]
#: In place of a column's name: use no such column.
NO_COLUMN = "none"


class Choices(TypedDict, total=False):
    """How to read a case file. What is left out, or None, is found from the file.

    A column is given by its heading, by its number from 1, or as "none".
    """

    sheet: str | None
    date_column: str | None
    report_column: str | None
    count_column: str | None
    status_column: str | None
    id_column: str | None
    #: "dmy", "mdy" or "ymd".
    date_order: str | None
    #: "new" or "cumulative".
    counts: str | None


def checked(choices: Choices) -> Choices:
    for option, value in choices.items():
        one_of("option", option, Choices.__annotations__)
        if value is not None and not isinstance(value, str):
            raise InputError(option, value, N_("Use text in quotes."))
    if order := choices.get("date_order"):
        one_of("--date-order", order, ORDERS)
    if kind := choices.get("counts"):
        one_of("--counts", kind, ("new", "cumulative"))
    return choices


class Reading(Record):
    """How the file was read: the `Choices` as they were settled, and what they led to."""

    file: str
    rows: int
    layout: Literal["line_list", "daily", "weekly"]
    basis: Basis
    sheet: str | None
    date_column: str
    report_column: str | None
    count_column: str | None
    status_column: str | None
    id_column: str | None
    date_order: str | None
    counts: str | None


def _none() -> Integers:
    return np.zeros(0, dtype=np.int64)


@dataclass(frozen=True)
class Curve:
    """Cases by day, from `first_day` to today. Days within it are counted from 0."""

    first_day: int
    dated: Integers
    #: The days of report of the cases that have no onset date.
    undated: Integers = field(default_factory=_none)
    #: The days of onset and of report of the cases that have both.
    onsets: Integers = field(default_factory=_none)
    reports: Integers = field(default_factory=_none)

    @property
    def total(self) -> int:
        return int(self.dated.sum()) + len(self.undated)


@dataclass
class Ledger:
    """The rows left out so far, and what the reader must be told."""

    excluded: dict[Reason, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def leave_out(self, reason: Reason, rows: int | np.integer) -> None:
        if rows:
            self.excluded[reason] = self.excluded.get(reason, 0) + int(rows)


@dataclass(frozen=True)
class Cases:
    """An outbreak as it was known on one day. It holds nothing about any person but dates."""

    curve: Curve
    calendar: bool
    reading: Reading
    excluded: dict[Reason, int]
    notes: tuple[str, ...]

    @property
    def days(self) -> int:
        return len(self.curve.dated)

    def day(self, index: int) -> Day:
        """The date of a day counted from the curve's first."""
        return shown_day(self.curve.first_day + index, self.calendar)


def shown_day(day: int | np.integer, calendar: bool) -> Day:
    return date.fromordinal(int(day)) if calendar else int(day)
