"""Where the models agree about a scenario's policies, and what bears on it where they do not."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ringfence.i18n import N_
from ringfence.models.contract import Ending, Runs
from ringfence.planning.compare import ComparisonData, PolicyDetails
from ringfence.planning.ranking import rank
from ringfence.planning.sample import Sample, chance_interval
from ringfence.scenario import Policy, Scenario
from ringfence.settings import validate


@dataclass(frozen=True)
class Containment:
    """The models in which a policy reaches the target chance of containment, and the others.

    `borderline` are those of either kind whose simulation error leaves their side open.
    """

    policy: str
    reaching: tuple[str, ...]
    failing: tuple[str, ...]
    borderline: tuple[str, ...]

    @property
    def models(self) -> tuple[str, ...]:
        return self.reaching + self.failing

    @property
    def disputed(self) -> bool:
        return bool(self.reaching and self.failing)


@dataclass(frozen=True)
class Order:
    """The models that rank each of two policies above the other. Ties are in neither."""

    first: str
    second: str
    for_first: tuple[str, ...]
    for_second: tuple[str, ...]

    @property
    def models(self) -> tuple[str, ...]:
        return self.for_first + self.for_second

    @property
    def disputed(self) -> bool:
        return bool(self.for_first and self.for_second)


@dataclass(frozen=True)
class Agreement:
    """`orders` has the pairs that at least two models can rank.

    `assumptions` are English sentences on those differences that bear on the disputes.
    """

    containment: tuple[Containment, ...]
    orders: tuple[Order, ...]
    assumptions: tuple[str, ...]


def agreement(data: ComparisonData) -> Agreement:
    scenario = validate(Scenario, data.scenario)
    names = list(dict.fromkeys(result.policy for result in data.results))
    containment = tuple(_containment(data, name, scenario.run.target) for name in names)
    samples: dict[str, dict[str, Sample]] = {}
    for details in data.details:
        samples.setdefault(details.model, {})[details.policy] = _sample(details)
    pairs = (_order(scenario, samples, *pair) for pair in combinations(names, 2))
    orders = tuple(order for order in pairs if len(order.models) > 1)

    disputes = [(each.policy, each.models) for each in containment if each.disputed]
    disputes += [(name, o.models) for o in orders if o.disputed for name in (o.first, o.second)]
    assumptions = (
        sentence
        for name, models in disputes
        for model in models
        for sentence in _assumptions(model, scenario, scenario.policies[name])
    )
    return Agreement(containment, orders, tuple(dict.fromkeys(assumptions)))


def _containment(data: ComparisonData, policy: str, target: float) -> Containment:
    reaching, failing, borderline = [], [], []
    for result in data.results:
        if result.policy != policy or not result.outputs:
            continue
        if policy in data.ranking[result.model].reaching:
            reaching.append(result.model)
        else:
            failing.append(result.model)
        contained = result["contained"]
        low, high = chance_interval(contained.mean, sum((result.endings or {}).values()))
        if contained.median is not None and low < target < high:
            borderline.append(result.model)
    return Containment(policy, tuple(reaching), tuple(failing), tuple(borderline))


def _order(
    scenario: Scenario, samples: Mapping[str, Mapping[str, Sample]], first: str, second: str
) -> Order:
    """Each model's view, by the rule that names the best policy."""
    votes: dict[str, list[str]] = {first: [], second: []}
    for model, own in samples.items():
        if first in own and second in own:
            best = rank(scenario, {name: own[name] for name in votes}).best
            if not best.tied and not best.undecided:
                votes[best.policy].append(model)
    return Order(first, second, tuple(votes[first]), tuple(votes[second]))


def _sample(details: PolicyDetails) -> Sample:
    """The replicates again, from what a result keeps of them."""
    endings = np.array([Ending[name.upper()] for name in details.endings], dtype=np.int64)
    totals = {name: np.array(values) for name, values in details.totals.items()}
    finished = None
    if rows := details.finished:
        whole = {name: np.array([row[name] for row in rows.values()]) for name in totals}
        finished = Runs(np.array(list(rows)), np.full(len(rows), Ending.HORIZON), whole)
    return Sample(endings, totals, finished=finished)


def _assumptions(model: str, scenario: Scenario, policy: Policy) -> Iterator[str]:
    """How this model differs from the others in ways that matter to this policy."""
    tracing, beds, vaccine = policy.tracing, policy.isolation, scenario.vaccine
    if model == "network":
        yield N_(
            "Only in the network model are the same housemates and colleagues shared by several "
            "cases. That slows spread, and lets one visit or dose block later exposures too."
        )
        if beds and min(beds.beds, beds.beds_otherwise) < np.inf:
            yield N_("Only the network model can run out of beds, which makes control harder.")
    if model == "branching" and tracing and tracing.visits_per_day < np.inf:
        yield N_("The branching model never runs short of tracers, which favours rings.")
    if model == "branching" and scenario.detection.unaware_days > scenario.detection.aware_days:
        yield N_(
            "The branching model finds every initial case slowly, even after the first diagnosis, "
            "which makes outbreaks larger."
        )
    if model == "workforce" and tracing:
        yield N_(
            "The workforce model can trace and quarantine people infected by strangers, which "
            "favours rings until its tracers are swamped; then they fail abruptly."
        )
    if model == "mixing":
        yield N_(
            "The mixing model quarantines and vaccinates each diagnosed case's household under "
            "every policy, which favours control and uses doses."
        )
    if model == "mixing" and policy.distancing and policy.distancing.workplaces_closed_per_day:
        yield N_("In the mixing model closures also cut casual spread, which favours them.")
    if model in ("workforce", "mixing"):
        yield N_(
            "The deterministic models follow one average outbreak. They miss both the outbreaks "
            "that die out by luck and those that escape by superspreading."
        )
        if policy.campaign and vaccine.days_to_protection and vaccine.protection_at_once < 1:
            yield N_(
                "In the deterministic models a dose protects at once, which favours campaigns."
            )
