"""From daily, weekly or cumulative counts to an epidemic curve."""

from dataclasses import dataclass

import numpy as np

from ringfence.errors import InputError
from ringfence.i18n import N_
from ringfence.surveillance import limits
from ringfence.surveillance.cases import Curve, Ledger, Reason, shown_day
from ringfence.surveillance.cells import BLANK, UNREADABLE
from ringfence.surveillance.columns import Column
from ringfence.surveillance.dates import Integers
from ringfence.surveillance.headings import Role, names_week_end
from ringfence.surveillance.span import Span

WEEK = 7


@dataclass(frozen=True)
class Counted:
    curve: Curve
    weekly: bool
    cumulative: bool


def check_counts(counts: Column, days: Integers, lines: Integers, file: str) -> None:
    """A count that cannot be read would pass for a day without cases, so it is refused."""
    values = counts.values
    bad = (days > UNREADABLE) & (values != BLANK) & (np.abs(values) > limits.MOST_CASES_IN_A_ROW)
    if bad.any():
        fix = N_(
            'On line {line}, column "{column}" does not hold a whole number of cases. '
            "Mend it, or name another column with --count-column."
        )
        raise InputError(limits.FILE, file, fix.format(line=lines[bad][0], column=counts.heading))


def count_curve(
    dates: Column, counts: Column, kind: str | None, weeks: bool, span: Span, ledger: Ledger
) -> Counted:
    """`kind` is "new" or "cumulative" if the user said so; `weeks`, that the dates name weeks."""
    days, values = _usable(dates.values, counts.values, span, ledger)
    gaps = np.diff(np.unique(days))
    weekly = weeks or (len(gaps) >= 2 and np.median(gaps) == WEEK == gaps.min())
    cumulative = kind == "cumulative" if kind else _is_cumulative(counts, days, values, ledger)
    if not cumulative and len(gaps) >= 2 and gaps.min() > WEEK and not weeks:
        fix = N_("The counts are more than a week apart. Give daily or weekly counts.")
        raise InputError(limits.FILE, span.file, fix)
    # From here each row is dated by the last day that it covers. A total is as of its own date.
    ends = names_week_end(dates.heading) or (cumulative and not weeks)
    days = days + (WEEK - 1 if weekly and not ends else 0)
    if span.as_of is not None:
        late = days > span.as_of
        ledger.leave_out("after_as_of", late.sum())
        days, values = days[~late], values[~late]
    step = WEEK if weekly else 1
    first, length = span.of(
        np.concatenate([days, days - step + 1]), ledger, extend=not (weekly or cumulative)
    )
    if cumulative:
        days, totals = _one_total_a_day(days, values, span, ledger)
    else:
        days, totals = _running_totals(
            days, values, first + np.arange(step - 1, length, step), ledger
        )
    totals = _never_falling(totals, ledger)
    if not totals[-1]:
        raise span.no_cases(ledger)
    by_day = np.interp(first + np.arange(length), [first - 1, *days], [0, *totals])
    ledger.notes += _spreading_notes(days, totals, weekly, ends, cumulative)
    daily = np.diff(np.floor(by_day + 0.5).astype(np.int64), prepend=0)
    return Counted(Curve(first, daily), bool(weekly), cumulative)


def _usable(
    days: Integers, values: Integers, span: Span, ledger: Ledger
) -> tuple[Integers, Integers]:
    faults: dict[Reason, np.ndarray] = {
        "missing_date": days == BLANK,
        "impossible_date": days == UNREADABLE,
        "missing_count": values == BLANK,
        "outlying_date": span.outlying(np.where(values == BLANK, BLANK, days), ledger),
    }
    kept = np.ones(len(days), dtype=np.bool_)
    for reason, rows in faults.items():
        ledger.leave_out(reason, (rows & kept).sum())
        kept &= ~rows
    if lost := int(np.maximum(values[~kept], 0).sum()):
        note = N_("The rows that were left out for their dates have counts that add up to {cases}.")
        ledger.notes.append(note.format(cases=f"{lost:,}"))
    return days[kept], values[kept]


