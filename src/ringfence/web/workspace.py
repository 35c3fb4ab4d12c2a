"""Everything that one browser tab holds, and what each thing that its user does leads to."""

from collections.abc import Callable
from typing import Any

from pydantic import BaseModel

from ringfence.errors import InputError
from ringfence.i18n import LANGUAGES, N_, _, language
from ringfence.scenario import EXAMPLES, Scenario, loading
from ringfence.scenario.writing import to_toml
from ringfence.surveillance.cases import Choices
from ringfence.surveillance.reading import Candidates, candidates
from ringfence.surveillance.table import Upload
from ringfence.web import questions, uploads
from ringfence.web.controls import Control, controls_in, explained, read
from ringfence.web.draft import Draft
from ringfence.web.options import options_for
from ringfence.web.panel import Job, Panel, Question
from ringfence.web.tasks import Task

CASE_FILE = "estimate.file"
#: The options that errors know by another name.
_OPTION_NAMES = {
    N_("case file"): "file",
    **dict.fromkeys(("contained", "cases_below", "deaths_below", "r_below"), "limit"),
}


class Event(BaseModel):
    """Something that the user did. The browser numbers them, to know when it has been answered."""

    number: int = 0
    action: str
    name: str = ""
    text: str = ""
    #: An uploaded file, in Base64.
    content: str | None = None


