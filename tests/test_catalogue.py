"""Every message has its Japanese, with the same values to fill in."""

import re
from string import Formatter

import pytest

from ringfence.errors import InputError
from ringfence.i18n import language, localize
from ringfence.scenario import load
from scripts import update_catalogue as catalogue

JAPANESE = re.compile(r"[\u3000-\u30ff\u4e00-\u9fff\uff00-\uffef]")
#: Symbols that are written alike in both languages.
ALIKE = {"R", "R0", "5%", "95%", "Id"}


def fields(template):
    return {(name, spec) for _text, name, spec, _ in Formatter().parse(template) if name}


def faults(messages, translations):
    found = {}
    for message in messages:
        text = translations.get(message)
        if not text or not (JAPANESE.search(text) or message in ALIKE):
            found[message] = "not translated"
        elif fields(text) != fields(message):
            found[message] = "different placeholders"
        elif not set(re.findall(r"--[a-z-]+", message)) <= set(re.findall(r"--[a-z-]+", text)):
            found[message] = "a flag is lost"
    return found


@pytest.fixture(scope="module")
def messages():
    return catalogue.messages()


def test_every_message_is_translated_with_its_placeholders(messages):
    assert "Chance of containment" in messages
    assert faults(messages, catalogue.translations()) == {}, "run scripts/update_catalogue.py"


def test_the_file_is_as_the_script_writes_it(messages):
    written = catalogue.catalogue_text(messages, catalogue.translations())
    current = written == catalogue.CATALOGUE.read_text("utf-8")
    assert current, "run scripts/update_catalogue.py"


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("", "not translated"),
        ("{cases:,} cases; add --finish", "not translated"),
        ("{case:,}例。--finish", "different placeholders"),
        ("{cases}例。--finish", "different placeholders"),
        ("{cases:,}例。", "a flag is lost"),
    ],
)
def test_a_faulty_translation_is_caught(text, fault):
    message = "{cases:,} cases; add --finish"
    assert faults([message], {message: text}) == {message: fault}


def test_the_web_page_keeps_its_own_messages(tmp_path):
    (tmp_path / "web").mkdir()
    (tmp_path / "web" / "app.py").write_text('_("page")')
    (tmp_path / "own.py").write_text('_("b"); N_("a")')
    assert set(catalogue.messages(tmp_path)) - set(catalogue.JOINED) == {"a", "b"}


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"disease.r0": 99}, "50以下の数を指定してください。"),
        ({"disease.r00": 4}, "不明なキーです。「r0」の誤りではありませんか。"),
        ({"disease.zzz": 4}, "不明なキーです。選択肢：preset"),
    ],
)
def test_an_error_is_translated_with_its_values(change, expected):
    with pytest.raises(InputError) as caught:
        load("city", change)
    with language("ja"):
        assert localize(caught.value.fix).startswith(expected)
