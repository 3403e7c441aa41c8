"""Matrices worth looking at. Each function returns a new NumPy array."""

import numpy as np

from pseudodefect.arrays import Array


def example1() -> Array:
    """The complex 5×5 matrix of the paper's Example 1."""
    return np.array(
        [
            [0, 1 + 1j, 2 + 1j, 1 + 2j, 1],
            [-1, -1 - 1j, 1 - 1j, -1j, 0],
            [1 - 1j, -1 - 2j, 1 + 2j, -2j, 0],
            [1 - 2j, 1 - 1j, -1 + 2j, -1 - 1j, 0],
            [1, -1 - 1j, 2j, -1 - 1j, -2j],
        ]
    )


def grcar(n: int = 6) -> Array:
    """Toeplitz, with -1 below the diagonal and 1 on it and three above. Order 6 is Example 2."""
    return np.triu(np.tril(np.ones((n, n)), 3)) - np.eye(n, k=-1)


def kahan(n: int = 6) -> Array:
    """diag(1, s, …, s^(n-1)) (I - c U), with U ones above the diagonal, s^(n-1) = 0.1, c² + s² = 1."""
    s = 0.1 ** (1 / (n - 1))
    return s ** np.arange(n)[:, None] * (np.eye(n) - np.sqrt(1 - s * s) * np.triu(np.ones((n, n)), 1))


def gallery3() -> Array:
    """An integer 3×3 matrix whose eigenvalues 1, 2 and 3 are badly conditioned."""
    return np.array([[-149.0, -50, -154], [537, 180, 546], [-27, -9, -25]])


def orr_sommerfeld(n: int = 99, reynolds: float = 5772.0) -> Array:
    """The Orr-Sommerfeld operator of plane Poiseuille flow, by Chebyshev collocation at n inner points.

    The discretisation is that of Trefethen, Spectral Methods in MATLAB, chapter 14.
    """
    j = np.arange(n + 2)
    x = np.cos(np.pi * j / (n + 1))
    weights = np.where((j == 0) | (j == n + 1), 2.0, 1.0) * (-1.0) ** j
    D = np.outer(weights, 1 / weights) / (x[:, None] - x + np.eye(n + 2))
    D -= np.diag(D.sum(axis=1))
    D2, D3, D4 = (np.linalg.matrix_power(D, k)[1:-1, 1:-1] for k in (2, 3, 4))
    x = x[1:-1, None]
    profile, I = 1 - x**2, np.eye(n)
    D4 = (profile * D4 - 8 * x * D3 - 12 * D2) / profile.T
    return np.linalg.solve(D2 - I, (D4 - 2 * D2 + I) / reynolds - 2j * I - 1j * profile * (D2 - I))


def example4() -> Array:
    """The paper's Example 4: the real part of the Orr-Sommerfeld matrix of order 99."""
    return orr_sommerfeld().real.copy()
