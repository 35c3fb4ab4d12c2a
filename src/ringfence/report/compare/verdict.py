"""Which policy does best and at what cost, in sentences that follow from a ranking."""

from collections.abc import Mapping

from ringfence.i18n import _
from ringfence.planning.compare import PolicyResult
from ringfence.planning.ranking import Ranking, Winner
from ringfence.planning.sample import chance_interval
from ringfence.report import numbers
from ringfence.report.numbers import listed
from ringfence.scenario import Scenario

#: One model's results by policy.
Results = Mapping[str, PolicyResult]


def best_sentences(scenario: Scenario, ranking: Ranking, results: Results) -> list[str]:
    """The best policy, by what measure, what it achieves and costs, and its rivals."""
    best = ranking.best
    return [
        _headline(scenario, ranking, results),
        *_achieves(scenario, results[best.policy]),
        *_rivals(scenario, ranking, results),
    ]


def _headline(scenario: Scenario, ranking: Ranking, results: Results) -> str:
    best = ranking.best
    if not ranking.reaching and results[best.policy]["contained"].mean == 0:
        text = _("No policy contains the outbreak in any run, so none can be called best.")
    elif not ranking.reaching:
        text = _("No policy reaches a {target} chance of containment; {policy} comes closest.")
    elif best.measure == "deaths":
        text = _(
            "{policy} does best: of the policies with at least a {target} chance of containment, "
            "it has the fewest deaths from disease and vaccine."
        )
    elif best.measure == "doses":
        text = _(
            "{policy} does best: of the policies with at least a {target} chance of containment, "
            "it uses the fewest doses."
        )
    else:
        text = _(
            "{policy} does best on its chance of containment, which reaches the {target} target. "
            "Capped runs leave the totals open; --finish 20 would estimate them."
        )
    return text.format(policy=best.policy, target=numbers.percent(scenario.run.target))


def _achieves(scenario: Scenario, result: PolicyResult) -> list[str]:
    contained, cases = result["contained"], result["cases"]
    if contained.mean == 0:
        return []
    costs = {name: numbers.mean(result[name]) for name in ("cases", "deaths", "doses")}
    if cases.median is None:
        return [
            _("It gives {cases} cases and {deaths} deaths, and uses {doses} doses.").format(**costs)
        ]
    low, high = chance_interval(contained.mean, sum((result.endings or {}).values()))
    said = [
        _("It contains {chance} of outbreaks (95% interval {low} to {high}).").format(
            chance=numbers.chance_against(contained.mean, scenario.run.target),
            low=numbers.percent(low),
            high=numbers.percent(high),
        ),
        _(
            "On average it has {cases} cases ({low} to {high} in nine outbreaks out of ten) "
            "and {deaths} deaths from disease, and uses {doses} doses."
        ).format(low=numbers.quantile(cases, "q05"), high=numbers.quantile(cases, "q95"), **costs),
    ]
    outputs = result.outputs or {}
    if (harm := outputs.get("vaccine_deaths")) and harm.mean >= 0.05:
        said.append(_("Deaths from the vaccine add {deaths}.").format(deaths=numbers.mean(harm)))
    if (closed := outputs.get("workplace_days_closed")) and closed.mean > 0:
        text = _("It closes workplaces for {days} workplace-days.")
        said.append(text.format(days=numbers.mean(closed)))
    return said


def _rivals(scenario: Scenario, ranking: Ranking, results: Results) -> list[str]:
    best, cheapest = ranking.best, ranking.fewest_doses
    if results[best.policy]["contained"].mean == 0:
        return []
    said = _close_to(best)
    if cheapest and best.measure != "doses":
        if cheapest.policy == best.policy:
            said.append(_("Of those that reach the target, it also uses the fewest doses."))
        else:
            result = results[cheapest.policy]
            text = _(
                "{policy} reaches the target with the fewest doses: {doses}, with {deaths} deaths."
            )
            doses, deaths = numbers.mean(result["doses"]), numbers.mean(result["deaths"])
            said.append(text.format(policy=cheapest.policy, doses=doses, deaths=deaths))
        if cheapest.tied:
            text = _("{policies} cannot be told apart from it on doses.")
            said.append(text.format(policies=listed(cheapest.tied)))
        if cheapest.undecided:
            text = _("{policies} may use fewer doses, but capped runs leave that open.")
            said.append(text.format(policies=listed(cheapest.undecided)))
    if borderline := [name for name, each in results.items() if _borderline(scenario, each)]:
        text = _(
            "For {policies}, the chance of containment is within simulation error of the target."
        )
        said.append(text.format(policies=listed(borderline)))
    return said


def _close_to(best: Winner) -> list[str]:
    said = []
    if best.tied:
        text = _("It is tied with {policies}: the difference is within simulation error.")
        said.append(text.format(policies=listed(best.tied)))
    if best.undecided:
        text = _(
            "{policies} may do better, but capped runs leave that open; --finish 20 settles it."
        )
        said.append(text.format(policies=listed(best.undecided)))
    return said


def _borderline(scenario: Scenario, result: PolicyResult) -> bool:
    contained = result["contained"]
    low, high = chance_interval(contained.mean, sum((result.endings or {}).values()))
    return contained.median is not None and low < scenario.run.target < high


def monitoring_caveat(scenario: Scenario, ranking: Ranking) -> list[str]:
    """Rings stand or fall with the watch kept on contacts, so recommending them must say so."""
    named = [winner.policy for winner in (ranking.best, ranking.fewest_doses) if winner]
    tracing = (scenario.policies[name].tracing for name in named)
    if scenario.detection.monitored_per_day == 0 or not any(t and t.monitor for t in tracing):
        return []
    text = _(
        "The result for rings rests on watching visited contacts for fever, so that they are "
        "found after about {days} days of illness (detection.monitored_per_day = {rate:g}). "
        "With a weaker watch, rings do much worse."
    )
    rate = scenario.detection.monitored_per_day
    return [text.format(days=numbers.number(1 / rate), rate=rate)]
