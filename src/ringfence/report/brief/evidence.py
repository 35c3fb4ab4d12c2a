"""The pages behind the decision: what is known, estimated and unknown, and the full results."""

from ringfence.i18n import _, localize
from ringfence.planning.briefing.brief import Threshold
from ringfence.report import numbers
from ringfence.report.answered import notes, policy_notes
from ringfence.report.blocks import Block, Heading, Paragraph, Table, note_blocks
from ringfence.report.brief.changes import spread_text
from ringfence.report.brief.decision import (
    bound_sentences,
    containment_sentence,
    method_sentence,
    reported_sentences,
)
from ringfence.report.brief.facts import Facts
from ringfence.report.brief.policies import policy_text
from ringfence.report.brief.resources import chance_text
from ringfence.report.cases.case_file import between
from ringfence.report.cases.fit import around_fit, unknown_label
from ringfence.report.compare.tables import outcome_table, strain_table
from ringfence.report.compare.verdict import best_sentences


def knowledge_blocks(facts: Facts) -> list[Block]:
    return [
        Heading(_("Known")),
        *notes(*_known(facts)),
        Heading(_("Estimated")),
        *notes(*_estimated(facts)),
        Heading(_("Not known")),
        *notes(*_unknown(facts)),
    ]


def _known(facts: Facts) -> list[str]:
    fit = facts.fit
    if fit is None:
        return [
            _(
                "Nothing here was observed. No case file was used, and the population, stock and "
                "capacity are those entered in the scenario."
            )
        ]
    return reported_sentences(facts, fit)


def _estimated(facts: Facts) -> list[str]:
    fit, said = facts.fit, []
    if not facts.results:
        return [_("There is no forecast.")]
    if fit and fit.infected_now and fit.forecast:
        text = _("People now incubating or ill: {people}.")
        said.append(text.format(people=spread_text(fit.infected_now)))
        text = _("New cases in the next four weeks, if the response so far goes on: {cases}.")
        said.append(text.format(cases=spread_text(fit.forecast.total.simulated)))
    outputs = next(iter(facts.results.values())).outputs or {}
    if (r := outputs.get("r_isolation")) is not None:
        text = _("With isolation alone, each case would infect about {r} others.")
        said.append(text.format(r=numbers.number(r.mean)))
    said.append(
        _(
            "Every chance of containment, and every count of future cases, deaths, doses and beds, "
            "comes from simulation. It holds only as far as the assumptions do."
        )
    )
    return said


def _unknown(facts: Facts) -> list[str]:
    fit, scenario = facts.fit, facts.scenario
    if fit is None:
        said = [_("Whether, when and where an outbreak would begin, and with how many cases.")]
        ranges = [
            _("{name} ({range})").format(
                name=unknown_label(key), range=between(*(f"{n:,.10g}" for n in each.bounds))
            )
            for key, each in scenario.uncertainty.items()
        ]
        text = _(
            "The ranking takes one value for each of these, though they "
            "could lie anywhere in a range: {names}."
        )
        said.append(
            text.format(names=_("; ").join(ranges))
            if ranges
            else _("How far the scenario's numbers may be wrong: it gives them no ranges.")
        )
    else:
        said = [_("How many cases have not been found or reported.")]
        if wide := [unknown_label(key) for key, each in fit.unknowns.items() if not each.narrowed]:
            text = _("The cases say little about these, which rest on assumed ranges: {names}.")
            said.append(text.format(names=_("; ").join(wide)))
    return [
        *said,
        _("How people will respond, and whether the plan can be carried out as written."),
    ]


def result_blocks(facts: Facts) -> list[Block]:
    scenario, results, ranking = facts.scenario, facts.results, facts.ranking
    names = dict.fromkeys(result.policy for result in facts.data.comparison.results)
    described = [[name, policy_text(scenario.policies[name])] for name in names]
    blocks: list[Block] = [Table([_("Policy"), _("Measures")], described, text_columns=2)]
    if ranking:
        method = numbers.sentences(method_sentence(facts), containment_sentence(facts))
        blocks += [Paragraph(method), outcome_table(scenario, results)]
        strain = strain_table(scenario, results)
        blocks += [strain] if len(strain.columns) > 1 else []
        blocks.append(Paragraph(numbers.sentences(*best_sentences(scenario, ranking, results))))
        blocks += notes(*bound_sentences(facts, list(results)))
        if any(result.finished for result in results.values()):
            blocks += notes(
                _("Some capped runs were finished and reweighted to estimate the means.")
            )
    if not facts.has_opinions and not facts.fit:
        blocks += notes(*policy_notes(facts.data.comparison.results))
    return blocks + note_blocks(facts.data.notes)


def fit_blocks(facts: Facts) -> list[Block]:
    return around_fit(facts.fit, [Heading("")])[1:]


def threshold_blocks(facts: Facts) -> list[Block]:
    blocks: list[Block] = []
    for found in (facts.data.need, facts.data.switch):
        if found:
            blocks += [Heading(threshold_title(found)), _curve(facts, found)]
            own = [note for note in found.notes if note not in facts.data.notes]
            blocks += notes(*map(localize, own))
            if found.uncertain:
                blocks += notes(
                    _(
                        "Unlike the comparison, this allows for the scenario's "
                        "ranges of uncertainty."
                    )
                )
    if blocks:
        text = _(
            "→ marks the answer. Values near it were run again on fresh seeds, with more runs."
        )
        blocks.append(Paragraph(text))
    return blocks


def threshold_title(found: Threshold) -> str:
    if found.vary == "tracing.visits_per_day":
        text = _("{policy}: tracing visits a day")
    elif found.vary == "campaign.doses_per_day":
        text = _("{policy}: campaign doses a day")
    else:
        text = _("{policy}: diagnosed cases that trigger the campaign")
    return text.format(policy=found.policy)


def _curve(facts: Facts, found: Threshold) -> Table:
    rows = [
        [
            ("→ " if point == found.answer else "")
            + (_("never") if point.value is None else f"{point.value:,.0f}"),
            *chance_text(facts, point),
            f"{point.replicates:,}",
        ]
        for point in found.curve
    ]
    return Table([_("Value"), _("Contained"), _("95% interval"), _("Runs")], rows, text_columns=0)
