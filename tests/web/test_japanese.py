"""web.po holds the messages that only the page uses."""

from string import Formatter

from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po

from ringfence.i18n import CATALOGUES


def catalogue(name):
    with (CATALOGUES / "ja" / "LC_MESSAGES" / name).open("rb") as file:
        return {each.id: each.string for each in read_po(file) if each.id and each.string}


def test_every_message_is_translated_and_none_is_left_over():
    found = extract_from_dir(CATALOGUES.parent / "web", keywords={"_": None, "N_": None})
    used, own = {each[2] for each in found}, catalogue("web.po")
    assert used - set(own) - set(catalogue("ringfence.po")) == set()
    assert set(own) - used == set()


def test_no_message_overrides_the_main_catalogue():
    main = catalogue("ringfence.po")
    assert [
        text for text, said in catalogue("web.po").items() if main.get(text, said) != said
    ] == []


def test_translations_keep_their_fields():
    def fields(text):
        return sorted(each[1:3] for each in Formatter().parse(text) if each[1])

    for english, japanese in catalogue("web.po").items():
        assert fields(english) == fields(japanese), english
