"""The language of what people read.

Computation always speaks English, so that a saved result is the same in every language: below
the report layer, text is marked with `N_`, and `localize` translates it when it is shown. The
report layer translates directly with `_`. Both fill in values with `str.format` and named fields.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from string import Formatter

LANGUAGES = ("en", "ja")
CATALOGUES = Path(__file__).parent / "locale"

_language: ContextVar[str] = ContextVar("language", default="en")


@contextmanager
def language(code: str) -> Iterator[None]:
    """Speak this language inside the block, in this thread or task only."""
    token = _language.set(code)
    try:
        yield
    finally:
        _language.reset(token)


def current_language() -> str:
    return _language.get()


def N_(template: str) -> str:
    """Mark English text for the catalogue without translating it."""
    return template


def _(template: str) -> str:
    """The template in the current language."""
    return _catalogue(_language.get()).get(template, template)


def localize(english: str) -> str:
    """Translate text that was made from an `N_` template, keeping the values filled into it."""
    code = _language.get()
    if english in _catalogue(code):
        return _catalogue(code)[english]
    for pattern, translation in _patterns(code):
        if match := pattern.fullmatch(english):
            return translation.format(**match.groupdict())
    return english


@cache
def _catalogue(code: str) -> dict[str, str]:
    files = sorted((CATALOGUES / code / "LC_MESSAGES").glob("*.po"))
    if not files:
        return {}
    from babel.messages.pofile import read_po

    entries: dict[str, str] = {}
    for path in files:
        with path.open("rb") as file:
            entries |= {str(m.id): str(m.string) for m in read_po(file) if m.id and m.string}
    return entries


@cache
def _patterns(code: str) -> list[tuple[re.Pattern[str], str]]:
    """Each template with fields as a pattern, those with the most fixed text first."""
    found = []
    for template, translation in _catalogue(code).items():
        pattern, fixed, seen = "", 0, set()
        for literal, name, _spec, _conversion in Formatter().parse(template):
            pattern += re.escape(literal)
            fixed += len(literal)
            if name and name.isidentifier():
                pattern += f"(?P={name})" if name in seen else f"(?P<{name}>.+?)"
                seen.add(name)
        if seen:
            # The matched values are already formatted, so format specifications are dropped.
            plain = re.sub(r"\{(\w+)[:!][^}]*\}", r"{\1}", translation)
            found.append((fixed, re.compile(pattern, re.DOTALL), plain))
    return [(pattern, plain) for _fixed, pattern, plain in sorted(found, key=lambda f: -f[0])]
