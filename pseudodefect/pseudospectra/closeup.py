"""A window on the place where two components of a pseudospectrum touch."""

import numpy as np

from pseudodefect.arrays import Array
from pseudodefect.pseudospectra.prepared import PreparedMatrix
from pseudodefect.pseudospectra.window import Window

RAYS = 16
REACHES = np.geomspace(0.25, 4, 13)
"""Where a lobe's far side is sought, in units of the distance to the eigenvalues that meet."""


def closeup_window(
    matrix: PreparedMatrix,
    point: complex,
    epsilon: float,
    *,
    aspect: float = 1.0,
    eigenvalues: Array | None = None,
) -> Window:
    """A window centred on `point` that shows the two lobes of the ε-pseudospectrum that touch there.

    `aspect` is its width over its height. A large sparse matrix is searched for the `eigenvalues` near
    the point unless they are given.
    """
    if eigenvalues is None:
        eigenvalues = matrix.eigenvalues_within(point, epsilon)[0]
    offsets = np.asarray(eigenvalues, dtype=complex) - point
    pair = offsets[np.argsort(np.abs(offsets))[:2]]
    reach = max(np.abs(pair).max(initial=0.0), epsilon, 100 * matrix.rounding) or 1.0
    # A lobe that starts at the saddle is a disc round its eigenvalue if A is normal, and else a drop.
    directions = pair[pair != 0] / np.abs(pair[pair != 0])
    extent = 1.0
    if directions.size:
        sigma = matrix.sigma_min(point + reach * directions[:, None] * REACHES, tolerance=0.01)
        outside = (sigma > epsilon) & (REACHES > 1)
        extent = max(REACHES[row.argmax()] if row.any() else 1.6 for row in outside)
    half = 1.15 * min(extent, 2.2) * reach
    return Window.around(np.array([point], dtype=complex), half, aspect=aspect)
