"""A large sparse matrix whose distances to defectivity near 0.75 + 1.6i are those of grcar(6)."""

import numpy as np
import scipy.sparse as sp

from pseudodefect import gallery


def planted(n: int, layers: int = 3) -> sp.csr_array:
    """grcar(6) beside a tridiagonal block with eigenvalues left of -8, mixed by layers of plane rotations."""
    rng = np.random.default_rng(0)
    far = sp.diags_array([1.0, np.linspace(-40, -10, n - 6), 0.8], offsets=[-1, 0, 1], shape=(n - 6, n - 6))
    A = sp.block_diag([gallery.grcar(6), far], format="csr")
    for layer in range(layers):
        first = np.arange(layer % 2, n - 1, 2)
        angles = rng.uniform(0, 2 * np.pi, len(first))
        diagonal, beside = np.ones(n), np.zeros(n - 1)
        diagonal[first] = diagonal[first + 1] = np.cos(angles)
        beside[first] = np.sin(angles)
        Q = sp.diags_array([-beside, diagonal, beside], offsets=[-1, 0, 1])
        A = Q @ A @ Q.T
    return sp.csr_array(A)
