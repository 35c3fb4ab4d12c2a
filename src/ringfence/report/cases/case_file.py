"""How a case file was read, in words."""

from collections.abc import Mapping

from ringfence.i18n import N_, _
from ringfence.report.blocks import Block, Heading, Paragraph, Table
from ringfence.surveillance.cases import Day, Reading, Reason

_LAYOUTS = {
    "line_list": N_("{file} was read as a line list of {rows:,} rows."),
    "daily": N_("{file} was read as {rows:,} rows of daily counts."),
    "weekly": N_("{file} was read as {rows:,} rows of weekly counts."),
}
_DATES = {
    "onset": N_("Date of onset"),
    "report": N_("Date of report"),
    "unstated": N_("Date, taken for onset"),
}
_ORDERS = {"dmy": N_("day first"), "mdy": N_("month first"), "ymd": N_("year first")}
_COUNTS = {"new": N_("new cases"), "cumulative": N_("running totals")}
_REASONS: dict[Reason, str] = {
    "not_a_case": N_("Not a case"),
    "after_as_of": N_("Not yet known on the as-of date"),
    "repeated_id": N_("Repeats another row's id"),
    "missing_date": N_("No date"),
    "impossible_date": N_("Date is impossible or unreadable"),
    "outlying_date": N_("Date is far from all the others"),
    "onset_after_report": N_("Onset is after the report"),
    "missing_count": N_("No count"),
    "repeated_row": N_("Repeats another row's total"),
}


def between(low: object, high: object) -> str:
    return _("{low} to {high}").format(low=low, high=high)


def day_text(day: Day) -> str:
    return _("day {number}").format(number=day) if isinstance(day, int) else day.isoformat()


def period_text(start: Day, end: Day) -> str:
    if isinstance(start, int):
        return _("days {start} to {end}").format(start=start, end=end)
    return between(start, end)


def faults_warning(reading: Reading, excluded: Mapping[Reason, int]) -> str:
    """A sentence to put near the answer if rows that may be cases were left out; otherwise ""."""
    faulty = sum(rows for why, rows in excluded.items() if why not in ("not_a_case", "after_as_of"))
    text = _("Rows left out for faults: {faulty:,} of {rows:,}. The reasons are below.")
    return text.format(faulty=faulty, rows=reading.rows) if faulty else ""


def reading_blocks(reading: Reading, excluded: Mapping[Reason, int]) -> list[Block]:
    """What was chosen, with the flag that changes it, and the rows left out."""
    chosen = [
        (_("Sheet"), reading.sheet, "--sheet"),
        (_(_DATES[reading.basis]), reading.date_column, "--date-column"),
        (_("Date of report"), reading.report_column, "--report-column"),
        (
            _("Order of dates"),
            reading.date_order and _(_ORDERS[reading.date_order]),
            "--date-order",
        ),
        (_("Counts"), reading.count_column, "--count-column"),
        (_("Kind of counts"), reading.counts and _(_COUNTS[reading.counts]), "--counts"),
        (_("Status"), reading.status_column, "--status-column"),
        (_("Id"), reading.id_column, "--id-column"),
    ]
    rows = [(what, choice, flag) for what, choice, flag in chosen if choice]
    blocks: list[Block] = [
        Heading(_("How the file was read")),
        Paragraph(_(_LAYOUTS[reading.layout]).format(file=reading.file, rows=reading.rows)),
        Table([_("For"), _("Chosen"), _("To change it")], rows, text_columns=3),
    ]
    if not excluded:
        return [*blocks, Paragraph(_("No row was left out."))]
    counted = [
        [_(text), f"{excluded[each]:,}"] for each, text in _REASONS.items() if each in excluded
    ]
    return [*blocks, Table([_("Left out"), _("Rows")], counted)]
