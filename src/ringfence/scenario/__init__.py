"""The scenario: a disease, a place and the responses to compare. It knows no model."""

from ringfence.scenario.loading import EXAMPLES, load
from ringfence.scenario.policy import Policy
from ringfence.scenario.schema import Scenario

__all__ = ["EXAMPLES", "Policy", "Scenario", "load"]
