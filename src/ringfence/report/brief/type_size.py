"""The size of type at which page one fits its sheet. The measures, in em, follow brief.css."""

import math

from rich.cells import cell_len

from ringfence.report.brief.decision import Decision

#: A4 inside its margins, in points. Some height is kept for fonts that set wider.
_WIDTH, _HEIGHT = 504, 745
_SIZES = [tenths / 10 for tenths in range(100, 39, -2)]


def type_size(page: Decision, lang: str) -> float:
    """The largest size in points, up to ten, at which the page is expected to fit."""
    leading = 1.5 if lang == "ja" else 1.42
    fits = (size for size in _SIZES if size * _height(page, _WIDTH / size, leading) <= _HEIGHT)
    return next(fits, _SIZES[-1])


def _height(page: Decision, width: float, leading: float) -> float:
    def tall(text: str, size: float = 1, within: float = width, leading: float = leading) -> float:
        return math.ceil(size * _length(text) / within) * size * leading

    height = 6.5 + tall(page.title, 2.05, leading=1.12) + tall(page.basis)
    height += max(tall(each.text, within=(width - 16) / 2) for each in page.masthead)
    height += 1.9 + tall(page.headline, 1.4, width - 2.5, 1.21)
    height += sum(0.45 + tall(text, within=width - 2.5) for text in page.account)
    if page.resources:
        tile = width / 4 - 2
        height += 6.3 + tall(page.resources_title, 1.15, leading=1.2)
        height += max(tall(each.basis, 0.85, tile, 1.3) for each in page.resources)
    height += 0.9 + tall(page.least)
    height += 3.3 + max(tall(each.text, within=width / 2 - 2) for each in page.questions)
    if page.table:
        names = max(10, width - 36)
        height += 4.3 + sum(0.55 + tall(row[0], within=names) for row in page.table.rows)
    return height + sum(0.2 + tall(text, 0.88, width - 1) for text in page.caveats)


def _length(text: str) -> float:
    return sum(1 if cell_len(c) > 1 or c in "MW" else 0.7 if c.isupper() else 0.51 for c in text)
