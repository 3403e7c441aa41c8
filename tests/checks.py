"""Checks by plain dense linear algebra, which use nothing of the package."""

import numpy as np
import pytest


def as_array(M):
    return M.toarray() if hasattr(M, "toarray") else np.asarray(M)


def gaussian(n, seed, field="complex"):
    G, H = np.random.default_rng(seed).standard_normal((2, n, n))
    return G + 1j * H if field == "complex" else G


def assert_structured(A, E, field, structure):
    assert field == "complex" or not np.iscomplexobj(E)
    if not isinstance(structure, str):
        assert not E[~as_array(structure)].any()
    elif structure == "pattern":
        assert not E[as_array(A) == 0].any()
    elif structure == "toeplitz":
        assert np.array_equal(E[1:, 1:], E[:-1, :-1])


def malyshev(B, z):
    """Vanishes exactly when z is a multiple eigenvalue of B. Relative to ‖B‖."""
    C, norm = B - z * np.eye(len(B)), np.linalg.norm(B, 2)
    gammas = norm * np.logspace(-6, 0, 7 if len(B) < 100 else 2)
    blocks = (np.block([[C, gamma * np.eye(len(B))], [0 * C, C]]) for gamma in gammas)
    return max(np.linalg.svd(M, compute_uv=False)[-2] for M in blocks) / norm


def assert_attained(A, result, field="complex", structure="full"):
    """Δ has the structure and the norm reported, and makes the point a multiple eigenvalue."""
    delta = as_array(result.perturbation)
    assert_structured(A, delta, field, structure)
    assert np.linalg.norm(delta) == pytest.approx(result.distance, rel=1e-12, abs=0)
    assert malyshev(as_array(A) + delta, result.point) < 5e-14
    assert result.residual < 5e-14


def r_at(B, z):
    """|yᴴx| and the eigenvalue of B nearest to z."""
    values = np.linalg.eigvals(B)
    value = values[np.abs(values - z).argmin()]
    U, _, Vh = np.linalg.svd(B - value * np.eye(len(B)))
    return abs(Vh[-1] @ U[:, -1]), value
