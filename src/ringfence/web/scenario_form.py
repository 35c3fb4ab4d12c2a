"""The form for a scenario, made from the descriptions that its keys carry."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, Literal, get_args, get_origin

from ringfence.errors import InputError
from ringfence.i18n import _, localize
from ringfence.scenario import Scenario, presets
from ringfence.scenario.durations import Duration
from ringfence.scenario.fields import about
from ringfence.scenario.writing import SET_BY_USER, source_of
from ringfence.settings import Settings, bare_type
from ringfence.web.controls import Control, Group, Item, Kind, Path, controls_in, name_of
from ringfence.web.labels import disease_choices, label

SECTIONS = ("disease", "population", "outbreak", "detection", "vaccine", "staff")
NEW_POLICY = ("new", "policy")
NEW_RANGE = ("new", "range")
_HOUSEHOLD_SIZES = range(1, 9)


def form_for(scenario: Scenario) -> tuple[Item, ...]:
    def section(name: str) -> Group:
        items = tuple(_group(scenario, (name,), getattr(scenario, name)))
        if name in ("disease", "vaccine"):
            # Most planners leave a preset's many figures alone.
            items = (*items[:2], Group((name, "more"), _("More settings"), items[2:]))
        return Group((name,), label(name), items)

    known = [section(name) for name in SECTIONS]
    return (
        Control(("name",), "text", label("name")),
        *known,
        _policies(scenario),
        _uncertainty(scenario, known),
        section("run"),
    )


def _group(scenario: Scenario, path: Path, group: Settings) -> Iterator[Item]:
    # A lever's own settings matter more than the start and stop that it inherits.
    for name, value in sorted(group, key=lambda each: each[0] in ("start", "stop")):
        field, text, here = type(group).model_fields[name], about(type(group), name), (*path, name)
        kind, unit = bare_type(field.annotation), localize(text.unit)
        control = Control(here, "number", label(name), localize(text.text), unit, name)
        if isinstance(value, Duration):
            family = value.family
            title = _("{name} in days ({family})").format(name=control.label, family=label(family))
            parts = _numbers((*here, family), getattr(value, family))
            yield Group(here, title, parts, "row", control.help, name)
        elif name == "stages":
            stages = (
                Group((*here, n), stage.name, tuple(_group(scenario, (*here, n), stage)))
                for n, stage in enumerate(value, 1)
            )
            yield Group(here, control.label, tuple(stages), "box", control.help, name)
        elif name == "household_sizes":
            sizes = map(str, sorted({*_HOUSEHOLD_SIZES, *value}))
            shares = tuple(Control((*here, size), "number", size) for size in sizes)
            yield Group(here, control.label, shares, "row", control.help, name)
        elif isinstance(kind, type) and issubclass(kind, Settings):
            yield from _inner(scenario, control, value, optional=field.default is None)
        elif choices := _choices(scenario, here, kind):
            helped = "" if name == "preset" else control.help
            yield replace(control, kind="choice", choices=choices, help=helped)
        elif name != "name":
            yield replace(control, kind=_kind(scenario, here, kind))


def _inner(
    scenario: Scenario, control: Control, value: Settings | None, *, optional: bool
) -> Iterator[Item]:
    """A lever or a trigger. One that may be absent has a switch."""
    inside = tuple(_group(scenario, control.path, value)) if value else ()
    if not optional:
        yield Group(control.path, control.label, inside, help=control.help)
    else:
        yield replace(control, kind="switch")
        if inside:
            yield Group(control.path, _("Settings"), inside)


def _numbers(path: Path, values: Settings | tuple[float, ...]) -> tuple[Control, ...]:
    if isinstance(values, Settings):
        return tuple(Control((*path, name), "number", label(name)) for name, _value in values)
    titles = [_("Low"), *[_("Likeliest")] * (len(values) - 2), _("High")]
    return tuple(Control((*path, n), "number", title) for n, title in enumerate(titles, 1))


def _choices(scenario: Scenario, path: Path, kind: Any) -> tuple[tuple[str, str], ...]:
    def plain(names: Iterable[str]) -> Iterator[tuple[str, str]]:
        return ((name, name) for name in names)

    if path == ("disease", "preset"):
        return (*disease_choices(), ("", _("No preset")))
    if path == ("vaccine", "preset"):
        return (*plain(presets.VACCINES), ("", _("No preset")))
    if path == ("outbreak", "current_policy"):
        return (("", _("Isolation alone")), *plain(scenario.policies))
    return tuple(plain(get_args(kind))) if get_origin(kind) is Literal else ()


def _kind(scenario: Scenario, path: Path, kind: Any) -> Kind:
    if kind is bool:
        return "switch"
    if path[0] == "policies":
        # Whether a key is whole does not depend on the policy, whose name may hold any character.
        scenario = scenario.model_copy(update={"policies": {"any": None}})
        path = ("policies", "any", *path[2:])
    try:
        whole = scenario.number_type(name_of(path)) is int
    except InputError:
        return "number"
    return "count" if whole and path[-1] != "seed" else "number"


def _policies(scenario: Scenario) -> Group:
    items: list[Item] = []
    for name, policy in scenario.policies.items():
        path = ("policies", name)
        remove = Control(("remove", *path), "button", _("Remove this policy"))
        items.append(Group(path, name, (*_group(scenario, path, policy), remove)))
    items.append(Control(NEW_POLICY, "text", _("Name of a new policy")))
    items.append(Control(("add", "policy"), "button", _("Add the policy")))
    text = localize(about(Scenario, "policies").text)
    return Group(("policies",), label("policies"), tuple(items), help=text)


def _uncertainty(scenario: Scenario, sections: list[Group]) -> Group:
    numbers = {
        each.name: each.label
        for each in controls_in(sections)
        if each.kind in ("number", "count") and len(each.path) == 2 and each.key != "aware_from"
    }
    items: list[Item] = []
    for key, entry in scenario.uncertainty.items():
        family, values = next((name, values) for name, values in entry if values)
        path = ("uncertainty", key)
        title = _("{name}: {family} range").format(name=numbers.get(key, key), family=label(family))
        remove = Control(("remove", *path), "button", _("Remove"))
        items.append(
            Group(path, title, (*_numbers((*path, family), values), remove), "row", key=key)
        )
    if free := tuple(each for each in numbers.items() if each[0] not in scenario.uncertainty):
        choices = (("", "–"), *free)
        items.append(Control(NEW_RANGE, "choice", _("Another unknown"), choices=choices))
        items.append(Control(("add", "range"), "button", _("Add its range")))
    text = localize(about(Scenario, "uncertainty").text)
    return Group(("uncertainty",), label("uncertainty"), tuple(items), help=text)


def sources(scenario: Scenario) -> dict[str, str]:
    """Where each value comes from, by the name of its control or group."""
    found = {
        f"{section}.{name}": source_of(scenario, section, name)
        for section in (*SECTIONS, "run")
        for name, _value in getattr(scenario, section)
        if name != "preset"
    }
    for policy, levers in scenario.policies.items():
        for lever, group in levers:
            for name, value in group.model_dump(exclude={"start", "stop"}).items() if group else ():
                usual = value == type(group).model_fields[name].default
                source = about(type(group), name).source if usual else SET_BY_USER
                found[name_of(("policies", policy, lever, name))] = source
    text = _("Source: {source}")
    return {name: text.format(source=localize(each)) for name, each in found.items() if each}
