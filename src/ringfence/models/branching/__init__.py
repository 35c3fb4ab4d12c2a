"""The branching model of Kretzschmar et al. 2004. See docs/models/branching.md."""

from ringfence.models.branching.adapter import adapt
from ringfence.models.branching.original import paper
from ringfence.models.branching.parameters import Parameters

VARIANTS = ("published", "corrected")

__all__ = ["VARIANTS", "Parameters", "adapt", "paper"]
