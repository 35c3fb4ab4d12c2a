"""A case file as one table: the right sheet, its headings, and the columns that are asked for."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np

from ringfence.cancel import checkpoint
from ringfence.errors import InputError, choices
from ringfence.files import PathLike, read_bytes
from ringfence.i18n import N_
from ringfence.surveillance import limits
from ringfence.surveillance.cells import read_count, squash
from ringfence.surveillance.dates import Integers, is_calendar_date
from ringfence.surveillance.headings import (
    DATES,
    Role,
    heading_row,
    is_tag_row,
    names_weeks,
    role_of,
)
from ringfence.surveillance.text import Row, text_rows
from ringfence.surveillance.workbook import Workbook, is_workbook

#: Reads a cell as an integer.
Reader = Callable[[str], int]

_HEAD_ROWS = 300
_MOST_COLUMNS = 2000
_CHUNK_ROWS = 20_000
_SPACE = " \t\xa0\u3000\0\x1a"


@dataclass(frozen=True)
class Upload:
    """A file that is already in memory. Its name is only shown; its contents give its format."""

    name: str
    content: bytes = field(repr=False)


Source = PathLike | Upload


def upload_from(source: Source, what: str = limits.FILE) -> Upload:
    if not isinstance(source, Upload):
        return Upload(Path(source).name, read_bytes(source, what, limits.MOST_BYTES))
    if len(source.content) > limits.MOST_BYTES:
        raise limits.too_many_bytes(source.name)
    return source


@dataclass(frozen=True)
class Scan:
    """Whole columns as integers. `overlong` lists the lines with more cells than headings."""

    columns: dict[tuple[int, Reader], Integers]
    lines: Integers
    overlong: list[int]


class Table:
    """The first rows are held, to choose columns by; the rest can be scanned once."""

    def __init__(self, name: str, rows: Iterator[Row], sheet: str | None = None) -> None:
        self.name, self.sheet = name, sheet
        self._rest = rows
        filled = (row for row in rows if not _is_empty(row[1]))
        first = [(line, cells[:_MOST_COLUMNS]) for line, cells in islice(filled, _HEAD_ROWS)]
        found = heading_row([cells for _line, cells in first])
        self.has_headings = found is not None
        headings = [] if found is None else first[found][1]
        self._first = first if found is None else first[found + 1 :]
        tags = self._first.pop(0)[1] if self._first and is_tag_row(self._first[0][1]) else []
        self._width = len(headings) or max((len(cells) for _line, cells in first), default=0)
        self.headings = _distinct(headings + [""] * (self._width - len(headings)))
        self.roles: list[Role | None] = [
            role_of("".join(headings[n : n + 1])) or role_of("".join(tags[n : n + 1]))
            for n in range(self._width)
        ]
        self._demote_lesser_dates()

    def _demote_lesser_dates(self) -> None:
        """Beside whole dates, "report week" is not the date, and numbers under "onsets" are not."""
        dated = {n: self.head(n) for n, role in enumerate(self.roles) if role in DATES}
        whole = [n for n, cells in dated.items() if any(map(is_calendar_date, cells))]
        daily = [n for n in whole if not names_weeks(self.headings[n])]
        for n, cells in dated.items():
            numbers = n not in whole and any(read_count(cell) >= 0 for cell in cells)
            if (whole and numbers) or (daily and names_weeks(self.headings[n])):
                of_time = names_weeks(self.headings[n]) or self.roles[n] is Role.DATE
                self.roles[n] = Role.OTHER if of_time else None

    def head(self, column: int) -> list[str]:
        """A column's first cells."""
        return [cells[column] for _line, cells in self._first if column < len(cells)]

    def find(self, flag: str, heading: str) -> int:
        """The column with this heading, whatever its case and spacing, or with this number."""
        for same in (str.strip, squash):
            for column, each in enumerate(self.headings):
                if same(each) == same(heading):
                    return column
        if heading in map(str, range(1, self._width + 1)):
            return int(heading) - 1
        raise InputError(flag, heading, choices(heading, self.headings[:40]))

    def scan(self, wanted: Sequence[tuple[int, Reader]]) -> Scan:
        parts: dict[tuple[int, Reader], list[Integers]] = {each: [] for each in wanted}
        needed = sorted({column for column, _reader in wanted})
        lines: list[Integers] = []
        overlong: list[int] = []
        rows = self._narrowed(needed, overlong)
        while chunk := list(islice(rows, _CHUNK_ROWS)):
            checkpoint()
            numbers, _again, *columns = zip(*chunk, strict=True)
            lines.append(np.array(numbers, dtype=np.int64))
            if len(lines) * _CHUNK_ROWS * len(parts) > limits.MOST_SCANNED_CELLS:
                raise limits.too_many_cells(self.name, limits.MOST_SCANNED_CELLS)
            for (column, reader), part in parts.items():
                cells = columns[needed.index(column)]
                values = {cell: reader(cell) for cell in set(cells)}
                part.append(np.fromiter(map(values.__getitem__, cells), np.int64, len(cells)))
        whole = {each: _joined(parts.pop(each)) for each in list(parts)}
        return Scan(whole, _joined(lines), overlong)

    def _narrowed(self, needed: list[int], overlong: list[int]) -> Iterator[tuple[Any, ...]]:
        """The line and the needed cells of each row that is not empty."""
        width = self._width
        pick = itemgetter(-1, -1, *needed)  # two at least, so that it always gives a tuple
        for line, cells in chain(self._first, self._rest):
            if not (cells and cells[0].strip(_SPACE)) and _is_empty(cells):
                continue
            if width < len(cells) <= _MOST_COLUMNS and not _is_empty(cells[width:]):
                overlong.append(line)
            yield pick([*cells, *[""] * (width - len(cells)), line])


