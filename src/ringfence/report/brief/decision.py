"""Page one. Its length is bounded whatever the number of policies."""

from dataclasses import dataclass, replace

from ringfence.i18n import _, localize
from ringfence.planning.agreement import agreement
from ringfence.planning.fit.record import Fit
from ringfence.planning.ranking import Winner
from ringfence.report.blocks import Block, Heading, Paragraph, Table
from ringfence.report.brief.changes import change_summary
from ringfence.report.brief.facts import Entry, Facts
from ringfence.report.brief.policies import policy_text
from ringfence.report.brief.resources import Resource, need_sentences, resources, switch_sentences
from ringfence.report.cases.case_file import day_text, faults_warning
from ringfence.report.cases.fit import as_fitted
from ringfence.report.compare.tables import outcome_table
from ringfence.report.compare.verdict import best_sentences, monitoring_caveat
from ringfence.report.numbers import listed, sentences

_MOST_ROWS = 6
_MOST_NAMED = 3
_LONGEST_NAME = 40
_MOST_CAUTIONS = 3


@dataclass(frozen=True)
class Decision:
    kind: str
    title: str
    masthead: list[Entry]
    basis: str
    headline: str
    #: What the best policy consists of, and then what it achieves.
    account: list[str]
    resources_title: str
    resources: list[Resource]
    least: str
    #: When to switch, and how far the models agree.
    questions: list[Entry]
    table: Table | None
    #: The row to stress, from 1; None unless one policy alone is best and reaches the target.
    best_row: int | None
    caveats: list[str]

    def blocks(self) -> list[Block]:
        blocks: list[Block] = [
            Heading(self.title),
            Table([self.kind, ""], [[each.label, each.text] for each in self.masthead], 2),
            Paragraph(self.basis),
            Paragraph(self.headline, "answer"),
            *map(Paragraph, self.account),
        ]
        if self.resources:
            rows = [[each.label, each.amount, each.basis] for each in self.resources]
            columns = [_("Resource"), _("Amount"), _("Basis")]
            blocks += [Heading(self.resources_title), Table(columns, rows, 3)]
        blocks += [Paragraph(self.least)] if self.least else []
        for each in self.questions:
            blocks += [Heading(each.label), Paragraph(each.text)]
        blocks += [self.table] if self.table else []
        return blocks + [Paragraph(text, "note") for text in self.caveats]


def decision_page(facts: Facts) -> Decision:
    page, names = _in_full(facts), list(facts.scenario.policies)
    short = {name: f"{name[:24]}…{name[-10:]}" for name in names if len(name) > _LONGEST_NAME}
    if not short or len(set(short.values())) < len(short):
        return page

    def cut(text: str) -> str:
        for name in sorted(short, key=len, reverse=True):
            text = text.replace(name, short[name])
        return text

    table = page.table
    return replace(
        page,
        basis=cut(page.basis),
        headline=cut(page.headline),
        account=[cut(text) for text in page.account],
        resources_title=cut(page.resources_title),
        questions=[Entry(each.label, cut(each.text)) for each in page.questions],
        table=table and replace(table, rows=[[cut(cell) for cell in row] for row in table.rows]),
        caveats=[cut(text) for text in page.caveats],
    )


def _in_full(facts: Facts) -> Decision:
    shown, best = _shown(facts), facts.best
    headline, *account = _verdict(facts, shown)
    if best:
        measures = policy_text(facts.scenario.policies[best])
        account.insert(
            0, _("What {policy} means: {measures}.").format(policy=best, measures=measures)
        )
    rows = {name: facts.results[name] for name in shown}
    alone = facts.reaches_target and facts.ranking and not facts.ranking.best.tied
    return Decision(
        kind=facts.kind(),
        title=facts.title(),
        masthead=facts.masthead(),
        basis=sentences(_basis(facts), *change_summary(facts)),
        headline=headline,
        account=[text for text in account if text],
        resources_title=_("What {policy} takes").format(policy=best) if best else "",
        resources=resources(facts, best) if best else [],
        least=sentences(*need_sentences(facts)),
        questions=[
            Entry(_("When to switch to mass vaccination"), sentences(*switch_sentences(facts))),
            Entry(_("How far the models agree"), sentences(*_agreement(facts))),
        ],
        table=outcome_table(facts.scenario, rows) if rows else None,
        best_row=shown.index(best) + 1 if best and alone else None,
        caveats=_caveats(facts, shown),
    )


