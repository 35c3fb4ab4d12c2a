"""What a search gives when it has no fitted outbreaks to start from."""

from typing import Any, Literal

from ringfence.planning.fit.record import Fit
from ringfence.records import Document


class UnfittedData(Document):
    """It keeps a search's `verdict`, `value` and `curve`, so that a script can tell."""

    command: Literal["fit"] = "fit"
    scenario: dict[str, Any]
    verdict: str
    value: None = None
    curve: tuple[()] = ()
    fit: Fit
