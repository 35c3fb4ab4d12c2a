"""The story of one replicate under each policy, so that a surprising result can be explained."""

from collections.abc import Sequence
from typing import Any

from ringfence.errors import InputError
from ringfence.i18n import N_
from ringfence.records import Record
from ringfence.scenario import Scenario


class Story(Record):
    replicate: int
    #: Rows, each with its `policy`.
    events: list[dict[str, Any]]
    line_list: list[dict[str, Any]]


def explain(scenario: Scenario, policies: Sequence[str], replicate: int) -> Story:
    from ringfence.models import network
    from ringfence.models.network import story

    if not 0 <= replicate < scenario.run.replicates:
        fix = N_("Use a whole number from {low} to {high}.")
        raise InputError("explain", replicate, fix.format(low=0, high=scenario.run.replicates - 1))
    events, line_list = [], []
    for name in policies:
        setup = network.adapt(scenario, scenario.policies[name])
        log = story.events(setup, replicate, scenario.run.seed)
        events += [{"policy": name} | row for row in log]
        line_list += [{"policy": name} | row for row in story.line_list(log)]
    return Story(replicate=replicate, events=events, line_list=line_list)