def _basis(facts: Facts) -> str:
    fit = facts.fit
    if fit is None:
        text = _(
            "This outbreak is imagined. People assumed to be infected at its start: {cases:,}."
        )
        return text.format(cases=facts.scenario.outbreak.initial_cases)
    said = reported_sentences(facts, fit)
    if facts.results:
        said.append(
            _("The model was fitted to these cases, and all totals count from the next day.")
        )
    return sentences(*said)


def reported_sentences(facts: Facts, fit: Fit) -> list[str]:
    if facts.data.exercise:
        text = _("The exercise's case file has {cases:,} cases as of {day}.")
    else:
        text = _("Cases reported as of {day}: {cases:,}.")
    said = [text.format(cases=fit.cases, day=day_text(fit.as_of))]
    return said + [each for each in [faults_warning(fit.reading, fit.excluded)] if each]


def _shown(facts: Facts) -> list[str]:
    """The policies that matter most to the decision, in the scenario's order."""
    ranking, results = facts.ranking, facts.results
    if ranking is None:
        return []
    winners = [each.policy for each in (ranking.best, ranking.fewest_doses) if each]
    others = sorted(
        results, key=lambda n: (-results[n]["contained"].mean, results[n]["deaths"].mean)
    )
    first = list(dict.fromkeys([*winners, *ranking.best.tied, *others]))[:_MOST_ROWS]
    return [name for name in results if name in first]


def _verdict(facts: Facts, shown: list[str]) -> list[str]:
    ranking = facts.ranking
    if ranking is None:
        reasons = [result.unsupported or "" for result in facts.data.comparison.results]
        reason = (facts.fit and facts.fit.reason) or reasons[0]
        return [
            _("No response can be recommended, because there is no forecast."),
            localize(reason),
        ]
    brief = {"best": _abridged(ranking.best), "fewest_doses": _abridged(ranking.fewest_doses)}
    rows = {name: facts.results[name] for name in shown}
    headline, *rest = best_sentences(facts.scenario, ranking.model_copy(update=brief), rows)
    if facts.best and facts.reaches_target and len(facts.results) == 1:
        text = _("{policy}, the only policy examined, reaches a {target} chance of containment.")
        headline = text.format(policy=facts.best, target=facts.target)
    elif facts.best and ranking.best.tied:
        # A director who reads only the headline must not take a tie for a win.
        if not facts.reaches_target:
            text = _("No policy reaches a {target} chance of containment; {policies} come closest.")
        elif ranking.best.measure == "deaths":
            text = _(
                "{policies} tie for the fewest deaths, with a {target} "
                "chance of containment or more."
            )
        elif ranking.best.measure == "doses":
            text = _(
                "{policies} tie for the fewest doses, with a {target} chance "
                "of containment or more."
            )
        else:
            text = _("{policies} tie for the best chance of containment, which reaches {target}.")
        names = listed(_few((facts.best, *ranking.best.tied), _MOST_NAMED + 1))
        headline = text.format(policies=names, target=facts.target)
    if facts.best is None:
        rest = [_("No staff, doses or beds are given, since none of these plans is enough.")]
    return [headline, sentences(*rest, containment_sentence(facts))]


def _few(names: tuple[str, ...], most: int = _MOST_NAMED) -> tuple[str, ...]:
    if len(names) <= most:
        return names
    return (*names[: most - 1], _("{count} other policies").format(count=len(names) - most + 1))