def _is_empty(cells: Sequence[str]) -> bool:
    return not "".join(cells).strip(_SPACE)


def _joined(parts: list[Integers]) -> Integers:
    return np.concatenate(parts) if parts else np.zeros(0, dtype=np.int64)


def _distinct(headings: Sequence[str]) -> list[str]:
    """Headings on one line, each different, so that a flag can name any of them."""
    names: dict[str, None] = {}
    for number, heading in enumerate(headings, 1):
        visible = "".join(filter(str.isprintable, " ".join(heading.split())))
        name = visible[:80] or f"column {number}"
        while name in names:
            name = f"{name} ({number})"
        names[name] = None
    return list(names)


def open_table(file: Upload, sheet: str | None = None) -> Table:
    """The named sheet, or the only one that could hold cases."""
    if not is_workbook(file.content):
        if sheet is not None:
            raise InputError("--sheet", sheet, N_("Only an Excel file has sheets; leave it out."))
        return Table(file.name, text_rows(file.content, file.name))
    book = Workbook(file.content, file.name)
    names = [_named_sheet(book, sheet)] if sheet is not None else _likely_sheets(book)
    if len(names) > 1:
        fix = N_("More than one sheet could hold the cases. Name one of: {names}.")
        raise InputError("--sheet", None, fix.format(names=", ".join(names)))
    return Table(file.name, book.rows(names[0]), names[0]) if names else Table(file.name, iter(()))


def sheet_names(file: Upload) -> list[str]:
    return Workbook(file.content, file.name).sheets if is_workbook(file.content) else []


def _named_sheet(book: Workbook, sheet: str) -> str:
    alike = [name for name in book.sheets if name.strip().casefold() == sheet.strip().casefold()]
    if not alike:
        raise InputError("--sheet", sheet, choices(sheet, book.sheets))
    return alike[0]


def _likely_sheets(book: Workbook) -> list[str]:
    if len(book.visible) < 2:
        return book.visible
    merits = {name: _merit(Table("", book.rows(name))) for name in book.visible}
    best = max(merits.values())
    return [name for name in merits if merits[name] == best][: None if best else 1]


def _merit(table: Table) -> int:
    """2 for a column that is headed as a date, 1 for dates under any heading, otherwise 0."""
    if any(role in DATES for role in table.roles):
        return 2
    return int(any(sum(map(is_calendar_date, table.head(n))) > 1 for n in range(len(table.roles))))
