"""What a column's heading says that it holds, and which row holds the headings."""

import re
from collections.abc import Sequence
from enum import Enum, auto

from ringfence.surveillance.cells import is_blank, read_count, squash, tidy
from ringfence.surveillance.dates import is_calendar_date, read_date


class Role(Enum):
    ONSET = auto()
    REPORT = auto()
    CONFIRMATION = auto()
    SAMPLE = auto()
    ADMISSION = auto()
    ENTRY = auto()
    DATE = auto()
    WEEK = auto()
    #: A year or a month by itself, which makes a column of days or weeks start again from 1.
    PERIOD = auto()
    NEW = auto()
    CUMULATIVE = auto()
    TOTAL = auto()
    COUNT = auto()
    STATUS = auto()
    ID = auto()
    #: Known to be something else, such as a date of birth or a count of deaths.
    OTHER = auto()


#: Dates by which a case was known, the best first.
REPORTS = (Role.REPORT, Role.CONFIRMATION, Role.SAMPLE, Role.ADMISSION, Role.ENTRY)
DATES = (Role.ONSET, *REPORTS, Role.DATE, Role.WEEK)
COUNTS = (Role.NEW, Role.COUNT, Role.TOTAL, Role.CUMULATIVE)

_CASES = (
    "cases|casos|casecount|count(?!r|y)|inciden|infected|confirme|confirmad|probable|suspect|positi"
    "|^(nouveaux|nombrede|total)?cas$|falle|件数|者数|人数|例数"
)
_WEEK = "week|semaine|semana|woche|週"
_WHEN = "date|day|week|time|fecha|data|dt|jour|^d|(on|at)$|日"
_NEVER = (
    "birth|^dob$|naissance|death|dead|died|deces|killed|outcome|recover|discharg|vaccin|modif"
    "|updat|expos|contact|travel|burial|isolat|^age|age$|ageyears|avg|average|mean|rolling|rate$"
    "|per100|percent|permillion|population|tests|tested|delay|daysto|daysfrom|onsetto|duration"
    "|smooth|secondary|symptomatic|weekday|dayofweek|生年|死|退院|年齢|年代|検査(実施)?[件人]数|平均"
)
# The first that matches a heading, reduced to its letters and digits, gives its role.
_VOCABULARY = [
    (role, re.compile(pattern))
    for role, pattern in (
        (Role.OTHER, _NEVER),
        (Role.OTHER, "^(dateof|date)?infection(date)?$"),
        (Role.PERIOD, "^(epi|iso|mmwr)?(year|month|annee|mois|年|月)$"),
        (
            Role.ID,
            "^(case|patient|record|visual|unique|epid?|cas)(id|uid|no|nr|num|number|identifier)$"
            "|^(id|uid|no|nr|identifier|case|epid|番号|症例番号|患者番号|通し番号)$",
        ),
        (
            Role.STATUS,
            "^(final|epi|current)?(case|cas)?(status|statut|class|classification|def|definition)"
            "(finale?|ducas)?$|^(区分|分類|判定)$",
        ),
        (Role.CUMULATIVE, "cumul|^cum|cum$|acumul|runningtotal|todate$|累計|累積"),
        (Role.NEW, f"^(new|daily|weekly|nouveaux|nuevos|新規).*({_CASES})|({_CASES}).*new$|^new$"),
        (Role.TOTAL, f"^(total|合計)$|total.*({_CASES})|({_CASES}).*total"),
        (Role.COUNT, f"^(?!.*(date|fecha|日$)).*({_CASES})|^(n|i|freq|frequency|value)$"),
        (Role.ONSET, "onset|symptom|sintoma|debut|illness|erkrank|発症|発病"),
        (Role.REPORT, "report|notif|declar|rapport|melde|announc|公表|報告|届出|発表"),
        (Role.CONFIRMATION, "confirm|diagnos|result|positi|確定|診断|判明"),
        (Role.SAMPLE, "sampl|specimen|swab|test|prelev|muestra|採取|検査"),
        (Role.ADMISSION, f"(?=.*({_WHEN})).*(hosp|admi[st]|入院)"),
        (Role.ENTRY, "entry|entered|saisie|登録|入力"),
        (Role.WEEK, _WEEK),
        (Role.DATE, "date|^days?(no|number)?$|^(t|time|jour|dia|tag|data)$|fecha|datum|日付|日$"),
    )
]
_MOST_TITLE_ROWS = 50


def role_of(heading: str) -> Role | None:
    word = squash(heading[:200])
    return next((role for role, words in _VOCABULARY if words.search(word)), None)


def names_weeks(heading: str) -> bool:
    return bool(re.search(_WEEK, squash(heading)))


def names_only_cases(heading: str) -> bool:
    """Whether it can only mean a count of cases, as "new cases" does and "room count" does not."""
    qualifiers = "n|no|num|number|of|new|daily|weekly|total|cum|cumulative|confirmed|reported"
    nouns = "cases|cas|casos|(case)?counts?|incidence|n|freq|frequency|new|cumulative|.*[件者人]数"
    return bool(re.fullmatch(f"({qualifiers}){{0,4}}({nouns})({qualifiers})?", squash(heading)))


def names_week_end(heading: str) -> bool:
    return bool(re.search("end|fin|週末", squash(heading)))


def is_tag_row(cells: Sequence[str]) -> bool:
    """Whether this is a row of Humanitarian Exchange Language tags, such as #date+reported."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    return all(re.fullmatch(r"#[a-z]\w*( ?\+\w+)*", cell, re.IGNORECASE) for cell in filled)


def heading_row(rows: Sequence[Sequence[str]]) -> int | None:
    """Which of the first rows holds the headings, below any titles; None if none does."""
    last_dated: dict[int, int] = {}
    for number, row in enumerate(rows):
        last_dated |= {column: number for column, cell in enumerate(row) if read_date(cell) >= 0}
    merits = {}
    data_above = 0
    for number, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        filled = {column: cell for column, cell in enumerate(row) if not is_blank(tidy(cell))}
        numbers = sum(read_count(cell) >= 0 for cell in filled.values())
        if any(map(is_calendar_date, filled.values())) or 2 * numbers >= max(1, len(filled)):
            data_above += 1
            continue
        over_dates = [cell for n, cell in filled.items() if last_dated.get(n, -1) > number]
        named = any(role_of(cell) in DATES for cell in over_dates)
        if over_dates and data_above <= (5 if named else 1):
            known = sum(role_of(cell) is not None for cell in filled.values())
            merits[number] = (
                len(filled) > 1,
                named,
                len(filled),
                -data_above,
                not is_tag_row(row),
                known,
            )
    return max(merits, key=lambda number: (merits[number], number), default=None)
