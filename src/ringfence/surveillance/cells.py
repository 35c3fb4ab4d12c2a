"""What one cell says: nothing, a count, a case's status or its id. Each is read as an integer."""

import re
import unicodedata

BLANK, UNREADABLE = -(2**62), -(2**62) + 1
CASE, NOT_A_CASE, YES, NO = 1, 2, 3, 4

_BLANKS = frozenset(
    {"", "-", "--", "−", "–", "—", "ー", "―", ".", "..", "?", "na", "n/a", "#n/a", "n.a.", "<na>"}
    | {"nan", "nat", "null", "none", "nil", "nd", "unk", "unknown", "missing", "pending"}
    | {"not known", "inconnu", "不明", "調査中", "確認中", "非公表", "なし", "無症状"}
)
_WHOLE = re.compile(r"([+-]?\d{1,15})(?:[.,](?:0{1,2}|0{4,}))?")
_GROUPED = re.compile(r"([+-]?\d{1,3}(?:([., '’])\d{3})(?:\2\d{3}){0,3})(?:(?!\2)[.,]0+)?")
_ZERO_DECIMALS = re.compile(r"[+-]?(?:0|\d{4,15})(?=[.,]000$)")
_EXPONENT = re.compile(r"\d(?:[.,]\d{1,15})?e\+?[01]?\d")
_STATUSES = {
    NOT_A_CASE: re.compile(
        "discard|nota?case|noncas|nocase|pasuncas|omiterror|ruledout|exclu|duplicate|denotif|ecarte"
        "|descartad|取り?下|除外|削除|欠番"
    ),
    CASE: re.compile("confirm|probab|suspe[ci]|sospech|possible|確定|疑い|疑似"),
    NO: re.compile("negativ|negatif|陰性|^(no?|non|false|0)$"),
    YES: re.compile("positiv|positif|陽性|^(y|yes|oui|true|1|case)$"),
}


def tidy(cell: str) -> str:
    """The cell in lower case, with plain digits and single spaces."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("\ufeff", "").replace("\u200b", "")
    return " ".join(cell.split()).strip("'\"\0\x1a").removeprefix('="').casefold()


def squash(cell: str) -> str:
    """Only its letters and digits, without accents."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", cell.casefold()))
    return "".join(filter(str.isalnum, unicodedata.normalize("NFC", bare)))


def is_blank(tidied: str) -> bool:
    return tidied in _BLANKS


def read_count(cell: str) -> int:
    """A whole number. Since cases are whole, both 1,234 and 1.234 are in thousands."""
    text = tidy(cell)
    if text in _BLANKS:
        return BLANK
    text = text.replace("−", "-").removesuffix("人").removesuffix("件").removesuffix("例")
    if match := _WHOLE.fullmatch(text):
        return int(match[1])
    if match := _ZERO_DECIMALS.match(text):
        return int(match[0])
    if (match := _GROUPED.fullmatch(text)) and not text.startswith("0"):
        return int(match[1].replace(match[2], ""))
    if _EXPONENT.fullmatch(text):
        value = float(text.replace(",", "."))
        return int(value) if value.is_integer() and value < 1e15 else UNREADABLE
    return UNREADABLE


def read_status(cell: str) -> int:
    if is_blank(tidy(cell)):
        return BLANK
    word = squash(cell[:100])
    return next((code for code, words in _STATUSES.items() if words.search(word)), UNREADABLE)


def read_id(cell: str) -> int:
    """A hash, so that no id is kept."""
    plain = cell.isascii() and cell.replace("-", "").isalnum()  # as most are, and a million may be
    text = cell.lower() if plain else tidy(cell)
    return BLANK if text in _BLANKS else hash(text) >> 2
