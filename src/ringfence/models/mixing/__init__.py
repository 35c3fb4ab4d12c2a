"""The mixing model of Kress 2005. See docs/models/mixing.md."""

from ringfence.models.mixing.adapter import adapt
from ringfence.models.mixing.original import paper
from ringfence.models.mixing.parameters import Parameters

VARIANTS = ("published", "corrected")

__all__ = ["VARIANTS", "Parameters", "adapt", "paper"]
