"""A verb's result as the page shows it, and the files that can be taken from it."""

import base64
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from htmltools import tags

from ringfence.api.brief import brief
from ringfence.i18n import N_, _, current_language
from ringfence.report.blocks import Block, Heading, Paragraph, note_blocks, to_html
from ringfence.report.brief import Brief
from ringfence.report.compare.opinions import opinion_blocks
from ringfence.report.figures import render
from ringfence.report.folder import to_csv
from ringfence.report.result import Result
from ringfence.web.tasks import Task

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: What a screen reader is told of each figure. Those listed here are shown in this order.
_FIGURES = {
    "fit": N_("Chart of the fitted outbreaks against the case file"),
    "curves": N_("Chart of new cases a day under each policy"),
    "outcomes": N_("Chart of containment, deaths and doses under each policy"),
    "strain": N_("Chart of the strain on tracers, stock and beds over time"),
}
_ANY_FIGURE = N_("Chart of the result above")


@dataclass(frozen=True)
class Drawing:
    """An answer as HTML. The words come first, and each figure as it is drawn."""

    words: str
    figures: tuple[str, ...] = ()


class Answer:
    """`rough` gives the replicates so far and those wanted, if a sharper answer is to follow."""

    def __init__(self, result: Result[Any], rough: tuple[int, int] | None = None) -> None:
        self.result, self.rough = result, rough
        self._drawings: dict[str, Task[Drawing]] = {}

    def blocks(self) -> list[Block]:
        return self.result._blocks()

    def figures(self) -> dict[str, Callable[[], "Figure"]]:
        made = self.result._figures()
        return {name: made[name] for name in (*_FIGURES, *made) if name in made}

    def files(self) -> dict[str, Callable[[], bytes]]:
        """A maker for each download, by its file's name."""

        def csv(name: str) -> bytes:
            return to_csv(self.result.table(name))

        return {f"{name}.csv": partial(csv, name) for name in self.result._tables()}

    def drawing(self) -> Task[Drawing]:
        """The drawing in the current language, which is started if need be."""
        lang = current_language()
        if lang not in self._drawings or self._drawings[lang].cancelled:
            self._drawings[lang] = Task(self._draw, lang)
        return self._drawings[lang]

    def _draw(self) -> Iterator[Drawing]:
        words = to_html(self.blocks()).replace("<table>", '<div class="table"><table>')
        drawing = Drawing(words.replace("</table>", "</table></div>"))
        yield drawing
        for name, make in self.figures().items():
            # As an image, a figure shares neither ids nor styles with the page.
            source = "data:image/svg+xml;base64," + base64.b64encode(render(make(), "svg")).decode()
            image = tags.img(src=source, alt=_(_FIGURES.get(name, _ANY_FIGURE)))
            drawing = Drawing(drawing.words, (*drawing.figures, str(image)))
            yield drawing


class AnswerFirst(Answer):
    """A terminal is read from its last line, and a page from its first."""

    def blocks(self) -> list[Block]:
        return _answer_first(super().blocks())


def _answer_first(blocks: list[Block]) -> list[Block]:
    title, *rest = blocks
    lead = [each for each in rest if isinstance(each, Paragraph) and each.role == "answer"][:1]
    return [title, *lead, *(each for each in rest if each not in lead)]


class Opinions(Answer):
    """Only what the other models add, since the comparison has a view of its own."""

    def blocks(self) -> list[Block]:
        data = self.result._data
        _title, *opinions = opinion_blocks(data)
        return _answer_first([Heading(data.scenario["name"]), *opinions, *note_blocks(data.notes)])

    def figures(self) -> dict[str, Callable[[], "Figure"]]:
        return {"models": self.result._figures()["models"]}


class Briefed(Answer):
    """Page one of a brief, which follows the language of the page."""

    result: Brief

    def _worded(self) -> Brief:
        return brief(self.result, lang=current_language())

    def blocks(self) -> list[Block]:
        return self._worded()._blocks()

    def figures(self) -> dict[str, Callable[[], "Figure"]]:
        return {}

    def files(self) -> dict[str, Callable[[], bytes]]:
        return {
            "brief.html": lambda: self._worded().html(),
            "brief.xlsx": lambda: self._worded().workbook(),
            "result.json": lambda: self._worded()._data.model_dump_json().encode(),
        }
