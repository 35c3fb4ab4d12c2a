"""Page one and the public's page say what the results say."""

import math
import shlex

import numpy as np
import pytest

import ringfence
from ringfence.i18n import language
from ringfence.planning.briefing.brief import BriefData, now
from ringfence.report.brief import Brief
from ringfence.report.brief.assumptions import commands, scenario_text
from ringfence.report.brief.decision import decision_page
from ringfence.report.brief.public import public_questions
from ringfence.report.compare.result import Comparison
from ringfence.scenario.loading import parse

RING = {"tracing": {"visits_per_day": 51}}
MASS = {"campaign": {"doses_per_day": 1500}}


def page(brief):
    return decision_page(brief._facts)


def amounts(brief):
    return {each.label: each.amount for each in page(brief).resources}


def answers(brief):
    return {each.label: each.text for each in public_questions(brief._facts)}


def bare(scenario):
    """A brief of the network model's comparison alone, without the searches."""
    data = ringfence.compare(scenario)._data
    given = {"scenario": data.scenario, "seed": data.seed, "notes": data.notes}
    return Brief(BriefData(**given, issued=now(), exercise=True, comparison=data))


def test_it_keeps_the_comparisons_numbers_and_adds_the_other_models(brief, comparison):
    own, saved = brief.to_dict()["comparison"], comparison.to_dict()
    assert own["results"][:3] == saved["results"]
    assert list(own["ranking"]) == ["network", "branching", "workforce", "mixing"]
    assert saved["ranking"]["network"]["best"]["policy"] in page(brief).headline


def test_staff_doses_and_beds_follow_from_the_runs(town):
    brief = bare(town({"policies": {"both": RING | MASS}}))
    runs, shown = brief.table("replicates"), amounts(brief)
    assert shown["Tracers on duty"] == "26"  # 51 visits at 2 each
    assert shown["Campaign vaccinators"] == "8"  # 1,500 doses at 200 each
    for label, column in (("Vaccine doses", "doses"), ("Isolation beds", "peak_isolated")):
        amount = int(shown[label].replace(",", ""))
        assert (runs[column] <= amount).mean() >= 0.95
        assert amount <= math.ceil(1.1 * np.quantile(runs[column], 0.95, method="inverted_cdf"))
    assert "the only policy examined" in page(brief).headline


def test_use_under_a_limit_is_not_passed_off_as_demand(town):
    policies = {"both": RING | MASS | {"isolation": {"beds": 2}}}
    brief = bare(town({"policies": policies, "vaccine.stock": 8000}))
    assert amounts(brief)["Vaccine doses"] == ">8,000"
    assert amounts(brief)["Isolation beds"] == ">2"
    assert all("demand is higher" in each.basis for each in page(brief).resources[2:])


def test_capped_runs_make_lower_bounds(town):
    brief = bare(town({"policies": {"few": {"tracing": {"visits_per_day": 2}}}}))
    assert page(brief).headline.startswith("No policy reaches a 80% chance")
    assert amounts(brief)["Isolation beds"].startswith(">")
    assert amounts(brief)["Vaccine doses"].startswith(">")
    assert "lower bound" in page(brief).caveats[0]
    assert page(brief).best_row is None


def test_the_thresholds_are_those_of_need_and_switch(brief, town):
    found = brief.to_dict()
    for verb in ("need", "switch"):
        alone = getattr(ringfence, verb)(town(), policy=found[verb]["policy"]).to_dict()
        assert (found[verb]["verdict"], found[verb]["value"]) == (alone["verdict"], alone["value"])
        assert found[verb]["answer"]["achieved"] == alone["answer"]["achieved"]


@pytest.mark.parametrize(("visits", "expected"), [(9, "no margin"), (90, "more than is planned")])
def test_the_least_effort_is_set_against_the_plan(brief, visits, expected):
    found = brief._data.need.model_copy(update={"verdict": "found", "value": visits})
    text = page(Brief(brief._data.model_copy(update={"need": found}))).least
    assert f"{visits} visits a day (tracers: {math.ceil(visits / 2)})" in text
    assert expected in text


@pytest.mark.parametrize(
    ("verdict", "value", "expected"),
    [
        ("found", 20, "by 20 diagnosed cases"),
        ("found", 1, "at the first diagnosed case"),
        ("not_needed", None, "without the mass campaign"),
        ("unattainable", None, "no trigger for the mass campaign reaches"),
    ],
)
def test_each_verdict_on_switching_has_its_sentence(brief, verdict, value, expected):
    found = brief._data.switch.model_copy(
        update={"verdict": verdict, "value": value, "confirmed": False}
    )
    text = page(Brief(brief._data.model_copy(update={"switch": found}))).questions[0].text
    assert expected in text
    assert "unconfirmed" in text


def test_when_nothing_contains_it_nothing_is_recommended(town):
    hopeless = {"disease.r0": 9, "outbreak.initial_cases": 30, "detection.aware_days": 9}
    brief = ringfence.brief(town(hopeless | {"policies": {"isolation": {}}}))
    assert "none can be called best" in page(brief).headline
    assert page(brief).resources == []
    assert "No policy has a mass campaign" in page(brief).questions[0].text
    assert "None of the responses" in answers(brief)["How would it be stopped?"]
    assert "Would I be offered a vaccine?" not in answers(brief)


def test_a_tie_is_in_the_headline(town):
    brief = bare(town({"policies": {"first": MASS, "second": MASS}}))
    assert page(brief).headline.startswith("first and second tie for the fewest deaths")
    assert page(brief).best_row is None
    assert amounts(brief)["Tracers on duty"] == "0"
    assert "No policy has both rings and a mass campaign" in page(brief).questions[0].text


