"""The models by name. Each is imported, and so compiled, only when it is used."""

from importlib import import_module
from types import ModuleType

from ringfence.errors import one_of
from ringfence.models.contract import Setup
from ringfence.scenario import Scenario

MODELS = ("network", "branching", "workforce", "mixing")


def model_package(name: str) -> ModuleType:
    return import_module(f"ringfence.models.{one_of('model', name, MODELS)}")


def adapt(scenario: Scenario, model: str, policy: str) -> Setup:
    """The model set up for one of the scenario's policies; may raise `Unsupported`."""
    levers = scenario.policies[one_of("policy", policy, scenario.policies)]
    setup: Setup = model_package(model).adapt(scenario, levers)
    return setup
