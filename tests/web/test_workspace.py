"""A tab's questions, answered by the real verbs."""

import gc
import json
import weakref

import pytest

import ringfence
from ringfence.surveillance.table import Upload
from ringfence.web import questions, uploads
from ringfence.web.answers import Answer
from ringfence.web.workspace import Workspace
from tests.web.helpers import TOWN, do, line_list, settled, town


@pytest.fixture
def space(monkeypatch):
    # Figures are slow to draw, and the browser's tests look at them.
    monkeypatch.setattr("ringfence.web.answers.render", lambda figure, kind: b"")
    made = Workspace(town())
    yield made
    made.close()


def answered(space, panel):
    do(space, "run", panel)
    found = settled(space).panels[panel]
    assert found.state == "done", found.status()
    return found.final.result


def test_provisional_answers_lead_to_the_result_of_the_whole_run():
    scenario = town({"run.replicates": 45})
    first, last = questions.comparison(scenario, {}).steps()
    assert (first.rough, first.result.scenario.run.replicates, last.rough) == ((20, 45), 20, None)
    assert last.result.to_dict() == ringfence.compare(scenario).to_dict()


@pytest.mark.parametrize(
    ("panel", "typed", "verb", "arguments"),
    [
        ("models", {}, "compare", {"model": "all"}),
        ("compare", {"finish": "2"}, "compare", {"finish": 2}),
        (
            "need",
            {"vary": "vaccine.stock", "measure": "cases_below", "limit": "50"},
            "need",
            {"policy": "ring", "vary": "vaccine.stock", "cases_below": 50},
        ),
        ("switch", {"limit": "0.5"}, "switch", {"policy": "both", "contained": 0.5}),
        ("sensitivity", {"samples": "12"}, "sensitivity", {"policy": "ring", "samples": 12}),
    ],
)
def test_each_view_gives_its_verbs_result(space, panel, typed, verb, arguments):
    for name, text in typed.items():
        do(space, "edit", f"{panel}.{name}", text)
    expected = getattr(ringfence, verb)(town(), **arguments)
    assert answered(space, panel).to_dict() == expected.to_dict()
    assert space.panels[panel].shown.drawing.figures


def test_bad_options_are_explained_beside_their_controls(space):
    do(space, "edit", "sensitivity.samples", "many")
    do(space, "edit", "need.measure", "deaths_below")
    do(space, "edit", "switch.policy", "ring")
    do(space, "run", "switch")
    problems = settled(space).problems()
    assert problems["sensitivity.samples"].startswith('samples = "many": Use a whole number')
    assert "cannot be empty" in problems["need.limit"]
    assert "no campaign" in problems["switch.policy"]
    assert space.panels["compare"].state == "done"


def test_nothing_is_downloaded_for_other_inputs_than_those_shown(space):
    assert settled(space).file("compare", "summary.csv")().startswith(b"model,policy")
    do(space, "edit", "disease.r0", "x")
    assert space.file("compare", "summary.csv") is None
    assert space.file("scenario", "scenario.toml") is None


def test_a_refused_scenario_file_leaves_the_form_as_it_was(space):
    do(space, "edit", "disease.r0", "4")
    do(space, "upload", "scenario.file", "plan.toml", TOWN.replace("size =", "sise =").encode())
    assert 'population.sise = 20000: Unknown key. Did you mean "size"?' in str(space.problems())
    do(space, "upload", "scenario.file", "plan.toml", b"#" * 1_000_001)
    assert "up to 1 MB" in space.problems()["scenario.file"]
    assert space.draft.scenario.disease.r0 == 4
    do(space, "upload", "scenario.file", "plan.toml", TOWN.encode())
    assert (space.draft.scenario, space.problems()) == (town(), {})


def test_a_case_file_is_estimated_fitted_and_then_forgotten(space):
    do(space, "edit", "uncertainty.disease.r0.uniform.2", "5")
    do(space, "upload", "estimate.file", "cases.csv", line_list(12))
    do(settled(space), "edit", "estimate.as_of", "2027-04-10")
    options = {"as_of": "2027-04-10"}
    file = Upload("cases.csv", line_list(12))
    expected = ringfence.estimate(file, disease="smallpox", **options)
    assert answered(space, "estimate").to_dict() == expected.to_dict()
    fit = answered(space, "today").to_dict()["fit"]
    assert (fit["as_of"], fit["reading"]["file"]) == ("2027-04-10", "cases.csv")

    held = weakref.ref(space.files["estimate.file"])
    do(space, "forget", "estimate.file")
    assert settled(space).panels["today"].shown is space.panels["estimate"].shown is None
    gc.collect()
    assert held() is None


def test_a_question_about_the_file_is_asked_beside_the_control_that_answers_it(space):
    rows = "\n".join(f"0{day}/0{month}/2027" for day in (3, 4) for month in (3, 4))
    do(space, "upload", "estimate.file", "cases.csv", f"onset\n{rows}".encode())
    assert "estimate.date_order" in settled(space).problems()
    do(space, "edit", "estimate.date_order", "dmy")
    assert settled(space).panels["estimate"].final.result.to_dict()["cases"] == 4
    do(space, "upload", "estimate.file", "other.csv", f"onset\n{rows}".encode())
    assert space.texts()["estimate.date_order"] == ""


def test_a_file_that_is_too_large_replaces_the_last_one_with_a_reason(space):
    do(space, "upload", "estimate.file", "cases.csv", line_list())
    do(space, "upload", "estimate.file", "big.csv", b"x" * (uploads.MOST_BYTES + 1))
    assert 'file = "big.csv"' in space.problems()["estimate.file"]
    assert (space.files, settled(space).panels["estimate"].shown) == ({}, None)


def test_a_brief_lists_what_changed_since_the_one_before(space):
    answered(space, "brief")
    earlier = space.file("brief", "result.json")()
    do(space, "upload", "brief.previous", "notes.json", b"{}")
    do(space, "run", "brief")
    assert "earlier brief" in settled(space).problems()["brief.previous"]
    do(space, "upload", "brief.previous", "result.json", earlier)
    do(space, "edit", "disease.r0", "4")
    written = answered(space, "brief").to_dict()
    assert written["scenario"]["disease"]["r0"] == 4
    assert "disease.r0" in json.dumps(written["changes"])


def test_tables_are_downloaded_with_no_formula():
    scenario = town({"policies": {"=1+1": {}}})
    assert b"network,'=1+1," in Answer(ringfence.compare(scenario)).files()["summary.csv"]()
