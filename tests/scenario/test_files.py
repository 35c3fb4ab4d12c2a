"""Scenarios on their way to a file and back."""

import tomllib

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ringfence.errors import InputError
from ringfence.scenario import EXAMPLES, load
from ringfence.scenario.json_schema import json_schema
from ringfence.scenario.loading import example_text, parse
from ringfence.scenario.writing import example_to_edit, to_toml


@pytest.mark.parametrize("example", EXAMPLES)
def test_examples_survive_both_kinds_of_file_and_fit_the_json_schema(example):
    scenario = load(example)
    for text in (example_text(example), example_to_edit(example), to_toml(scenario)):
        assert parse(text.encode()) == scenario
        jsonschema.validate(tomllib.loads(text), json_schema())


def test_the_json_schema_refuses_an_unknown_key():
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"disease": {"preset": "mpox", "ro": 2}}, json_schema())


def test_awkward_names_and_dates_survive():
    changes = {
        "name": '天然痘 "x" \\ #1',
        'policies."a.b =1"': {"isolation": {"beds": 0}},
        "outbreak.aware_from": "2027-01-31",
    }
    scenario = load("city", changes)
    assert parse(to_toml(scenario).encode()) == scenario


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le"])
def test_a_file_saved_by_notepad_loads(encoding):
    text = example_to_edit("city").replace("Smallpox in", "天然痘 in").replace("\n", "\r\n")
    assert parse(text.encode(encoding)) == load("city", {"name": "天然痘 in a city of 900,000"})


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"[disease]\nr0 = 5,0", "line 2"),
        ('\nname = "Zürich"'.encode("cp1252"), "Line 2 is not in UTF-8"),
        (b"", "disease.preset"),
        (b"a = " + b"[" * 100_000, "not valid TOML"),
    ],
)
def test_a_broken_file_is_explained(content, expected):
    with pytest.raises(InputError, match=expected):
        parse(content)


def test_a_missing_or_huge_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="No such file"):
        load(tmp_path / "plan.toml")
    (tmp_path / "plan.toml").write_bytes(b"#" * 1_000_001)
    with pytest.raises(InputError, match="limit is 1 MB"):
        load(tmp_path / "plan.toml")


TEXT = to_toml(load("city"))
LINES = [line for line in TEXT.splitlines() if line and not line.startswith("#")]
VALUES = [
    "0",
    "-1",
    "1e308",
    "nan",
    "inf",
    "true",
    '""',
    '"x"',
    "[]",
    "{}",
    "[[1]]",
    "[1, 2]",
    "{ a = 1 }",
    "1979-05-27",
    "07:32:00",
    "9" * 400,
]


@settings(max_examples=400)
@given(
    st.lists(
        st.tuples(st.integers(0, len(LINES) - 1), st.sampled_from([None, *VALUES])),
        min_size=1,
        max_size=3,
    )
)
def test_any_edit_gives_a_scenario_or_a_clear_error(edits):
    lines = list(LINES)
    for number, value in edits:
        lines[number] = "" if value is None else f"{lines[number].split(' = ')[0]} = {value}"
    assert_valid_or_explained("\n".join(lines).encode())


@given(st.binary(max_size=200))
def test_any_bytes_give_a_scenario_or_a_clear_error(content):
    assert_valid_or_explained(content)


def assert_valid_or_explained(content):
    try:
        scenario = parse(content)
    except InputError as error:
        assert error.field
        assert error.fix.endswith(".")
    else:
        assert parse(to_toml(scenario).encode()) == scenario


def test_a_folder_named_like_an_example_is_never_taken_for_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "city").mkdir()
    (tmp_path / "city" / "scenario.toml").write_text(to_toml(load("city", {"disease.r0": 4})))
    assert load("./city").disease.r0 == 4
    with pytest.raises(InputError, match=r"Write \./city"):
        load("city")
