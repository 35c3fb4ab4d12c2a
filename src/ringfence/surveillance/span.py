"""The days that an outbreak covers."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ringfence.errors import InputError
from ringfence.i18n import N_
from ringfence.surveillance import limits
from ringfence.surveillance.cases import Ledger, shown_day
from ringfence.surveillance.cells import UNREADABLE
from ringfence.surveillance.dates import Integers

#: No chain of transmission of these diseases is silent for so long; a mistyped year is.
_SILENT_DAYS = 180
_STRAY_SHARE = 0.2


@dataclass(frozen=True)
class Span:
    file: str
    calendar: bool
    as_of: int | None

    def outlying(self, days: Integers, ledger: Ledger) -> NDArray[np.bool_]:
        """The few dates that a long silence parts from the rest."""
        distinct, rows = np.unique(days[days > UNREADABLE], return_counts=True)
        stretch = np.cumsum(np.diff(distinct, prepend=distinct[:1]) > _SILENT_DAYS)
        sizes = np.bincount(stretch, rows)
        stray = distinct[sizes[stretch] < _STRAY_SHARE * sizes.max(initial=0)]
        if len(stray):
            note = N_(
                "Dates more than {days} days apart from the rest were taken for mistakes (the "
                "earliest is {first} and the latest {last}). If they are a separate outbreak, "
                "put them in a file of their own."
            )
            first, last = shown_day(stray[0], self.calendar), shown_day(stray[-1], self.calendar)
            ledger.notes.append(note.format(days=_SILENT_DAYS, first=first, last=last))
        return np.isin(days, stray)

    def of(self, days: Integers, ledger: Ledger, *, extend: bool = True) -> tuple[int, int]:
        """The first day, and the number of days from it to today."""
        if not len(days):
            raise self.no_cases(ledger)
        first, last = int(days.min()), int(days.max())
        today = self.as_of if extend and self.as_of is not None else last
        if today - first >= limits.MOST_DAYS:
            fix = N_(
                "The dates run from {first} to {last}; the limit is {days} days. "
                "Check their years, or give one outbreak at a time."
            )
            ends = {
                "first": shown_day(first, self.calendar),
                "last": shown_day(today, self.calendar),
            }
            raise InputError(
                limits.FILE, self.file, fix.format(days=f"{limits.MOST_DAYS:,}", **ends)
            )
        if today > last and "after_as_of" not in ledger.excluded:
            note = N_("The file ends on {last}. The days since are taken to have had no cases.")
            ledger.notes.append(note.format(last=shown_day(last, self.calendar)))
        return first, today - first + 1

    def no_cases(self, ledger: Ledger) -> InputError:
        if self.as_of is not None and "after_as_of" in ledger.excluded:
            fix = N_("No case was known by then. Give a later date.")
            return InputError("--as-of", shown_day(self.as_of, self.calendar), fix)
        fix = N_(
            "It holds no case with a usable date. Check the file, or name its columns with "
            "--date-column, --count-column and --status-column."
        )
        return InputError(limits.FILE, self.file, fix)
