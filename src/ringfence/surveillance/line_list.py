"""From a row for each case to an epidemic curve."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ringfence.errors import InputError
from ringfence.i18n import N_
from ringfence.surveillance.cases import Curve, Ledger, Reason
from ringfence.surveillance.cells import BLANK, UNREADABLE
from ringfence.surveillance.dates import Integers
from ringfence.surveillance.span import Span

#: Fewer cases with both dates say nothing about the delay between them.
FEWEST_DELAYS = 5
_OUTLYING = UNREADABLE - 2
_FAULTS: dict[Reason, int] = {
    "missing_date": BLANK,
    "impossible_date": UNREADABLE,
    "outlying_date": _OUTLYING,
}


@dataclass
class Rows:
    """A case to a row. A column that the file lacks is BLANK throughout."""

    onset: Integers
    report: Integers
    id: Integers

    def leave_out(self, rows: NDArray[np.bool_], reason: Reason, ledger: Ledger) -> None:
        ledger.leave_out(reason, rows.sum())
        self.onset, self.report, self.id = self.onset[~rows], self.report[~rows], self.id[~rows]


def line_list_curve(rows: Rows, span: Span, ledger: Ledger) -> tuple[Curve, bool]:
    """The curve, and whether it had to be drawn by date of report."""
    if span.as_of is not None:
        known = np.where(rows.report > UNREADABLE, rows.report, rows.onset)
        rows.leave_out(known > span.as_of, "after_as_of", ledger)
    outlying = span.outlying(np.concatenate([rows.onset, rows.report]), ledger).reshape(2, -1)
    rows.onset = np.where(outlying[0], _OUTLYING, rows.onset)
    rows.report = np.where(outlying[1], _OUTLYING, rows.report)
    rows.leave_out(_repeats(rows), "repeated_id", ledger)
    if 0 < (nameless := int((rows.id == BLANK).sum())) < len(rows.id):
        note = N_("Rows with no id, which could not be checked for repeats: {rows}.")
        ledger.notes.append(note.format(rows=f"{nameless:,}"))

    with_onset, with_report = (rows.onset > UNREADABLE).sum(), (rows.report > UNREADABLE).sum()
    by_report = 2 * with_onset < len(rows.onset) and with_report > with_onset
    if by_report:
        note = N_(
            "Only {some} of {all} cases have a date of onset, so dates of report are used instead."
        )
        ledger.notes.append(note.format(some=f"{with_onset:,}", all=f"{len(rows.onset):,}"))
        rows.onset, rows.report = rows.report, np.full_like(rows.report, BLANK)
    _leave_out_undatable(rows, ledger)
    return _curve(rows, span, ledger), bool(by_report)


def _repeats(rows: Rows) -> NDArray[np.bool_]:
    """All but one row of each id: the one with the soundest dates, and then the earliest."""
    faults = 2 * (rows.onset <= UNREADABLE) + (rows.report <= UNREADABLE) + 4 * _reversed(rows)
    order = np.lexsort((rows.report, rows.onset, faults.astype(np.int8), rows.id))
    ids = rows.id[order]
    repeats = np.zeros(len(ids), dtype=np.bool_)
    repeats[order[1:]] = (ids[1:] == ids[:-1]) & (ids[1:] != BLANK)
    if repeats.sum() > max(10, 0.6 * len(ids)):
        fix = N_(
            "Most rows repeat an id, so the column may not identify cases. Name one that does, "
            "or give --id-column none to count every row."
        )
        raise InputError("--id-column", None, fix)
    return repeats


def _reversed(rows: Rows) -> NDArray[np.bool_]:
    return (rows.report > UNREADABLE) & (rows.onset > rows.report)


def _leave_out_undatable(rows: Rows, ledger: Ledger) -> None:
    """A blank onset can be filled from the report. A wrong one casts doubt on the whole row."""
    rows.leave_out(_reversed(rows), "onset_after_report", ledger)
    can_fill = ((rows.onset > UNREADABLE) & (rows.report > UNREADABLE)).sum() >= FEWEST_DELAYS
    for reason, fault in _FAULTS.items():
        faulty = rows.onset == fault
        if fault == BLANK and can_fill:
            faulty &= rows.report <= UNREADABLE
        rows.leave_out(faulty, reason, ledger)
    if wrong := int(((rows.report <= UNREADABLE) & (rows.report != BLANK)).sum()):
        note = N_("Cases counted by onset alone, since the date of report is impossible: {rows}.")
        ledger.notes.append(note.format(rows=f"{wrong:,}"))


def _curve(rows: Rows, span: Span, ledger: Ledger) -> Curve:
    dated, reported = rows.onset > UNREADABLE, rows.report > UNREADABLE
    first, days = span.of(np.concatenate([rows.onset[dated], rows.report[reported]]), ledger)
    if days >= 14 and np.array_equal(np.sort(rows.onset), first + np.arange(days)):
        ledger.notes.append(
            N_("There is exactly one row for each day. Is a column of counts missing?")
        )
    both = dated & reported
    return Curve(
        first,
        np.bincount(rows.onset[dated] - first, minlength=days),
        undated=rows.report[~dated] - first,
        onsets=rows.onset[both] - first,
        reports=rows.report[both] - first,
    )
