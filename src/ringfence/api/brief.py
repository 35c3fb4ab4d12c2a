"""`ringfence.brief`."""

from pathlib import Path
from typing import Any, Unpack

from pydantic import ValidationError

from ringfence.api._cases import start_from
from ringfence.api._shared import ScenarioLike, scenario_from
from ringfence.errors import InputError, one_of
from ringfence.files import PathLike
from ringfence.i18n import LANGUAGES, N_, current_language
from ringfence.planning.briefing import brief as planning
from ringfence.planning.briefing.brief import BriefData
from ringfence.planning.compare import ComparisonData, compare
from ringfence.planning.running.runner import Threads
from ringfence.report import folder
from ringfence.report.brief import Brief
from ringfence.report.compare.result import Comparison
from ringfence.scenario import EXAMPLES, Scenario
from ringfence.scenario.fields import Name
from ringfence.settings import Settings, validate
from ringfence.surveillance.cases import Choices, Day
from ringfence.surveillance.table import Source


class _Masthead(Settings):
    issuer: Name | None = None
    next_update: Name | None = None
    exercise: bool = False


def brief(
    scenario: ScenarioLike | Comparison | Brief = "city",
    *,
    lang: str | None = None,
    issuer: str | None = None,
    next_update: str | None = None,
    previous: Brief | PathLike | None = None,
    exercise: bool = False,
    cases: Source | None = None,
    as_of: Day | str | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    **choices: Unpack[Choices],
) -> Brief:
    """A brief for the director and the public, from a scenario, a comparison or an earlier brief.

    A comparison keeps its own numbers, and a brief is only put into words again; either may be a
    saved folder. `previous` is the brief that this one replaces. `exercise` declares that the
    case file is a drill's. `lang` is by default the brief's own, or else the current language.
    """
    if lang is not None:
        one_of("lang", lang, LANGUAGES)
    given = {"issuer": issuer, "next_update": next_update, "exercise": exercise}
    validate(_Masthead, given)
    earlier = None if previous is None else _previous(previous)
    runner, source = Threads(workers), _opened(scenario)
    if isinstance(source, BriefData | ComparisonData):
        options = {
            "cases": cases,
            "as_of": as_of,
            "replicates": replicates,
            "seed": seed,
            **choices,
        }
        for name, value in options.items():
            if value is not None:
                raise keeps_its_numbers("--" + name.replace("_", "-"), value)
        data = source if isinstance(source, BriefData) else planning.prepare(source, runner)
    else:
        plan = scenario_from(source, replicates, seed)
        start = start_from(plan, runner, cases, as_of, choices)
        comparison = compare(start.scenario, runner, adapter=start.adapter, fit=start.fit)
        daily = () if cases is None else _daily_cases(cases, as_of, choices)
        data = planning.prepare(comparison, runner, start.adapter, daily)

    update: dict[str, Any] = {name: value for name, value in given.items() if value}
    if earlier is not None:
        update["changes"] = planning.changes_since(earlier, data)
    # The same brief in another language keeps its time; one that says anything new is a new issue.
    if any(getattr(data, name) != value for name, value in update.items()):
        update["issued"] = planning.now()
    update["lang"] = lang or (source.lang if isinstance(source, BriefData) else current_language())
    return Brief(data.model_copy(update=update))


def is_result(source: PathLike) -> bool:
    """An example's bare name is left to `load`, which refuses it if it is ambiguous."""
    if source in EXAMPLES:
        return False
    path = Path(source)
    try:
        return (path / folder.RESULT).is_file() or path.name == folder.RESULT
    except OSError:
        return False


def keeps_its_numbers(field: str, value: object) -> InputError:
    fix = N_(
        "A finished result keeps its own numbers. To run it again with changes, name the "
        "scenario.toml in its folder."
    )
    return InputError(field, value, fix)


def _opened(source: ScenarioLike | Comparison | Brief) -> ScenarioLike | ComparisonData | BriefData:
    if isinstance(source, Comparison | Brief):
        return source._data
    if isinstance(source, Scenario) or not is_result(source):
        return source
    saved = _saved(source)
    if saved is None:
        fix = N_(
            "A brief is made from what compare or brief saved. To start from this result's "
            "scenario, name the scenario.toml in its folder."
        )
        raise InputError("result", str(source), fix)
    return saved


def _previous(previous: Brief | PathLike) -> BriefData:
    if isinstance(previous, Brief):
        return previous._data
    saved = _saved(previous) if is_result(previous) else None
    if not isinstance(saved, BriefData):
        raise InputError("previous", str(previous), N_("Name the folder of an earlier brief."))
    return saved


def _saved(directory: PathLike) -> ComparisonData | BriefData | None:
    """None for the result of another command."""
    document = folder.read(directory)
    command = document.get("command")
    if command not in ("brief", "compare"):
        return None
    try:
        saved = (BriefData if command == "brief" else ComparisonData).model_validate(document)
    except ValidationError:
        raise folder.not_a_result(directory) from None
    data = saved.comparison if isinstance(saved, BriefData) else saved
    ran = {(each.model, each.policy) for each in data.results if each.outputs}
    if not data.results or ran != {(each.model, each.policy) for each in data.details}:
        raise folder.not_a_result(directory)
    return saved


def _daily_cases(cases: Source, as_of: Day | str | None, choices: Choices) -> list[float]:
    from ringfence.planning.fit.target import Target
    from ringfence.surveillance.reading import read_cases

    return [float(each) for each in Target.of(read_cases(cases, as_of, choices)).known]
