"""The brief's tables as an Excel workbook. Text is always written as text, never as a formula."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

import xlsxwriter
from rich.cells import cell_len

from ringfence.i18n import _
from ringfence.report.blocks import Block, Heading, Table
from ringfence.report.brief import assumptions, evidence
from ringfence.report.brief.changes import change_blocks
from ringfence.report.brief.decision import decision_page
from ringfence.report.brief.facts import Facts, unbroken
from ringfence.report.brief.public import public_questions
from ringfence.report.cases.case_file import day_text
from ringfence.report.labels import CHANCES, outcome_label, series_label

Row = Sequence[str | float | None]
_WIDEST = 88
_PROSE_COLUMNS = (34, 34, 34, 34, 14, 14, 14)


def to_workbook(facts: Facts) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        created = facts.data.issued.replace(tzinfo=None)
        book.set_properties({"title": facts.scenario.name, "created": created})
        writer = _Writer(book)
        writer.prose(_("Decision"), decision_page(facts).blocks())
        writer.prose(_("Known and not known"), evidence.knowledge_blocks(facts))
        writer.prose(_("Changes"), change_blocks(facts))
        writer.figures(_("Outcomes"), *_outcomes(facts))
        writer.figures(_("Thresholds"), *_thresholds(facts))
        writer.figures(_("Weekly cases"), *_weeks(facts))
        writer.figures(_("Day by day"), *_daily(facts))
        writer.prose(_("Assumptions"), assumptions.assumption_blocks(facts))
        public = [[each.label, each.text] for each in public_questions(facts)]
        writer.figures(_("For the public"), [_("Question"), _("Answer")], public)
        lines = [*assumptions.commands(facts), "", *assumptions.scenario_text(facts).split("\n")]
        writer.lines(_("To reproduce"), [assumptions.provenance(facts), *lines])
    return file.getvalue()


def _outcomes(facts: Facts) -> tuple[Row, list[Row]]:
    columns = [_("Model"), _("Policy"), _("Outcome"), _("Mean"), _("Standard error")]
    columns += ["5%", _("Median"), "95%", _("Lower bounds")]
    labels = {"mean": _("Mean"), "q05": "5%", "median": _("Median"), "q95": "95%"}
    rows: list[Row] = []
    for result in facts.data.comparison.results:
        for name, each in (result.outputs or {}).items():
            if each:
                spread = [None] * 3 if name in CHANCES else [each.q05, each.median, each.q95]
                bounded = each.bounded or (("mean",) if each.lower_bound else ())
                bounds = _(", ").join(labels[which] for which in labels if which in bounded)
                figures = [each.mean, each.se, *spread, bounds]
                rows.append([result.model, result.policy, outcome_label(name), *figures])
    return columns, rows


def _thresholds(facts: Facts) -> tuple[Row, list[Row]]:
    columns = [_("Search"), _("Value"), outcome_label("contained"), "2.5%", "97.5%"]
    return [*columns, _("Runs"), _("Answer")], [
        [
            evidence.threshold_title(found),
            _("never") if point.value is None else point.value,
            *(point.achieved, point.low, point.high, point.replicates),
            "→" if point == found.answer else None,
        ]
        for found in (facts.data.need, facts.data.switch)
        if found
        for point in found.curve
    ]


def _weeks(facts: Facts) -> tuple[Row, list[Row]]:
    fit = facts.fit
    weeks = (*fit.weeks, *fit.forecast.weeks) if fit and fit.forecast else ()
    columns = [_("First day"), _("Last day"), _("In the file"), "5%", _("Median"), "95%"]
    return columns, [
        [
            *(day_text(week.date_start), day_text(week.date_end), week.observed),
            *(week.simulated.q05, week.simulated.median, week.simulated.q95),
        ]
        for week in weeks
    ]


def _daily(facts: Facts) -> tuple[Row, list[Row]]:
    columns = [_("Policy"), _("Outcome"), _("Day"), _("Mean"), "5%", _("Median"), "95%"]
    return columns, [
        [each.policy, series_label(name), day, *values]
        for each in facts.data.comparison.details
        if each.model == facts.model
        for name, band in each.daily.items()
        if any(band.mean)
        for day, values in enumerate(zip(band.mean, band.q05, band.median, band.q95, strict=True))
    ]


def _literal(text: str) -> str:
    """XlsxWriter takes text within <r> and </r> for its own XML, and would not escape it."""
    return text + " " if text.startswith("<r>") and text.endswith("</r>") else text


class _Writer:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._text = book.add_format({"text_wrap": True, "valign": "top"})
        self._bold = book.add_format({"text_wrap": True, "valign": "top", "bold": True})
        self._head = book.add_format({"bold": True, "bottom": 1, "bg_color": "#EEF4F8"})
        # Cells keep every digit for further sums, and show few.
        self._large = book.add_format({"num_format": "#,##0", "valign": "top"})
        self._medium = book.add_format({"num_format": "0.0", "valign": "top"})
        self._small = book.add_format({"num_format": "0.000", "valign": "top"})

    def figures(self, name: str, columns: Row, rows: Sequence[Row]) -> None:
        """One table, to sort and filter. A table with no rows gets no sheet."""
        if not rows:
            return
        sheet = self._book.add_worksheet(name)
        self._row(sheet, 0, columns, self._head)
        for number, row in enumerate(rows, start=1):
            self._row(sheet, number, row, self._text)
        for column, cells in enumerate(zip(columns, *rows, strict=True)):
            widest = max(cell_len(cell) for cell in set(cells) if isinstance(cell, str))
            sheet.set_column(column, column, min(max(widest + 3, 12), _WIDEST))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(rows), len(columns) - 1)

    def prose(self, name: str, blocks: Iterable[Block]) -> None:
        sheet, number = self._book.add_worksheet(name), 0
        sheet.hide_gridlines(2)
        for column, width in enumerate(_PROSE_COLUMNS):
            sheet.set_column(column, column, width)
        for block in blocks:
            if isinstance(block, Table):
                self._row(sheet, number, [unbroken(text) for text in block.columns], self._head)
                for row in block.rows:
                    number += 1
                    self._row(sheet, number, row, self._text)
                number += 2
                continue
            strong = isinstance(block, Heading) or block.role == "answer"
            style = self._bold if strong else self._text
            sheet.merge_range(number, 0, number, 3, "", style)
            sheet.write_string(number, 0, _literal(block.text), style)
            # Excel does not fit the height of merged cells to their text.
            lines = 1 + cell_len(block.text) // (sum(_PROSE_COLUMNS[:4]) - 10)
            sheet.set_row(number, 15 * lines + 6)
            number += 1

    def lines(self, name: str, lines: Iterable[str]) -> None:
        sheet = self._book.add_worksheet(name)
        for number, line in enumerate(lines):
            sheet.write_string(number, 0, _literal(line))

    def _row(self, sheet: Any, number: int, cells: Row, style: Any) -> None:
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                sheet.write_string(number, column, _literal(cell), style)
            elif cell is not None:
                whole = abs(cell) >= 100 or cell == int(cell)
                shown = self._large if whole else self._medium if abs(cell) >= 1 else self._small
                sheet.write_number(number, column, cell, shown)
