"""The staff, doses and beds that the best policy takes, and when to switch to a campaign."""

import math
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from ringfence.i18n import _
from ringfence.planning.briefing.brief import Chance, Threshold
from ringfence.planning.thresholds.need import supply_for
from ringfence.report import numbers
from ringfence.report.brief.facts import Facts
from ringfence.report.cases.case_file import between
from ringfence.report.thresholds.searched import share
from ringfence.scenario.policy import Trigger


@dataclass(frozen=True)
class Resource:
    label: str
    amount: str
    basis: str


def resources(facts: Facts, policy: str) -> list[Resource]:
    return [each(facts, policy) for each in (_tracers, _vaccinators, _doses, _beds)]


def _workers(work: float, each: float) -> str:
    return f"{math.ceil(work / each - 1e-9):,}"


def _tracers(facts: Facts, policy: str) -> Resource:
    tracing, rate = (
        facts.scenario.policies[policy].tracing,
        facts.scenario.staff.visits_per_worker_day,
    )
    label = _("Tracers on duty")
    if tracing is None:
        return Resource(label, "0", _("This policy has no tracing."))
    if math.isinf(tracing.visits_per_day):
        return Resource(label, "–", _("The policy assumes as many as are needed."))
    basis = _("For the planned {visits:,.0f} visits a day, at {rate:g} each.")
    visits = tracing.visits_per_day
    return Resource(label, _workers(visits, rate), basis.format(visits=visits, rate=rate))


def _vaccinators(facts: Facts, policy: str) -> Resource:
    campaign = facts.scenario.policies[policy].campaign
    rate, label = facts.scenario.staff.doses_per_worker_day, _("Campaign vaccinators")
    if campaign is None:
        return Resource(label, "0", _("This policy has no mass campaign."))
    basis = _("For the planned {doses:,} doses a day, at {rate:g} each.")
    doses = campaign.doses_per_day
    return Resource(label, _workers(doses, rate), basis.format(doses=doses, rate=rate))


def _doses(facts: Facts, policy: str) -> Resource:
    levers, label = facts.scenario.policies[policy], _("Vaccine doses")
    if not (levers.vaccinates or facts.results[policy]["doses"].mean):
        return Resource(label, "0", _("This policy gives no vaccine."))
    short = _("The stock runs out in {chance} of outbreaks, so demand is higher.")
    amount, basis = _supply(facts, policy, "doses", "stock_out", short)
    if levers.campaign and (held := levers.campaign.held_back_doses):
        text = _("The campaign leaves {doses:,} in stock for rings.").format(doses=held)
        basis = numbers.sentences(basis, text)
    return Resource(label, amount, basis)


def _beds(facts: Facts, policy: str) -> Resource:
    label = _("Isolation beds")
    if not (facts.results[policy].outputs or {}).get("peak_isolated"):
        return Resource(label, "–", _("This model does not count beds."))
    short = _("Beds run out in {chance} of outbreaks, so demand is higher.")
    return Resource(label, *_supply(facts, policy, "peak_isolated", "sent_home", short))


def _supply(facts: Facts, policy: str, use: str, shortage: str, short: str) -> tuple[str, str]:
    """An amount and its basis. Use shows demand only in runs that were neither short nor capped."""
    details = facts.data.comparison.details
    runs = next(each for each in details if (each.model, each.policy) == (facts.model, policy))
    used = np.array(runs.totals[use])
    ran_out = np.array(runs.totals.get(shortage, 0 * used)) > 0
    exact = facts.results[policy][use].median is None
    supply = supply_for(used, ran_out | (np.array(runs.endings) == "capped"), exact)
    if supply.lower_bound:
        basis = _("A lower bound: the largest outbreaks were not run to their end.")
        if ran_out.any():
            basis = short.format(chance=numbers.percent(float(ran_out.mean())))
        return numbers.bounded(supply.value, True), basis
    unit = 10 ** max(0, len(str(supply.value)) - 2)
    amount = f"{math.ceil(supply.value / unit) * unit:,}"
    if exact:
        return amount, _("In the model's one average outbreak.")
    return amount, _("Enough in 95% of simulated outbreaks.")


