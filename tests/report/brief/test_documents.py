"""The files themselves: printed, offline, in Japanese, and with awkward names."""

import io
import re
from html import unescape

import openpyxl
import pytest

import ringfence
from ringfence.report.brief import page
from ringfence.report.figures import render
from ringfence.report.folder import to_csv

SCRIPT = "<script>document.title='run'</script>"
NAMES = [SCRIPT, "=1+1", "[bold]", "$x$"]
BOTH = {"tracing": {"visits_per_day": 51}, "campaign": {"doses_per_day": 1500}}


@pytest.fixture(scope="module")
def awkward(town):
    short = ["<b>x</b>", *NAMES[1:]]
    scenario = town({"name": SCRIPT, "policies": dict.fromkeys(short, BOTH), "run.replicates": 8})
    return ringfence.brief(scenario, issuer=SCRIPT, next_update="<r>&</r>")


@pytest.fixture(scope="module")
def crowded(town, brief):
    """Twenty tied policies with every lever, and the longest names that are allowed."""
    levers = BOTH | {"isolation": {"beds": 90}, "distancing": {"stay_home_share": 0.1}}
    policies = {f"{n:02}" + "対応策Wa " * 33: levers for n in range(20)}
    scenario = town({"name": "題" * 200, "policies": policies, "run.replicates": 4})
    return ringfence.brief(scenario, issuer="課" * 200, next_update="W" * 200, previous=brief)


@pytest.fixture
def tab(browser):
    opened = browser.new_page()
    yield opened
    opened.close()


def cells(brief):
    book = openpyxl.load_workbook(io.BytesIO(brief.workbook()))
    return book, [c for sheet in book for row in sheet.iter_rows() for c in row if c.value]


def test_names_stay_text_in_the_workbook_csv_terminal_and_figures(awkward):
    _book, filled = cells(awkward)
    assert {cell.data_type for cell in filled} == {"s", "n"}
    assert {*NAMES, "<r>&</r> "} <= {cell.value for cell in filled}
    assert "network,'=1+1," in to_csv(awkward.table()).decode()
    assert all(name in str(awkward) for name in NAMES)
    texts = re.findall(r">([^<]+)</text>", render(awkward.plot(), "svg").decode())
    assert {"<b>x</b>", *NAMES[1:]} <= set(map(unescape, texts))


def test_the_brief_runs_and_requests_nothing(awkward, tab, tmp_path):
    # Without its security policy, so that the policy cannot hide a failure to escape.
    text, removed = re.subn(
        r'<meta http-equiv="Content-Security[^>]*>', "", awkward.html().decode()
    )
    assert removed == 1
    (file := tmp_path / "brief.html").write_text(text, "utf-8")
    requested = []
    tab.on("request", lambda request: requested.append(request.url))
    tab.goto(file.as_uri(), wait_until="networkidle")
    assert requested == [file.as_uri()]
    assert tab.title() == SCRIPT
    assert tab.locator("script, b, a, img").count() == 0
    assert all(name in tab.inner_text("#decision") for name in NAMES)
    assert set(NAMES[1:]) <= set(tab.locator("#results svg text").all_text_contents())


@pytest.mark.parametrize("lang", ["en", "ja"])
@pytest.mark.parametrize("which", ["brief", "outbreak", "crowded"])
def test_the_decision_fits_one_sheet(which, lang, request, tab, monkeypatch):
    monkeypatch.setattr(page, "_sections", lambda facts: [])
    tab.set_content(ringfence.brief(request.getfixturevalue(which), lang=lang).html().decode())
    tab.add_style_tag(content="section:not(#decision) { display: none }")
    assert len(re.findall(rb"/Type /Page\b", tab.pdf(prefer_css_page_size=True))) == 1
    size = tab.eval_on_selector("#decision", "page => parseFloat(page.style.fontSize)")
    assert size >= (5.5 if which == "crowded" else 9)


def test_the_workbook_holds_the_results_as_numbers(brief):
    book, _filled = cells(brief)
    rows = {row[:3]: row[3:] for row in book["Outcomes"].iter_rows(min_row=2, values_only=True)}
    results = brief.to_dict()["comparison"]["results"]
    for result in results[:3]:
        cases = result["outputs"]["cases"]
        mean, se, _low, median, _high, bounds = rows["network", result["policy"], "Cases"]
        assert (mean, se, median) == pytest.approx((cases["mean"], cases["se"], cases["median"]))
        assert bool(bounds) == cases["lower_bound"]
    assert results[0]["outputs"]["cases"]["lower_bound"]


def test_assumptions_carry_their_sources(brief, outbreak):
    rows = {row[0]: row[2:4] for row in cells(brief)[0]["Assumptions"].iter_rows(values_only=True)}
    assert rows["household_attack_rate"] == ("0.7", "Heiner et al. 1971")
    assert rows["size"] == ("10,000 people", "Set in this scenario")
    assert rows["tracing.household_delay_days"] == ("1 day", "Porco et al. 2004")
    rows = {row[0]: row[3] for row in cells(outbreak)[0]["Assumptions"].iter_rows(values_only=True)}
    assert rows["initial_cases"] == "Fitted to the cases"


@pytest.mark.parametrize("which", ["brief", "outbreak"])
def test_the_japanese_brief_has_no_english_sentence_even_in_its_figures(which, request):
    japanese = ringfence.brief(request.getfixturevalue(which), lang="ja")
    text = re.sub(r"<(style|pre)\b.*?</\1>", "", japanese.html().decode(), flags=re.S)
    assert "封じ込め確率</text>" in text
    assert "SIM-0" not in text  # No row of the case file.
    pieces = re.findall(r">([^<]+)<", text) + [str(cell.value) for cell in cells(japanese)[1]]
    english = re.compile(
        r"\b(the|of|and|is|are|with|for|cases|days)\b(?<![-_.]cases)(?<![_.]days) "
    )
    prose = [each for each in pieces if not each.startswith("ringfence ") and " = " not in each]
    assert [each for each in prose if english.search(each)] == []
