"""The page in Chromium, as a planner uses it."""

import base64

import openpyxl
import pytest
from playwright.sync_api import expect

from ringfence.web import uploads
from tests.web.helpers import PATIENCE_SECONDS, line_list

PATIENCE = PATIENCE_SECONDS * 1000
expect.set_options(timeout=120_000)


@pytest.fixture
def open_tab(browser, address):
    """Opens the page. No tab may request anything from outside, or meet an error."""
    contexts, requests, faults = [], [], []

    def opened(**options):
        contexts.append(browser.new_context(**{"locale": "en-GB"} | options))
        page = contexts[-1].new_page()
        page.set_default_timeout(120_000)
        page.on("request", lambda request: requests.append(request.url))
        page.on("websocket", lambda socket: requests.append(socket.url.replace("ws", "http", 1)))
        page.on("pageerror", faults.append)
        page.on("console", lambda said: said.type == "error" and faults.append(said.text))
        page.goto(address)
        reaches(page, "compare")
        return page

    yield opened
    for context in contexts:
        context.close()
    assert [url for url in requests if not url.startswith((address, "data:"))] == []
    assert faults == []


def reaches(page, panel, state="done"):
    selector = f"body[aria-busy=false] #{panel}[data-state={state}]"
    page.wait_for_selector(selector, state="attached", timeout=PATIENCE)


def field(page, name):
    return page.locator(f"[name='{name}']")


def unfold(page, title):
    page.locator("summary", has_text=title).first.click()


def rows(page, panel="compare"):
    table = page.locator(f"#{panel} table").first
    return [row.split() for row in table.locator("tbody tr").all_inner_texts()]


def save(page, title, folder):
    with page.expect_download(timeout=PATIENCE) as waiting:
        page.get_by_role("link", name=title).click()
    path = folder / waiting.value.suggested_filename
    waiting.value.save_as(path)
    return path


def upload(page, name, file, content):
    field(page, name).set_input_files({"name": file, "mimeType": "text/csv", "buffer": content})


def test_change_a_value_see_the_command_lines_numbers_and_take_the_brief(open_tab, cli, tmp_path):
    page = open_tab()
    before = rows(page)
    page.get_by_label("R0", exact=True).fill("3")
    # Saved at once, the file must already hold what was typed.
    assert "\nr0 = 3\n" in save(page, "Save the scenario", tmp_path).read_text("utf-8")
    reaches(page, "compare")
    assert rows(page) != before
    images = page.locator("#compare img")
    expect(images).to_have_count(3)
    page.wait_for_function("() => [...document.images].every(each => each.naturalWidth > 0)")

    printed = cli("compare", "scenario.toml", "--out", "run").stdout
    assert all(row in [line.split() for line in printed.splitlines()] for row in rows(page))
    table = save(page, "outcomes.csv", tmp_path)
    assert table.read_bytes() == (tmp_path / "run" / "outcomes.csv").read_bytes()

    page.get_by_role("tab", name="Brief").click()
    page.get_by_label("Issuing office").fill("Town Health Office")
    page.get_by_role("button", name="Write the brief").click()
    reaches(page, "brief")
    brief = save(page, "brief.html", tmp_path).read_text("utf-8")
    assert "Town Health Office" in brief
    assert "r0 = 3\n" in brief
    assert "Outcomes" in openpyxl.load_workbook(save(page, "brief.xlsx", tmp_path)).sheetnames

    page.get_by_label("R0", exact=True).fill("4")
    reaches(page, "brief", "idle")
    expect(page.locator("#brief .caution")).to_contain_text("Out of date")
    expect(page.get_by_role("link", name="brief.html")).to_be_disabled()


