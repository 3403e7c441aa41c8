"""How to send the paper's method after a coalescence that the search found."""

import math
from typing import Any

import numpy as np

from pseudodefect.distance.results import Candidate
from pseudodefect.linalg.eigentriple import eigentriple, eigenvalues_near
from pseudodefect.linalg.factor import Breakdown
from pseudodefect.linalg.lowrank import LowRank
from pseudodefect.problem import Problem, solving

START_FRACTION = 0.8
"""From this far along Δ the flow stays on Δ's branch; from half-way it may not."""


def settings_for(A: Any, candidate: Candidate) -> dict[str, Any]:
    """The keyword arguments `delta`, `start`, `direction` and `epsilon0` of `delta_distance`.

    δ is the paper's 10⁻³, or a smaller power of ten if that is not well below r at the start.
    """
    stored, delta, start = candidate._perturbation, 1e-3, candidate.point
    with solving():
        problem = Problem(A, "complex", "full", "auto" if stored.as_array else "lu")
        Z, z = stored.matrix, problem.inward("point", start)
        Z = LowRank(START_FRACTION * Z.left, Z.right) if isinstance(Z, LowRank) else START_FRACTION * Z
        gap = abs(
            problem.inward("gap", candidate.eigenvalues[0]) - problem.inward("gap", candidate.eigenvalues[1])
        )
        try:
            values = eigenvalues_near(problem.backend, Z, z, gap)
            both = (eigentriple(problem.backend, Z, np.roll(values, -k)) for k in (0, 1))
            triple = min(both, key=lambda each: each.r)
        except Breakdown:
            pass  # the iteration meets the same trouble, and reports it
        else:
            start = problem.outward(triple.eigenvalue)
            delta = min(delta, 10.0 ** math.floor(math.log10(max(triple.r, 1e-200) / 30)))
    return {
        "delta": delta,
        "start": start,
        "direction": candidate.perturbation,
        "epsilon0": START_FRACTION * candidate.distance,
    }
