"""The page's HTML. Forms are drawn without their values, so that typing never redraws them."""

from collections.abc import Iterable
from functools import lru_cache
from urllib.parse import quote, urlencode

from htmltools import HTML, Tag, TagAttrs, TagChild, TagList, tags

from ringfence.i18n import N_, _, current_language, language
from ringfence.scenario import EXAMPLES
from ringfence.version import __version__
from ringfence.web import uploads
from ringfence.web.controls import Control, Group, Item, controls_in
from ringfence.web.panel import Shown

#: Each panel's tab, its question, and the button that asks it.
_PANELS = {
    "compare": (
        N_("Compare"),
        N_("Which response works here, and what does it cost?"),
        N_("Compute"),
    ),
    "models": (N_("Four models"), N_("Do the four models agree?"), N_("Ask the four models")),
    "need": (
        N_("Resources"),
        N_("How many tracers, doses and beds do we need?"),
        N_("Find what is needed"),
    ),
    "switch": (
        N_("Switching"),
        N_("When do we give up on rings and vaccinate everyone?"),
        N_("Find the trigger"),
    ),
    "sensitivity": (N_("Unknowns"), N_("Which unknown matters most?"), N_("Rank the unknowns")),
    "estimate": (N_("Case file"), N_("We have cases. Where are we?"), N_("Compute")),
    "today": (N_("From today"), N_("Which response works from today?"), N_("Fit and compare")),
    "brief": (N_("Brief"), N_("What do I hand the director and the press?"), N_("Write the brief")),
}
_HINTS = {
    "today": N_(
        "This fits the model to the case file. First say under Outbreak which policy is in place, "
        "and since when."
    )
}
_LANGUAGES = {"en": "English", "ja": "日本語"}


def _button(title: str, action: str, name: str, **attributes: str) -> Tag:
    key = f"{action}:{quote(name)}"
    own: TagAttrs = {"id": key, "data-action": action, "data-name": name, **attributes}
    return tags.button(own, title, type="button")


def _link(route: str, panel: str, name: str, title: str) -> Tag:
    address = f"{route}&{urlencode({'panel': panel, 'name': name})}"
    return tags.a(title, href=address, download=name, class_="button")


def frame(lang: str, route: str) -> str:
    """The page around its forms and answers. `route` is where this tab's downloads are."""
    with language(lang):
        languages = [
            _button(title, "language", code, lang=code, aria_pressed=str(code == lang).lower())
            for code, title in _LANGUAGES.items()
        ]
        tabs = [
            tags.button(_(title), id=f"tab-{name}", type="button", role="tab", aria_controls=name)
            for name, (title, _question, _verb) in _PANELS.items()
        ]
        views = map(_panel, _PANELS)
        lost = _("The page has lost ringfence. Start ringfence serve again, then reload the page.")
        parts = TagList(
            tags.a(_("Skip to the results"), href="#results", class_="skip"),
            tags.header(
                tags.h1("ringfence", tags.small(__version__)),
                tags.p(_("Plan a response to smallpox, mpox or Ebola.")),
                tags.div(*languages, role="group", aria_label=_("Language")),
            ),
            tags.p(lost, id="lost", role="alert"),
            _scenario(route),
            tags.main(tags.div(*tabs, role="tablist"), *views, id="results", tabindex="-1"),
        )
        return str(parts)


def _scenario(route: str) -> Tag:
    changed = _(
        "The disease was changed. Values that you had set, and the ranges under Uncertainty, "
        "were kept: check that they suit it, and check the vaccine and the name."
    )
    return tags.aside(
        tags.h2(_("Scenario")),
        tags.div(
            tags.span(_("Start from an example"), id="examples", class_="label"),
            tags.div(*(_button(name, "example", name) for name in EXAMPLES), class_="buttons"),
            role="group",
            aria_labelledby="examples",
        ),
        tags.div(
            _control(Control(("scenario", "file"), "file", _("Open a scenario"))),
            _link(route, "scenario", "scenario.toml", _("Save the scenario")),
            class_="buttons",
        ),
        tags.p(changed, id="disease-changed", class_="caution", role="status", hidden=True),
        tags.div(id="scenario-form"),
        aria_label=_("Scenario"),
    )


