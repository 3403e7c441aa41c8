"""Lower bounds on the distance to the nearest matrix with a multiple eigenvalue."""

from pseudodefect.distance.bound.cheap import cheap_lower_bound
from pseudodefect.distance.bound.proof import certify

__all__ = ["certify", "cheap_lower_bound"]
