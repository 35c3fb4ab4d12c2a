"""What a form is made of, and how typed text becomes a value. Text is in the current language."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from ringfence.errors import InputError
from ringfence.i18n import _, localize
from ringfence.settings import UNLIMITED, parse_value

#: Keys into a scenario's plain data. Items of a list are numbered from 1, as in `--set`.
Path = tuple[str | int, ...]
Kind = Literal["count", "number", "text", "choice", "switch", "file", "button"]

#: A switch that is on.
ON = "on"
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")


@dataclass(frozen=True)
class Control:
    """One input or button. `key` is what files, flags and messages call it."""

    path: Path
    kind: Kind
    label: str
    help: str = ""
    unit: str = ""
    key: str = ""
    #: Each choice's value and label.
    choices: tuple[tuple[str, str], ...] = ()

    @property
    def name(self) -> str:
        return name_of(self.path)


@dataclass(frozen=True)
class Group:
    """Controls under a title: a `fold` opens and shuts, a `row` sets them side by side."""

    path: Path
    title: str
    items: tuple["Control | Group", ...]
    style: Literal["fold", "box", "row"] = "fold"
    help: str = ""
    key: str = ""

    @property
    def name(self) -> str:
        return name_of(self.path)


Item = Control | Group


def name_of(path: Path) -> str:
    """The same name as an `InputError` gives the field."""
    return ".".join(map(str, path))


def controls_in(items: Iterable[Item]) -> Iterator[Control]:
    for item in items:
        if isinstance(item, Group):
            yield from controls_in(item.items)
        else:
            yield item


def read(control: Control, text: str) -> Any:
    """The value that was meant, or None if there is none. Whoever takes it checks it."""
    if control.kind == "switch":
        return text == ON
    if not text.strip():
        return None
    if control.kind in ("text", "choice"):
        return text
    # A Japanese keyboard types full-width digits.
    text = unicodedata.normalize("NFKC", text).strip()
    if text == _("unlimited"):
        return UNLIMITED
    # Only in a whole number is a comma certain not to be a decimal point.
    if control.kind == "count" and _THOUSANDS.fullmatch(text):
        text = text.replace(",", "")
    return parse_value(text)


def written(control: Control, value: Any) -> str:
    """The text that `read` takes back to this value."""
    if control.kind == "switch":
        return "" if value is None or value is False else ON
    if value is None:
        return ""
    if control.kind == "count":
        return _("unlimited") if value == UNLIMITED else f"{value:,}"
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def explained(error: InputError) -> str:
    """The field, the value and what would work, a line for each problem."""
    problems = (error, *error.others)
    return "\n".join(str(InputError(_(e.field), e.value, _fix(e.fix))) for e in problems)


def _fix(english: str) -> str:
    """This one sentence is put before another template, so the two are translated apart."""
    before, unknown, rest = english.partition("Unknown key. ")
    return f"{_('Unknown key.')} {localize(rest)}" if unknown and not before else localize(english)