def need_sentences(facts: Facts) -> list[str]:
    need, staff = facts.data.need, facts.scenario.staff
    if need is None:
        return []
    tracing = need.vary == "tracing.visits_per_day"
    if need.verdict == "found" and tracing:
        text = _(
            "The least tracing that reaches the target is {amount:,.0f} visits a day "
            "(tracers: {workers})."
        )
    elif need.verdict == "found":
        text = _(
            "The slowest campaign that reaches the target gives {amount:,.0f} doses a day "
            "(vaccinators: {workers})."
        )
    elif need.verdict == "not_needed" and tracing:
        text = _("It reaches the target even with no tracing visits.")
    elif need.verdict == "not_needed":
        text = _("It reaches the target even with no campaign doses.")
    elif tracing:
        text = _("A separate search found no number of tracers with which it reaches the target.")
    else:
        text = _("A separate search found no pace of campaign with which it reaches the target.")
    amount = need.value or 0
    rate = staff.visits_per_worker_day if tracing else staff.doses_per_worker_day
    said = [text.format(amount=amount, workers=_workers(amount, rate)), *_doubt(need)]
    if need.verdict == "found" and amount > _planned(facts, need):
        said.append(_("That is more than is planned."))
    elif need.verdict == "found" and amount < _planned(facts, need):
        said.append(_("So little leaves no margin, and can mean many more cases and deaths."))
    return said


def _planned(facts: Facts, need: Threshold) -> float:
    return float(attrgetter(need.vary)(facts.scenario.policies[need.policy]))


def _doubt(found: Threshold) -> list[str]:
    return [] if found.confirmed else [_("Simulation error leaves this unconfirmed.")]


def chance_text(facts: Facts, point: Chance) -> tuple[str, str]:
    """The chance and its interval."""
    target = facts.scenario.run.target
    return share(point.achieved, target), between(
        share(point.low, target), share(point.high, target)
    )


def switch_sentences(facts: Facts) -> list[str]:
    if not facts.results:
        return [_("Without a forecast, no time to switch can be given.")]
    found = facts.data.switch
    if found is None:
        return [*_planned_start(facts), _why_no_search(facts)]
    if found.verdict == "not_needed":
        text = _("Under {policy}, rings reach the target without the mass campaign.")
    elif found.verdict == "unattainable":
        text = _("Under {policy}, no trigger for the mass campaign reaches the target.")
    elif facts.fit and (found.value or 0) <= facts.fit.cases:
        text = _("Under {policy}, order the mass campaign now.")
    elif facts.fit:
        text = _(
            "Under {policy}, order the mass campaign by {cases:,} diagnosed cases, counted from "
            "the start of the outbreak."
        )
    elif found.value == 1:
        text = _("Under {policy}, order the mass campaign at the first diagnosed case.")
    else:
        text = _("Under {policy}, order the mass campaign by {cases:,} diagnosed cases.")
    said = [text.format(policy=found.policy, cases=found.value)]
    chance, interval = chance_text(facts, found.answer)
    if found.verdict == "unattainable":
        text = _("At best, {chance} of outbreaks are contained (95% interval {interval}).")
    else:
        text = _("Then {chance} of outbreaks are contained (95% interval {interval}).")
    said += [text.format(chance=chance, interval=interval), *_doubt(found)]
    never = next(point for point in found.curve if point.value is None)
    if found.verdict == "found":
        text = _("With no campaign, {chance} are.")
        said.append(text.format(chance=chance_text(facts, never)[0]))
    if found.verdict == "found" and (found.value or 0) > (facts.fit.cases if facts.fit else 1):
        said.append(_("A later trigger may miss the target, and an earlier one can save lives."))
    if found.uncertain:
        said.append(_("Unlike the table, this allows for the scenario's ranges of uncertainty."))
    if facts.best and facts.best != found.policy:
        said.append(_("No trigger was sought for {policy}.").format(policy=facts.best))
    return said


def _why_no_search(facts: Facts) -> str:
    levers = [facts.scenario.policies[name] for name in facts.results]
    if not any(each.campaign for each in levers):
        return _("No policy has a mass campaign, so there is none to switch to.")
    if not any(each.campaign and each.tracing for each in levers):
        return _("No policy has both rings and a mass campaign, so no trigger was sought.")
    if facts.fit and not facts.data.daily_cases:
        return _(
            "No trigger was sought: for an outbreak fitted to a case file, that needs a brief made "
            "from the file itself."
        )
    return _("A trigger is sought only with the network model and a target above zero.")


def _planned_start(facts: Facts) -> list[str]:
    campaign = facts.scenario.policies[facts.best].campaign if facts.best else None
    if campaign is None:
        return []
    text = _("As simulated, the campaign of {policy} is ordered {when}.")
    return [text.format(policy=facts.best, when=trigger_text(campaign.start))]


def trigger_text(start: Trigger) -> str:
    if start.unconditional:
        text = _("at the first diagnosis")
    elif start.day is None:
        text = _("at {cases:,} diagnosed cases")
    elif start.diagnoses is None:
        text = _("on day {day:g}")
    else:
        text = _("at {cases:,} diagnosed cases or on day {day:g}")
    when = text.format(cases=start.diagnoses, day=start.day)
    if start.delay_days:
        return _("{when}, with a delay of {days:g} days").format(when=when, days=start.delay_days)
    return when
