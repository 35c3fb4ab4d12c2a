"""The workforce model of Ohkusa et al. 2005. See docs/models/workforce.md."""

from ringfence.models.workforce.adapter import adapt
from ringfence.models.workforce.original import paper
from ringfence.models.workforce.parameters import Parameters

VARIANTS = ("published", "corrected")

__all__ = ["VARIANTS", "Parameters", "adapt", "paper"]
