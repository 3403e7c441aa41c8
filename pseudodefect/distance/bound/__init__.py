"""Lower bounds on the distance to the nearest matrix with a multiple eigenvalue."""

from pseudodefect.distance.bound.cheap import cheap_lower_bound

__all__ = ["cheap_lower_bound"]
