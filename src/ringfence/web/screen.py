"""What a browser has been told, and what it must be told next.

Values, answers and the word on whether they belong together travel in one message, so the browser
never holds a new form beside an old answer that is not marked as such.
"""

from typing import Any

from ringfence.i18n import language
from ringfence.web import markup
from ringfence.web.scenario_form import sources
from ringfence.web.workspace import Workspace


class Screen:
    def __init__(self, workspace: Workspace, route: str) -> None:
        self._workspace, self._route = workspace, route
        self._told: dict[str, Any] = {}

    def _is_new(self, key: str, value: object) -> bool:
        new = key not in self._told or self._told[key] != value
        self._told[key] = value
        return new

    def news(self, answered: int) -> dict[str, Any]:
        """What has changed since the last call. `answered` numbers the last event handled."""
        space, lang = self._workspace, self._workspace.lang
        regions, state = {}, dict[str, Any]()
        with language(lang):
            if self._is_new("lang", lang):
                self._told = {"lang": lang}
                regions["page"], state["lang"] = markup.frame(lang, self._route), lang
            if self._is_new("revision", space.revision):
                for name, items in {"scenario": space.draft.form, **space.options}.items():
                    if self._is_new(f"{name}-form", items):
                        regions[f"{name}-form"] = markup.form(items)
                state["texts"], state["sources"] = space.texts(), sources(space.draft.scenario)
            for name, panel in space.panels.items():
                if self._is_new(f"{name}-answer", panel.shown and panel.shown.drawing):
                    regions[f"{name}-answer"] = markup.answer(name, panel.shown, self._route)
            always = {
                "answered": answered,
                "valid": space.draft.is_valid,
                "diseaseChanged": space.draft.disease_changed,
                "problems": space.problems(),
                "panels": {name: panel.status() for name, panel in space.panels.items()},
            }
        state |= {key: value for key, value in always.items() if self._is_new(key, value)}
        return {"regions": regions, "state": state} if regions or state else {}