def _is_cumulative(counts: Column, days: Integers, values: Integers, ledger: Ledger) -> bool:
    if counts.role in (Role.NEW, Role.CUMULATIVE):
        return counts.role is Role.CUMULATIVE
    steps = np.diff(np.bincount(np.unique(days, return_inverse=True)[1], values))
    rising = steps.sum() > 0 and -steps[steps < 0].sum() <= 0.05 * steps.sum()
    if counts.role is Role.TOTAL and (rising or not steps.any()):
        return True
    if not rising or len(steps) < 6 or (steps > 0).sum() < 4:
        return False
    if np.diff(steps).min() >= -1 and steps[-1] > steps[0] + 1:
        # Ever faster growth has much the same rate under either reading, so a warning will do.
        note = N_(
            'Column "{column}" never falls, and was read as new cases. '
            "If it is a running total, give --counts cumulative."
        )
        ledger.notes.append(note.format(column=counts.heading))
        return False
    fix = N_(
        'Column "{column}" keeps rising, so it could hold new cases or a running total. '
        "Give --counts new or --counts cumulative."
    )
    raise InputError("--counts", None, fix.format(column=counts.heading))


def _one_total_a_day(
    days: Integers, values: Integers, span: Span, ledger: Ledger
) -> tuple[Integers, Integers]:
    distinct, rows, place = np.unique(days, return_index=True, return_inverse=True)
    if (differing := days[values != values[rows][place]]).size:
        fix = N_(
            "It has different running totals for {day}. Give one total for each date, "
            "or new cases, which are added up."
        )
        day = shown_day(differing.min(), span.calendar)
        raise InputError(limits.FILE, span.file, fix.format(day=day))
    ledger.leave_out("repeated_row", len(days) - len(distinct))
    return distinct, values[rows]


def _running_totals(
    days: Integers, values: Integers, expected: Integers, ledger: Ledger
) -> tuple[Integers, Integers]:
    distinct = np.unique(days)
    if len(distinct) < len(days):
        ledger.notes.append(N_("Rows with the same date were added together."))
    if absent := len(np.setdiff1d(expected[expected < distinct[-1]], distinct)):
        note = N_("Dates with no count are taken to have had no cases: {dates} of them.")
        ledger.notes.append(note.format(dates=f"{absent:,}"))
    every = np.union1d(expected, distinct)
    new = np.zeros(len(every), dtype=np.int64)
    np.add.at(new, np.searchsorted(every, days), values)
    return every, np.cumsum(new)


def _never_falling(totals: Integers, ledger: Ledger) -> Integers:
    """A correction takes back the latest cases before it."""
    revised = np.maximum(np.minimum.accumulate(totals[::-1])[::-1], 0)
    if (revised != totals).any():
        note = N_(
            "The total falls on {dates} of the dates. Each fall was taken for a correction, and "
            "removed from the days just before it."
        )
        ledger.notes.append(note.format(dates=int((np.diff(totals, prepend=0) < 0).sum())))
    return revised


def _spreading_notes(
    days: Integers, totals: Integers, weekly: bool, ends: bool, cumulative: bool
) -> list[str]:
    notes = []
    if weekly:
        notes.append(
            N_("Each week's cases were spread evenly over the seven days that end on its date.")
            if ends
            else N_("Each week's cases were spread evenly over the seven days from its date.")
        )
    elif cumulative and (np.diff(days) > 1).any():
        notes.append(N_("Where totals skip days, the rise was spread evenly over those days."))
    if cumulative and totals[0] > max(10, 3 * np.diff(totals[:8]).max(initial=0)):
        note = N_(
            "The totals begin at {cases}. Those cases have no dates and were put at the start, "
            "so the first weeks of Rt are not reliable."
        )
        notes.append(note.format(cases=f"{totals[0]:,}"))
    return notes
