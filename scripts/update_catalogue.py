"""Bring the Japanese catalogue into step with the source, and list what awaits translation.

    python scripts/update_catalogue.py

Messages are sorted and carry no locations or dates, so the file changes only when they do.
The web page keeps its own messages in web.po.
"""

import io
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

PACKAGE = Path(__file__).resolve().parent.parent / "src" / "ringfence"
CATALOGUE = PACKAGE / "locale" / "ja" / "LC_MESSAGES" / "ringfence.po"
HEADER = r"""# Japanese for ringfence, written by a language model. Core terms: docs/brief.md
# After changing a message, run: python scripts/update_catalogue.py
msgid ""
msgstr ""
"Language: ja\n"
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=utf-8\n"
"Content-Transfer-Encoding: 8bit\n"

"""
#: Errors join these two messages before they are translated.
JOINED = (
    'Unknown key. Did you mean "{name}"? The choices are: {names}.',
    "Unknown key. The choices are: {names}.",
)


def messages(package: Path = PACKAGE) -> list[str]:
    """Every text marked with `_` or `N_` outside the web page."""
    methods = [("web/**", "ignore"), ("**.py", "python")]
    found = extract_from_dir(package, methods, keywords={"_": None, "N_": None})
    return sorted({str(message) for _file, _line, message, *_rest in found}.union(JOINED))


def translations(path: Path = CATALOGUE) -> dict[str, str]:
    with path.open("rb") as file:
        return {str(each.id): str(each.string or "") for each in read_po(file) if each.id}


def catalogue_text(wanted: list[str], known: dict[str, str]) -> str:
    catalogue = Catalog(locale="ja")
    for message in wanted:
        # Babel takes "95% of" for a printf field; placeholders are checked by the tests instead.
        catalogue.add(message, known.get(message, "")).flags.clear()
    file = io.BytesIO()
    write_po(file, catalogue, width=0, omit_header=True)
    return HEADER + file.getvalue().decode().rstrip() + "\n"


def main() -> None:
    wanted, known = messages(), translations()
    CATALOGUE.write_text(catalogue_text(wanted, known), encoding="utf-8", newline="\n")
    for message in sorted(known.keys() - set(wanted)):
        print(f"dropped: {message!r} = {known[message]!r}")
    missing = [message for message in wanted if not known.get(message)]
    for message in missing:
        print(f"to translate: {message!r}")
    print(f"{len(wanted):,} messages, {len(missing):,} to translate")


if __name__ == "__main__":
    main()