def _panel(name: str) -> Tag:
    _title, question, verb = _PANELS[name]
    return tags.section(
        tags.h2(_(question)),
        tags.p(_(_HINTS[name]), class_="hint") if name in _HINTS else None,
        tags.div(id=f"{name}-form", class_="options"),
        tags.div(
            tags.div(
                _button(_(verb), "run", name, class_="run"),
                _button(_("Cancel"), "cancel", name, class_="cancel"),
                tags.progress(aria_label=_("Progress")),
                tags.p(class_="message", role="status"),
                class_="doing",
            ),
            tags.p(class_="caution", role="status"),
            tags.p(_("Out of date: the results below are for earlier inputs."), class_="typing"),
            class_="status",
        ),
        tags.div(id=f"{name}-answer", class_="result"),
        id=name,
        class_="panel",
        role="tabpanel",
        aria_labelledby=f"tab-{name}",
    )


def form(items: Iterable[Item]) -> str:
    return "".join(map(_item, items))


def _item(item: Item) -> str:
    if isinstance(item, Control):
        return str(_control(item))
    # Groups are slow to draw and seldom change, but a case file's headings must not be kept.
    return str(_group(item)) if item.path[0] == "estimate" else _kept(item, current_language())


@lru_cache(maxsize=512)
def _kept(group: Group, _lang: str) -> str:
    return str(_group(group))


def _key(item: Item) -> TagChild:
    return tags.code(item.key) if item.key else None


def _group(group: Group) -> Tag:
    helped = tags.p(group.help, class_="help") if group.help else None
    # A problem goes under its row, so that no box moves while it is being typed in.
    row = list(controls_in(group.items)) if group.style == "row" else []
    boxes = [_control(each, with_problem=False) for each in row]
    inside = tags.div(boxes or HTML(form(group.items)), class_="items")
    if group.style == "fold":
        key = f"group:{quote(group.name)}"
        summary = tags.summary(group.title, id=f"{key}:title")
        return tags.details(summary, helped, inside, id=key)
    source = tags.p(class_="source", data_source=group.name)
    legend = tags.legend(group.title, _key(group))
    return tags.fieldset(legend, inside, *map(_problem, row), helped, source, class_=group.style)


def _problem(control: Control) -> Tag:
    key = f"control:{quote(control.name)}:problem"
    return tags.p(id=key, class_="problem", role="alert", data_problem=control.name)


def _control(control: Control, *, with_problem: bool = True) -> Tag:
    name, key = control.name, f"control:{quote(control.name)}"
    problem = _problem(control) if with_problem else None
    if control.kind == "button":
        return tags.div(_button(control.label, "press", name), problem, class_="field")
    own: TagAttrs = {"id": key, "name": name, "aria-describedby": f"{key}:problem {key}:help"}
    title = tags.label(control.label, for_=key)
    parts: list[TagChild] = [tags.div(title, _key(control), class_="title")]
    if control.kind == "switch":
        parts = [tags.div(tags.input(own, type="checkbox"), title, _key(control), class_="title")]
    elif control.kind == "file":
        most = str(uploads.most_bytes(name))
        parts = [tags.div(tags.input(own, type="file", data_most=most), title, class_="pick")]
        if name != uploads.SCENARIO:
            held = tags.span(data_file=name), _button(_("Remove"), "forget", name)
            parts.append(tags.div(*held, class_="held"))
    elif control.kind == "choice":
        options = (tags.option(text, value=value) for value, text in control.choices)
        parts.append(tags.select(own, *options))
    else:
        box = tags.input(own, type="text", autocomplete="off", spellcheck="false", maxlength="400")
        parts.append(tags.div(box, tags.span(control.unit) if control.unit else None, class_="box"))
    return tags.div(
        *parts,
        problem,
        tags.div(
            tags.p(control.help, class_="help") if control.help else None,
            tags.p(class_="source", data_source=name),
            id=f"{key}:help",
        ),
        class_=f"field {control.kind}",
    )


def answer(panel: str, shown: Shown | None, route: str) -> str:
    if shown is None:
        return ""
    links = [_link(route, panel, name, name) for name in shown.answer.files()]
    files = tags.div(tags.span(_("Download"), class_="label"), *links, class_="buttons files")
    drawn = HTML("".join((shown.drawing.words, *shown.drawing.figures)))
    return str(TagList(files, drawn) if panel == "brief" else TagList(drawn, files))