def _abridged(winner: Winner | None) -> Winner | None:
    if winner is None:
        return None
    return winner.model_copy(
        update={"tied": _few(winner.tied), "undecided": _few(winner.undecided)}
    )


def _agreement(facts: Facts) -> list[str]:
    if facts.fit:
        return [_("There is no second opinion: only the network model can start from a case file.")]
    if not facts.has_opinions:
        return [
            _("There is no second opinion: only the {model} model was run.").format(
                model=facts.model
            )
        ]
    found, said = agreement(facts.data.comparison), []
    for own in (each for each in found.containment if each.policy == facts.best):
        if len(own.models) < 2:
            text = _("No other model can express {policy}, so it has no second opinion.")
        elif own.disputed:
            text = _("{policy} reaches the target in {reaching}, but not in {failing}.")
        elif own.reaching:
            text = _("{policy} reaches the target in every model that can express it: {reaching}.")
        else:
            text = _("{policy} misses the target in every model that can express it: {failing}.")
        reaching, failing = listed(own.reaching), listed(own.failing)
        said.append(text.format(policy=own.policy, reaching=reaching, failing=failing))
    compared = [each for each in found.containment if len(each.models) > 1]
    if disputed := tuple(each.policy for each in compared if each.disputed):
        if disputed != (facts.best,):
            text = _("The models disagree on whether the target is reached under {policies}.")
            said.append(text.format(policies=listed(_few(disputed))))
    elif compared:
        said.append(
            _("Wherever two models give a result, they agree on whether it reaches the target.")
        )
    if pairs := sum(order.disputed for order in found.orders):
        text = _(
            "They disagree on the order in {pairs} of the {all} pairs of "
            "policies that two or more can rank."
        )
        said.append(text.format(pairs=pairs, all=len(found.orders)))
    elif found.orders:
        said.append(
            _("Wherever two models can rank the same pair of policies, they agree on the order.")
        )
    return said or [_("No policy has a result in more than one model.")]


def method_sentence(facts: Facts) -> str:
    run = facts.scenario.run
    if next(iter(facts.results.values()))["cases"].median is None:
        text = _("The {model} model, which is deterministic, over {days:,} days.")
    else:
        text = _(
            "The {model} model: means of {replicates:,} outbreaks for each policy, "
            "over {days:,} days (seed {seed})."
        )
    return text.format(model=facts.model, replicates=run.replicates, days=run.days, seed=run.seed)


def containment_sentence(facts: Facts) -> str:
    if facts.fit:
        text = _("Contained means fewer than {limit:,} further cases.")
    else:
        text = _("Contained means fewer than {limit:,} cases.")
    return text.format(limit=facts.scenario.contained_below_cases)


def bound_sentences(facts: Facts, names: list[str]) -> list[str]:
    if not any(facts.results[name]["cases"].lower_bound for name in names):
        return []
    text = _("> marks a lower bound: some runs were stopped at {cap:,} cases.")
    return [text.format(cap=facts.scenario.stop_at_cases)]


def _caveats(facts: Facts, shown: list[str]) -> list[str]:
    said = []
    if facts.ranking:
        table = [method_sentence(facts), *bound_sentences(facts, shown)]
        if hidden := len(facts.results) - len(shown):
            table.append(_("Further policies, shown later: {count}.").format(count=hidden))
        said.append(sentences(*table))
    if facts.ranking and facts.best:
        said += monitoring_caveat(as_fitted(facts.scenario, facts.fit), facts.ranking)
    if facts.best and facts.fit is None and facts.scenario.uncertainty:
        said.append(
            _("The ranking uses one value for each unknown. With other values it may differ.")
        )
    cautions = [*facts.data.notes, *(facts.fit.notes if facts.fit else ())]
    if facts.results:
        said += map(localize, cautions[:_MOST_CAUTIONS])
        if more := len(cautions[_MOST_CAUTIONS:]):
            said.append(_("Further cautions, shown later: {count}.").format(count=more))
    return said
