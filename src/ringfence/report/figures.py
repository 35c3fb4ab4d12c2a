"""The look of every figure, and its way to a file. Pyplot's global state is never used."""

import io
import threading
import warnings
from functools import cache
from typing import Any, Literal

import matplotlib
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, NullFormatter

#: Okabe and Ito's colours. Each comes with its own dashes and marker, for greyscale.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#777777")
DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 3)), (0, (2, 3)))
MARKERS = "osD^vPX*"
_JAPANESE_FONTS = ("Noto Sans CJK JP", "Hiragino Sans", "Yu Gothic", "Meiryo", "IPAexGothic")
_drawing = threading.Lock()


def new_figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (8, 4.5), **options: Any
) -> tuple[Figure, list[Axes]]:
    """A figure and its axes, row by row."""
    figure = Figure(figsize=size, layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for each in axes:
        each.spines[["top", "right"]].set_visible(False)
        each.grid(color="#e8e8e8", linewidth=0.6)
        each.set_axisbelow(True)
        each.tick_params(labelsize=9)
    return figure, axes


def line_style(number: int) -> dict[str, Any]:
    return {"color": COLOURS[number % len(COLOURS)], "linestyle": DASHES[number % len(DASHES)]}


def plain(text: str, longest: int = 48) -> str:
    """A user's text as a label: never mathematics, never hidden from a legend, never endless."""
    text = text if len(text) <= longest else text[: longest - 1] + "…"
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def count_ticks(axis: Axis) -> None:
    """Tick labels such as 1,000 and 0.5, on a linear or a logarithmic axis."""
    axis.set_major_formatter(FuncFormatter(lambda value, _position: f"{value:,.10g}"))
    axis.set_minor_formatter(NullFormatter())


def with_fonts(figure: Figure) -> Figure:
    """Let every label fall back on an installed Japanese font."""
    for text in figure.findobj(Text):
        text.set_fontfamily(_fonts())
    return figure


def render(figure: Figure, kind: Literal["png", "svg"]) -> bytes:
    """The figure as a file. In SVG text stays text, so that the browser supplies its glyphs."""
    file = io.BytesIO()
    options: Any = {"svg.fonttype": "none", "svg.hashsalt": "ringfence"}
    metadata = dict.fromkeys(("Date", "Creator", "Format", "Type")) if kind == "svg" else None
    with _drawing, matplotlib.rc_context(options), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        with_fonts(figure).savefig(file, format=kind, dpi=130, metadata=metadata)
    return file.getvalue()


@cache
def _fonts() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _JAPANESE_FONTS if name in installed), "sans-serif"]
