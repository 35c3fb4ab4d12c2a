"""Plan a response to smallpox, mpox or Ebola.

>>> import ringfence
>>> print(ringfence.compare(ringfence.load("city")))  # doctest: +SKIP
"""

from importlib import import_module
from typing import Any

from ringfence.errors import InputError, RingfenceError
from ringfence.version import __version__

#: Where each public name lives. It is imported on first use, which keeps `--help` quick.
_HOMES = {
    "Scenario": "scenario",
    "load": "scenario",
    "load_result": "api.load_result",
    "compare": "api.compare",
    "need": "api.need",
    "switch": "api.switch",
    "sweep": "api.sweep",
    "sensitivity": "api.sensitivity",
    "estimate": "api.estimate",
    "brief": "api.brief",
    "model": "api.model",
    "reproduce": "api.reproduce",
}

__all__ = ["InputError", "RingfenceError", "__version__"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'ringfence' has no attribute {name!r}")
    return getattr(import_module(f"ringfence.{_HOMES[name]}"), name)