def test_another_models_comparison_is_briefed_as_that(town):
    brief = ringfence.brief(ringfence.compare(town(), model="workforce"))
    assert brief.to_dict()["switch"] is None
    assert "only the workforce model was run" in page(brief).questions[1].text
    assert "deterministic" in page(brief).caveats[0]


def test_no_issuer_or_next_update_is_invented(brief):
    unsigned = Brief(brief._data.model_copy(update={"issuer": None, "next_update": None}))
    assert [each.text for each in page(unsigned).masthead if each.missing] == ["Not given"] * 2
    assert "No time has been given" in answers(unsigned)["When is the next update?"]
    assert not any(each.missing for each in page(brief).masthead)
    assert "Friday, 17:00" in answers(brief)["When is the next update?"]


@pytest.mark.parametrize(
    ("disease", "name", "route"),
    [("mpox", "mpox", "skin-to-skin"), ("ebola", "Ebola", "body fluids")],
)
def test_the_public_hears_of_this_disease_and_of_no_outbreak(disease, name, route):
    brief = bare(ringfence.load(disease, {"run.replicates": 10, "run.days": 60}))
    said = answers(brief)
    assert "not a report of an outbreak" in said["Is there an outbreak?"]
    assert name in said["Is there an outbreak?"]
    assert route in said["How does it spread?"]
    assert "smallpox" not in " ".join(said.values()).lower()


def test_a_disease_without_a_preset_gets_no_clinical_claims(town):
    said = answers(bare(town({"disease.preset": None, "policies": {"mass": MASS}})))
    assert "an infectious disease" in said["Is there an outbreak?"]
    assert not {"How does it spread?", "What are the signs?"} & said.keys()
    assert "about 52 serious reactions and 1.5 deaths" in said["Would I be offered a vaccine?"]


def test_a_fitted_outbreak_is_briefed_as_such(outbreak):
    document = outbreak.to_dict()
    fit = document["comparison"]["fit"]
    assert fit["verdict"] == "fitted"
    assert not document["exercise"]
    assert {each["model"] for each in document["comparison"]["results"]} == {"network"}
    assert f"Cases reported as of 2027-03-24: {fit['cases']}." in page(outbreak).basis
    assert f"2027-03-24: {fit['cases']}." in answers(outbreak)["Is there an outbreak?"]


def test_a_fitted_briefs_printed_commands_give_its_numbers(outbreak, case_file):
    document, scenario = outbreak.to_dict(), parse(scenario_text(outbreak._facts).encode())
    read = {"cases": case_file, "as_of": "2027-03-24"}
    assert all(
        "--cases example_cases.csv --as-of 2027-03-24" in c for c in commands(outbreak._facts)
    )
    assert (
        ringfence.compare(scenario, **read).to_dict()["results"]
        == document["comparison"]["results"]
    )
    short = scenario.change({"run.stop_at_cases": scenario.contained_below_cases})
    alone = ringfence.switch(short, policy="both", **read).to_dict()
    assert document["switch"]["answer"].items() <= alone["answer"].items()
    assert not document["switch"]["uncertain"]


@pytest.mark.parametrize(("more", "expected"), [(0, "campaign now."), (1, "from the start of")])
def test_a_trigger_already_passed_means_now(outbreak, more, expected):
    value = outbreak._data.comparison.fit.cases + more
    found = outbreak._data.switch.model_copy(update={"verdict": "found", "value": value})
    changed = Brief(outbreak._data.model_copy(update={"switch": found}))
    assert expected in page(changed).questions[0].text


def test_a_saved_fit_borrows_no_answer_from_an_unfitted_outbreak(outbreak):
    brief = ringfence.brief(Comparison(outbreak._data.comparison))
    assert brief.to_dict()["comparison"] == outbreak.to_dict()["comparison"]
    assert (brief._data.need, brief._data.switch) == (None, None)
    assert "made from the file itself" in page(brief).questions[0].text


def test_a_drill_with_a_case_file_announces_no_outbreak(outbreak):
    drill = ringfence.brief(outbreak, exercise=True)
    assert page(drill).kind == "Planning exercise"
    assert "not a report of an outbreak" in answers(drill)["Is there an outbreak?"]


def test_a_failed_fit_recommends_nothing(town, tmp_path):
    rows = "".join(f"2027-03-{day:02},{90 + day % 3}\n" for day in range(1, 21))
    (tmp_path / "many.csv").write_text("date,new_cases\n" + rows)
    brief = ringfence.brief(town(), cases=tmp_path / "many.csv")
    assert page(brief).headline.startswith("No response can be recommended")
    assert "too large to fit" in page(brief).account[0]
    assert (page(brief).table, page(brief).resources) == (None, [])
    brief.save(tmp_path / "out")
    assert "cannot yet say" in (tmp_path / "out" / "brief.html").read_text("utf-8")


def test_the_printed_scenario_and_commands_name_the_same_run(brief):
    assert parse(scenario_text(brief._facts).encode()) == brief.scenario
    assert [shlex.split(line)[1] for line in commands(brief._facts)] == [
        "compare",
        "need",
        "switch",
    ]


def test_a_brief_keeps_its_language_whatever_the_readers(brief, comparison):
    japanese = ringfence.brief(brief, lang="ja")
    assert "計画演習" in str(japanese)
    with language("ja"):
        assert "Planning exercise" in str(brief)
        assert ringfence.brief(brief).to_dict()["lang"] == "en"
