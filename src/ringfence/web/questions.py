"""From the forms to calls of the verbs that the command line calls too."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from pydantic import ValidationError

from ringfence.api.brief import brief
from ringfence.api.compare import compare
from ringfence.api.estimate import estimate
from ringfence.api.need import need
from ringfence.api.sensitivity import sensitivity
from ringfence.api.switch import switch
from ringfence.errors import InputError
from ringfence.i18n import N_
from ringfence.planning.briefing.brief import BriefData
from ringfence.report.brief import Brief
from ringfence.report.compare.result import Comparison
from ringfence.report.result import Result
from ringfence.scenario import Scenario
from ringfence.settings import Settings, validate
from ringfence.surveillance.cases import Choices
from ringfence.surveillance.table import Upload
from ringfence.web.answers import Answer, AnswerFirst, Briefed, Opinions
from ringfence.web.panel import Question

#: A panel's options that are not empty, by their verb's names for them.
Given = Mapping[str, Any]

#: Replicates of the provisional answers. A replicate is the same however many others there are.
_ROUGH = (20, 200)


class _Numbers(Settings):
    finish: int | None = None
    samples: int | None = None
    window: int | None = None
    limit: float | None = None


def checked(given: Given) -> dict[str, Any]:
    """The options with their numbers as numbers, and a target as the verbs take it."""
    typed = {name: value for name, value in given.items() if name in _Numbers.model_fields}
    options = {**given, **validate(_Numbers, typed).model_dump(exclude_none=True)}
    if measure := options.pop("measure", None):
        if "limit" not in options and measure != "contained":
            raise InputError("limit", None, N_("This cannot be empty; give it a value."))
        options[measure] = options.pop("limit", None)
    return options


def _inputs(scenario: Scenario | None, given: Given) -> tuple[object, ...]:
    return (scenario and scenario.model_dump_json(), *given, *given.values())


def _once(
    verb: Callable[..., Result[Any]], scenario: Scenario, given: Given, view: type[Answer] = Answer
) -> Question:
    return Question(_inputs(scenario, given), lambda: [view(verb(scenario, **given))])


def comparison(scenario: Scenario, given: Given) -> Question:
    def steps() -> Iterator[Answer]:
        total = scenario.run.replicates
        for replicates in _ROUGH:
            if 2 * replicates <= total:
                yield AnswerFirst(compare(scenario, replicates=replicates), (replicates, total))
        yield AnswerFirst(compare(scenario, **given))

    return Question(_inputs(scenario, given), steps)


def opinions(scenario: Scenario) -> Question:
    return _once(compare, scenario, {"model": "all"}, Opinions)


def search(panel: str, scenario: Scenario, given: Given) -> Question:
    verbs: dict[str, Callable[..., Result[Any]]] = {
        "need": need,
        "switch": switch,
        "sensitivity": sensitivity,
    }
    return _once(verbs[panel], scenario, given, AnswerFirst)


def estimation(scenario: Scenario, given: Given) -> Question:
    options = {"disease": scenario.disease.preset, **given}
    return Question(_inputs(None, options), lambda: [Answer(estimate(**options))])


def _from_cases(reading: Given) -> dict[str, Any]:
    names = ("as_of", *Choices.__annotations__)
    return {"cases": reading["file"], **{name: reading[name] for name in names if name in reading}}


def from_today(scenario: Scenario, reading: Given, given: Given) -> Question:
    return _once(compare, scenario, {**_from_cases(reading), **given})


def briefing(
    scenario: Scenario,
    given: Given,
    reading: Given | None,
    compared: Given,
    finished: Callable[[], Answer | None],
) -> Question:
    """From the case file's `reading`; or else from the comparison, which may be `finished`."""
    masthead = {name: value for name, value in given.items() if name not in ("cases", "previous")}
    source = compared if reading is None else _from_cases(reading)

    def steps() -> Iterator[Answer]:
        previous = _previous(given["previous"]) if "previous" in given else None
        if reading is not None:
            yield Briefed(brief(scenario, previous=previous, **masthead, **source))
            return
        ready = finished()
        result = ready.result if ready else compare(scenario, **compared)
        assert isinstance(result, Comparison)
        yield Briefed(brief(result, previous=previous, **masthead))

    return Question(_inputs(scenario, {**given, **source}), steps)


def _previous(file: Upload) -> Brief:
    try:
        return Brief(BriefData.model_validate_json(file.content))
    except ValidationError:
        fix = N_("Choose the result.json of an earlier brief.")
        raise InputError("previous", file.name, fix) from None
