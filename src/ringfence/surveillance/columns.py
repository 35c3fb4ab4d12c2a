"""Choosing the columns: by the flags, then by their headings, then by their contents."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ringfence.errors import InputError
from ringfence.i18n import N_
from ringfence.surveillance import cells, limits
from ringfence.surveillance.cases import NO_COLUMN, Choices
from ringfence.surveillance.cells import BLANK, UNREADABLE, read_count, read_id, read_status
from ringfence.surveillance.dates import Integers, is_calendar, is_calendar_date, read_date
from ringfence.surveillance.headings import COUNTS, DATES, REPORTS, Role, names_only_cases
from ringfence.surveillance.table import Reader, Table

_READERS: dict[str, Reader] = {
    "date_column": read_date,
    "report_column": read_date,
    "count_column": read_count,
    "status_column": read_status,
    "id_column": read_id,
}


@dataclass(frozen=True)
class Column:
    heading: str
    role: Role | None
    values: Integers

    @property
    def readable(self) -> int:
        return int((self.values > UNREADABLE).sum())


def holds(table: Table, column: int, reader: Reader) -> bool:
    """Whether most of the column's first filled cells are of this kind."""
    values = [value for value in map(reader, table.head(column)) if value != BLANK]
    if reader is read_status:
        return 2 * sum(value in (cells.CASE, cells.NOT_A_CASE) for value in values) > len(values)
    return 2 * sum(value != UNREADABLE for value in values) > len(values)


class Columns:
    """Every column that might be needed, read whole so that the order of rows cannot matter."""

    def __init__(self, table: Table, choices: Choices) -> None:
        self._table = table
        self._named: dict[str, int | None] = {}
        for option, heading in choices.items():
            if option in _READERS and isinstance(heading, str):
                off = heading.casefold() == NO_COLUMN and option != "date_column"
                self._named[option] = None if off else table.find(_flag(option), heading)
        wanted = [(n, _READERS[option]) for option, n in self._named.items() if n is not None]
        self._found = [each for each in self._possible() if each[0] not in self._named.values()]
        self.scan = table.scan([*wanted, *self._found])

    def _possible(self) -> list[tuple[int, Reader]]:
        table = self._table
        found: list[tuple[int, Reader]] = []
        unnamed_counts = not {Role.ID, Role.STATUS} & set(table.roles)
        for column, role in enumerate(table.roles):
            head = table.head(column)
            if role in DATES:
                found.append((column, read_date))
            elif role is Role.ID:
                found.append((column, read_id))
            elif role is Role.STATUS or (role is None and holds(table, column, read_status)):
                found.append((column, read_status))
            elif role in (None, *COUNTS) and _mostly_dates(table, column, head):
                found.append((column, read_date))
            elif role in COUNTS or (
                role is None and unnamed_counts and holds(table, column, read_count)
            ):
                found.append((column, read_count))
        return found

    def _column(self, column: int, reader: Reader) -> Column:
        table = self._table
        return Column(
            table.headings[column], table.roles[column], self.scan.columns[column, reader]
        )

    def _flagged(self, option: str) -> Column | None:
        column = self._named[option]
        return None if column is None else self._column(column, _READERS[option])

    def _with_role(self, reader: Reader, *roles: Role | None) -> list[Column]:
        """Those in which most filled cells can be read."""
        found = [self._column(*each) for each in self._found if each[1] is reader]
        return [
            column
            for column in found
            if column.role in roles and 2 * column.readable > (column.values != BLANK).sum()
        ]

    def dates(self) -> tuple[Column, Column | None]:
        """The dates of the curve and, if those are onsets, any dates of report."""
        onset = self._flagged("date_column") if "date_column" in self._named else None
        if onset is not None and onset.role in REPORTS and "report_column" not in self._named:
            return onset, None
        onset = onset or _only("date_column", self._with_role(read_date, Role.ONSET))
        if "report_column" in self._named:
            report = self._flagged("report_column")
        else:
            report = self._report("report_column" if onset else "date_column", onset)
        if onset and (report or "date_column" in self._named or not self._sparse(onset)):
            return onset, report
        main = report or self._plain_date() or onset
        if main is None:
            raise self._no_dates()
        return (onset, main) if onset and main is not onset else (main, None)

    def _sparse(self, column: Column) -> bool:
        return 2 * column.readable < len(column.values) and "report_column" not in self._named

    def _report(self, option: str, onset: Column | None) -> Column | None:
        """The best kind of report date that is at least half as full as the fullest."""
        found = self._with_role(read_date, *REPORTS)
        # Small numbers under "test" or "result" are not days, unless the onsets are days too.
        numbered = onset is not None and not is_calendar(onset.values)
        found = [each for each in found if is_calendar(each.values) != numbered] or [
            each for each in found if onset is None and re.search("day|week", each.heading.lower())
        ]
        rivals = found if onset else found + self._with_role(read_date, Role.DATE)
        fullest = max((each.readable for each in rivals), default=0)
        for role in REPORTS:
            if full := [c for c in found if c.role is role and 2 * c.readable >= fullest]:
                return _only(option, full)
        return None

    def _plain_date(self) -> Column | None:
        tiers = [self._with_role(read_date, role) for role in (Role.DATE, Role.WEEK)]
        tiers.append(self._with_role(read_date, None, *COUNTS))
        for calendar in (True, False):
            for tier in tiers:
                if found := [each for each in tier if is_calendar(each.values) == calendar]:
                    return _only("date_column", found)
        return None

    def entry(self) -> Column | None:
        """The dates on which rows were entered, which can stand in for a missing report date."""
        found = self._with_role(read_date, Role.ENTRY)
        flagged = self._named.keys() & {"date_column", "report_column"}
        return found[0] if len(found) == 1 and not flagged else None

    def _no_dates(self) -> InputError:
        table = self._table
        if len(self.scan.lines) <= (not table.has_headings):
            return InputError(limits.FILE, table.name, N_("The file holds no rows of cases."))
        fix = N_(
            "No column of dates was found. Put a row of headings above the cases, write dates "
            "with their year, such as 2027-03-31, and name their column with --date-column."
        )
        return InputError(limits.FILE, table.name, fix)

    def count(self, dates: Column) -> Column | None:
        """The column of counts; None for a line list."""
        if "count_column" in self._named:
            return self._flagged("count_column")
        rows = dates.values > UNREADABLE
        days = len(np.unique(dates.values[rows]))
        one_row_a_day = days == rows.sum()
        named = [
            column
            for column in self._with_role(read_count, *COUNTS)
            if one_row_a_day or not _numbers_the_rows(column.values[rows])
        ]
        doubtful = [] if one_row_a_day else [c for c in named if not names_only_cases(c.heading)]
        if doubtful and len(doubtful) == len(named):
            if Role.ID in self._table.roles:
                return None
            raise _list_or_counts(doubtful)
        fullest = max((column.readable for column in named), default=0)
        named = [column for column in named if 10 * column.readable > fullest]
        new = [c for c in named if c.role is not Role.CUMULATIVE]
        if len(new) > 1:
            new = [c for c in new if not _accumulates(c, new)]
        if named:
            return _only("count_column", new or named)
        self._refuse_unreadable_counts()
        # Under an unknown heading, only the dates can show that numbers are counts.
        unknown = self._with_role(read_count, None)
        unknown = [each for each in unknown if not _numbers_the_rows(each.values[rows])]
        rows_a_day = np.unique(dates.values[rows], return_counts=True)[1]
        if not unknown or days < 5 or np.ptp(rows_a_day) > 0:
            return None
        if len(unknown) == 1 and len(self._table.headings) == 2 and one_row_a_day:
            return unknown[0]
        raise _list_or_counts(unknown)

    def _refuse_unreadable_counts(self) -> None:
        """A table of counts must not pass for a line list because its counts are unreadable."""
        table = self._table
        if {Role.ID, Role.STATUS} & set(table.roles):
            return
        for column, reader in self._found:
            if reader is read_count and table.roles[column] in COUNTS:
                found = self._column(column, reader)
                if 2 * found.readable <= (found.values != BLANK).sum():
                    fix = N_(
                        'Column "{column}" does not hold whole numbers of cases. Name a column '
                        "that does, or give --count-column none if each row is one case."
                    )
                    raise InputError("--count-column", None, fix.format(column=found.heading))

    def status(self) -> Column | None:
        if "status_column" in self._named:
            return self._flagged("status_column")
        found = [self._column(*each) for each in self._found if each[1] is read_status]
        found = [c for c in found if np.isin(c.values, (cells.CASE, cells.NOT_A_CASE)).any()]
        return _only("status_column", [c for c in found if c.role is Role.STATUS] or found)

    def id(self) -> Column | None:
        """An id of the case goes before one of the row, which would hide every repeat."""
        if "id_column" in self._named:
            return self._flagged("id_column")

        def merit(column: Column) -> tuple[bool, bool, int, str]:
            word = cells.squash(column.heading)
            return (
                bool(re.match("cas|patient|visual|epi", word)),
                "id" in word,
                column.readable,
                word,
            )

        return max(self._with_role(read_id, Role.ID), key=merit, default=None)