def test_enter_a_bad_value_and_recover(open_tab):
    page = open_tab()
    before, box = rows(page), page.get_by_label("R0", exact=True)
    # The warning is there in the same instant as the keystroke, before the server has heard.
    assert box.evaluate("""box => {
        box.value = "five";
        box.dispatchEvent(new Event("input", {bubbles: true}));
        return document.querySelector("#compare .typing").checkVisibility();
    }""")
    reaches(page, "compare", "blocked")
    expect(box).to_have_value("five")
    expect(box).to_have_attribute("aria-invalid", "true")
    expect(page.locator("[data-problem='disease.r0']")).to_contain_text('"five": Use a number')
    expect(page.locator("#compare .caution")).to_contain_text("Out of date")

    page.get_by_role("button", name="日本語").click()
    expect(page.locator("#compare .caution")).to_contain_text("最新ではありません")
    expect(box).to_have_value("five")
    box.fill("５")
    reaches(page, "compare")
    expect(page.locator("#compare .caution")).to_be_hidden()
    expect(page.locator("#compare th").first).to_have_text("対応策")
    assert [row[:3] for row in rows(page)] == [row[:3] for row in before]


def test_upload_a_shift_jis_case_file_and_correct_its_reading(open_tab, tmp_path):
    page = open_tab(locale="ja-JP", viewport={"width": 768, "height": 1024})
    page.get_by_role("tab", name="症例ファイル").click()
    upload(page, "estimate.file", "症例.csv", line_list())
    reaches(page, "estimate")
    answer = page.locator("#estimate-answer")
    expect(answer).to_contain_text("症例.csvを40行のラインリストとして読み取りました。")
    expect(answer.locator("tr", has_text="--date-column")).to_contain_text("発症日")
    unfold(page, "ファイルの読み取り方を修正する")
    field(page, "estimate.date_column").select_option("報告日")
    expect(answer.locator("tr", has_text="--date-column")).not_to_contain_text("発症日")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    (tmp_path / "big.csv").write_bytes(b"x" * (uploads.MOST_BYTES + 1))
    field(page, "estimate.file").set_input_files(tmp_path / "big.csv")
    expect(page.locator("[data-problem='estimate.file']")).to_contain_text("20 MB")
    expect(answer).to_be_empty()


def test_tabs_share_nothing_and_a_long_job_can_be_cancelled(open_tab):
    busy, other = open_tab(), open_tab()
    busy.get_by_role("tab", name="Unknowns").click()
    field(busy, "name").fill("Busy")
    field(busy, "sensitivity.samples").fill("10,000")
    unfold(busy, "Simulation")
    field(busy, "run.replicates_per_draw").fill("4000")
    busy.get_by_role("button", name="Rank the unknowns").click()
    reaches(busy, "sensitivity", "running")

    field(other, "disease.r0").fill("4")
    expect(other.locator("#compare-answer")).to_contain_text("R0 4.0")
    expect(other.locator("#compare h3")).to_have_text("Town")
    expect(field(busy, "disease.r0")).to_have_value("5")
    expect(busy.get_by_role("progressbar")).to_be_visible()
    busy.get_by_role("button", name="Cancel").click()
    expect(busy.locator("#sensitivity .message")).to_have_text("Cancelled.")


def test_names_stay_text(open_tab):
    page, name = open_tab(), "<script>$x$=1+1[bold]</script>"
    field(page, "name").fill(name)
    unfold(page, "Policies")
    page.get_by_label("Name of a new policy").fill(name)
    page.get_by_role("button", name="Add the policy").click()
    reaches(page, "compare")
    expect(page.locator("#compare h3")).to_have_text(name)
    assert rows(page)[-1][0] == name
    assert name in page.locator("aside summary").all_inner_texts()
    assert page.locator("#page script").count() == 0
    source = page.locator("#compare img").first.get_attribute("src")
    assert b"&lt;script&gt;$x$=1+1[bold]" in base64.b64decode(source.partition(",")[2])


def test_it_works_by_keyboard(open_tab):
    page = open_tab()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowRight")
    expect(page.get_by_role("tab", name="Four models")).to_be_focused()
    page.keyboard.press("Tab")
    expect(page.get_by_role("button", name="Ask the four models")).to_be_focused()

    # A switch redraws the form, and must keep the focus.
    for title in ("policies", "policies.ring"):
        page.locator(f"[id='group:{title}:title']").press("Enter")
    field(page, "policies.ring.campaign").press("Space")
    expect(field(page, "policies.ring.campaign.uptake")).to_have_value("0.9")
    expect(field(page, "policies.ring.campaign")).to_be_focused()
    unnamed = "[...document.querySelectorAll('input, select')].filter(e => !e.labels.length).length"
    assert page.evaluate(unnamed) == 0
