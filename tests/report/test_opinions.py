"""`compare --model all`, on made-up models whose answers are known and on the real ones."""

import numpy as np
import pytest

from ringfence.models.contract import Ending, Runs, Setup, Unsupported
from ringfence.planning.agreement import agreement
from ringfence.planning.compare import compare
from ringfence.planning.running.runner import Threads
from ringfence.report.blocks import WIDTH, to_text
from ringfence.report.compare.opinions import agreement_sentences, opinion_blocks, opinion_figure
from ringfence.report.figures import render
from ringfence.scenario import load


class Scripted(Setup):
    """So many deaths in every run, and containment in this percentage of them."""

    def __init__(self, percent, deaths, capped=False):
        self.percent, self.deaths, self.capped = percent, deaths, capped
        self.exact = {"r0": 5, "r_isolation": 2, "generation_days": 18}

    def run(self, replicates, seed, *, daily=False, finish=False):
        numbers = np.array(replicates)
        totals = {
            n: np.full(len(numbers), float(self.deaths)) for n in ("cases", "deaths", "doses")
        }
        totals |= {
            "vaccine_deaths": 0.0 * numbers,
            "contained": 1.0 * (numbers % 100 < self.percent),
        }
        capped = self.capped & (totals["contained"] == 0)
        return Runs(numbers, np.where(capped, Ending.CAPPED, Ending.ELIMINATED), totals)


def scripted(**answers):
    """For each model, the answers for `ring` and `mass`."""
    policies = ("ring", "mass")

    def adapter(_scenario, model, policy):
        answer = answers.get(model, (None, None))[policies.index(policy)]
        if answer is None:
            raise Unsupported("It has none.")
        return Scripted(*answer)

    scenario = load("city", {"run.replicates": 200})
    return compare(scenario, Threads(1), model="all", policies=policies, adapter=adapter)


def said(data):
    return " ".join(agreement_sentences(data))


def test_agreement_needs_no_explanation():
    data = scripted(network=((100, 10), (20, 50)), workforce=((100, 3), (0, 90)))
    assert "agree on which policies contain" in said(data)
    assert "Under ring it is reached in every model" in said(data)
    assert "Under mass it is reached in none" in said(data)
    assert "agree on the order" in said(data)
    assert "disagree" not in said(data)
    assert agreement(data).assumptions == ()


def test_a_dispute_names_its_sides_and_only_their_assumptions():
    data = scripted(network=((100, 10), (100, 5)), branching=((60, 40), None))
    assert "Under ring the target is reached in network, but not in branching." in said(data)
    assert "never runs short of tracers" in said(data)
    assert "workforce" not in said(data)
    assert "no second opinion on mass" in said(data)
    assert "No pair of policies" in said(data)


def test_models_can_agree_on_containment_and_not_on_order():
    data = scripted(network=((100, 10), (100, 5)), workforce=((100, 3), (100, 9)))
    assert "agree on which policies contain" in said(data)
    assert "ring does better than mass in workforce, and worse in network." in said(data)
    assert "protects at once" in said(data)


@pytest.mark.parametrize("undecided", [((100, 7), (100, 7)), ((99, 7, True), (100, 8))])
def test_a_tie_or_a_lower_bound_is_no_opinion_on_order(undecided):
    assert agreement(scripted(network=((100, 10), (100, 5)), workforce=undecided)).orders == ()


def test_a_verdict_within_simulation_error_is_called_so():
    data = scripted(network=((96, 10), None), branching=((50, 10), None))
    assert "For ring, the verdict of network is within simulation error." in said(data)


def test_one_model_alone_agrees_with_nobody():
    assert "agree" not in said(scripted(network=((100, 10), (100, 5))))


def test_the_city_in_all_four_models():
    scenario = load("city", {"run.replicates": 30, "run.stop_at_cases": 500})
    data = compare(scenario, Threads(1), model="all", finish=0)
    text = to_text(opinion_blocks(data))
    assert max(map(len, text.splitlines())) <= WIDTH
    flat = " ".join(text.split())
    assert "R0 5.00 5.00 5.00 none" in flat
    assert "Cases >500 >500" in flat
    for result in data.results:
        for note in (result.unsupported,) if result.unsupported else result.notes:
            assert note in flat
    figure = opinion_figure(data)
    assert len(figure.axes[1].lines) == sum(bool(result.outputs) for result in data.results)
    assert render(figure, "png").startswith(b"\x89PNG")