class Workspace:
    """`opening` is the comparison of `scenario`, which the server computes once for every tab."""

    def __init__(self, scenario: Scenario, opening: Job | None = None) -> None:
        self.lang = "en"
        self.draft = Draft(scenario)
        self.files: dict[str, Upload] = {}
        #: Counts the changes to the forms.
        self.revision = 0
        self._typed: dict[str, str] = {}
        self._refused: dict[str, InputError] = {}
        self._mistyped: dict[str, InputError] = {}
        self._listing: Task[Candidates] | None = None
        self._offered: Candidates | None = None
        self.options = options_for(scenario, None)
        self.panels = {name: Panel() for name in self.options} | {
            "compare": Panel(automatic=True, shared=opening),
            "estimate": Panel(automatic=True),
        }
        self._follow_forms()

    def handle(self, event: Event) -> None:
        """An event for something that has since left the page is ignored."""
        action, name = event.action, event.name
        if action == "language" and name in LANGUAGES:
            self.lang = name
        with language(self.lang):
            if action == "language":
                self.draft.refresh()
            elif action == "example" and name in EXAMPLES:
                self._open(loading.example_text(name).encode(), name)
            elif action == "edit":
                self._edit(name, event.text)
            elif action == "press" and name in self.draft.controls:
                self.draft.press(self.draft.controls[name])
            elif action in ("upload", "forget"):
                self._replace_file(event)
            elif action == "run" and name in self.panels:
                self.panels[name].start()
            elif action == "cancel" and name in self.panels:
                self.panels[name].stop()
            self._follow_forms()

    def advance(self) -> None:
        """Take up what the threads have done."""
        with language(self.lang):
            if self._listing and self._listing.finished:
                # If the file cannot be read, the estimate says why.
                self._offered, self._listing = self._listing.latest or self._offered, None
                self._follow_forms()
            for panel in self.panels.values():
                panel.advance()

    @property
    def is_busy(self) -> bool:
        return self._listing is not None or any(each.is_busy for each in self.panels.values())

    def close(self) -> None:
        for panel in self.panels.values():
            panel.stop()
        for name in list(self.files):
            self._forget(name)

    def file(self, panel: str, name: str) -> Callable[[], bytes] | None:
        """The maker of a download, unless it would not belong to what the forms show."""
        if (panel, name) == ("scenario", "scenario.toml") and self.draft.is_valid:
            scenario = self.draft.scenario
            return lambda: to_toml(scenario).encode()
        answer = self.panels[panel].final if panel in self.panels else None
        return answer.files().get(name) if answer else None

    def texts(self) -> dict[str, str]:
        """What each control holds."""
        own = {name: self._text(control) for name, control in self._controls().items()}
        return self.draft.texts() | own

    def problems(self) -> dict[str, str]:
        """What to say beside each control that was refused."""
        found = self.draft.problems | self._refused | self._mistyped
        for name, panel in self.panels.items():
            if isinstance(panel.failure, InputError):
                found.setdefault(_option_named(name, panel.failure), panel.failure)
        return {name: explained(error) for name, error in found.items()}

    def _controls(self) -> dict[str, Control]:
        return {each.name: each for form in self.options.values() for each in controls_in(form)}

    def _text(self, control: Control) -> str:
        if control.kind == "file":
            return self.files[control.name].name if control.name in self.files else ""
        text, values = self._typed.get(control.name, ""), [each[0] for each in control.choices]
        return values[0] if values and text not in values else text

    def _edit(self, name: str, text: str) -> None:
        if name in self.draft.controls:
            self.draft.edit(self.draft.controls[name], text)
        elif name in self._controls():
            self._typed[name] = text
            if name == "estimate.sheet":
                self._list_choices()

    def _open(self, content: bytes, name: str) -> None:
        self.draft = Draft(loading.parse(content, name=name))
        self._refused.pop(uploads.SCENARIO, None)

    def _replace_file(self, event: Event) -> None:
        name = event.name
        if name != uploads.SCENARIO and name not in self._controls():
            return
        self._forget(name)
        if event.action == "forget":
            return
        try:
            file = uploads.received(name, event.text, event.content)
            if name == uploads.SCENARIO:
                self._open(file.content, file.name)
            else:
                self.files[name] = file
        except InputError as error:
            self._refused[name] = InputError(error.field, error.value, error.fix, error.others)
        if name == CASE_FILE and name in self.files:
            self._list_choices()

    def _forget(self, name: str) -> None:
        self._refused.pop(name, None)
        if file := self.files.pop(name, None):
            for panel in self.panels.values():
                panel.forget(file)
        if name == CASE_FILE:
            # Corrections to one file would misread the next.
            for option in ("as_of", *Choices.__annotations__):
                self._typed.pop(f"estimate.{option}", None)
            self._listing = self._offered = None

    def _list_choices(self) -> None:
        file, sheet = self.files[CASE_FILE], self._typed.get("estimate.sheet") or None
        self._listing = Task(lambda: [candidates(file, sheet)])
        self._offered = self._offered or Candidates(())

    def _follow_forms(self) -> None:
        self.options = options_for(self.draft.scenario, self._offered)
        self.revision += 1
        self._mistyped = {}
        for name, panel in self.panels.items():
            try:
                panel.ask(self._question(name))
            except InputError as error:
                panel.ask(explained(error))

    def _given(self, panel: str) -> dict[str, Any]:
        given = {}
        for control in controls_in(self.options[panel]):
            file = self.files.get(control.name)
            value = file if control.kind == "file" else read(control, self._text(control))
            if value is not None and (control.kind != "switch" or value):
                given[str(control.path[-1])] = value
        try:
            return questions.checked(given)
        except InputError as error:
            for each in (error, *error.others):
                self._mistyped[_option_named(panel, each)] = InputError(*each.args[:3])
            raise

    def _question(self, panel: str) -> Question | str:
        scenario, given = self.draft.scenario, self._given(panel)
        from_cases = panel in ("estimate", "today") or "cases" in given
        if from_cases and CASE_FILE not in self.files:
            return _("Choose a case file first.") if panel != "estimate" else ""
        if not self.draft.is_valid:
            problems = "\n".join(map(explained, self.draft.problems.values()))
            return _("Mend the scenario first. {problems}").format(problems=problems)
        if panel == "compare":
            return questions.comparison(scenario, given)
        if panel == "models":
            return questions.opinions(scenario)
        if panel == "estimate":
            return questions.estimation(scenario, given)
        if panel == "today":
            return questions.from_today(scenario, self._given("estimate"), given)
        if panel == "brief":
            reading, compared = (
                self._given("estimate") if from_cases else None,
                self._given("compare"),
            )
            asked, main = questions.comparison(scenario, compared), self.panels["compare"]
            return questions.briefing(
                scenario, given, reading, compared, lambda: main.final_answer_to(asked)
            )
        return questions.search(panel, scenario, given)


def _option_named(panel: str, error: InputError) -> str:
    option = error.field.lstrip("-").replace("-", "_")
    return f"{panel}.{_OPTION_NAMES.get(option, option)}"