def _list_or_counts(found: Sequence[Column]) -> InputError:
    fix = N_(
        "Each row could be one case or a count of cases. Name the column of counts "
        "({names}), or give --count-column none for a line list."
    )
    return InputError("--count-column", None, fix.format(names=_listed(found)))


def _mostly_dates(table: Table, column: int, head: Sequence[str]) -> bool:
    """Bare numbers could be anything, so they are Excel's dates only if nothing else is."""
    dated = [cell for cell in head if is_calendar_date(cell)]
    if not dated or not holds(table, column, read_date):
        return False
    if any(read_count(cell) == UNREADABLE for cell in dated):
        return True
    alone = table.roles[column] is None and not set(DATES) & set(table.roles)
    return alone and 2 * len(dated) > len(head)


def _numbers_the_rows(values: Integers) -> bool:
    return len(values) > 2 and np.array_equal(np.sort(values), np.arange(1, len(values) + 1))


def _accumulates(column: Column, others: Sequence[Column]) -> bool:
    """Whether this is a total that runs beside a column of new cases."""
    return column.role is Role.TOTAL and any(
        other.role is Role.NEW or np.maximum(other.values, 0).sum() == column.values.max()
        for other in others
        if other is not column
    )


def _only(option: str, found: Sequence[Column]) -> Column | None:
    """The one column, not counting copies of it and those that are nearly empty beside it."""
    if not found:
        return None
    best = max(found, key=lambda column: (column.readable, column.heading))
    rivals = [
        column
        for column in found
        if 10 * column.readable > best.readable and not np.array_equal(column.values, best.values)
    ]
    if rivals:
        fix = N_("More than one column could be meant. Name one of: {names}.")
        raise InputError(_flag(option), None, fix.format(names=_listed([best, *rivals])))
    return best


def _listed(found: Sequence[Column]) -> str:
    return ", ".join(sorted(f'"{column.heading}"' for column in found[:20]))


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")
