"""A slow search that shares nothing with the package: SLSQP on the characteristic polynomial.

`python tests/brute_force.py` writes its distances for CASES to tests/distance/brute_force.json.
"""

import json
from functools import lru_cache
from pathlib import Path

import numpy as np
from scipy.linalg import toeplitz
from scipy.optimize import minimize

TABLE = Path(__file__).parent / "distance" / "brute_force.json"
KINDS = ("gaussian", "complex", "nearly symmetric", "hessenberg", "toeplitz", "triangular", "graded", "thin")
SPACES = [(field, s) for s in ("full", "pattern", "toeplitz", "mask") for field in ("complex", "real")]
CASES = range(384)


def case(seed):
    """The matrix, field and structure of a seed. 64 seeds in a row cover every kind in every space."""
    rng = np.random.default_rng(seed)
    kind, (field, structure) = KINDS[seed % 8], SPACES[seed // 8 % 8]
    n = int(rng.integers(3, 8))
    G, H = rng.standard_normal((2, n, n))
    grading = 2.5 ** -np.arange(n)
    A = {
        "gaussian": G,
        "complex": G + 1j * H,
        "nearly symmetric": G + G.T + 10.0 ** -rng.integers(1, 5) * H,
        "hessenberg": np.triu(G, -1),
        "toeplitz": toeplitz(G[0], H[0]),
        "triangular": np.triu(G),
        "graded": grading[:, None] * G * grading,
        "thin": G * (np.abs(H) > 0.9) + np.roll(np.diag(1 + rng.random(n)), 1, axis=0),
    }[kind]
    if structure == "pattern" and kind != "triangular":
        A = np.triu(np.tril(A, 2), -1) + (kind == "thin") * np.tril(A, -2)
    if structure == "mask":
        structure = (rng.random((n, n)) < 0.3) | np.eye(n, k=1 - n, dtype=bool) | np.eye(n, k=1, dtype=bool)
    return A, field, structure


def basis(A, field, structure):
    n = len(A)
    if isinstance(structure, str) and structure == "toeplitz":
        matrices = np.array([np.eye(n, k=k) / np.sqrt(n - abs(k)) for k in range(1 - n, n)])
    else:
        mask = structure if not isinstance(structure, str) else (A != 0) | (structure == "full")
        matrices = np.eye(n * n)[mask.ravel()].reshape(-1, n, n)
    return matrices if field == "real" else np.concatenate([matrices, 1j * matrices])


def polynomial(C):
    """det(tI - C) and its first two derivatives at t = 0, and the gradients in C of the first two."""
    n = len(C)
    coefficients, adjugates = [1.0], [np.zeros_like(C)]
    for k in range(1, n + 1):
        adjugates.append(C @ adjugates[-1] + coefficients[-1] * np.eye(n))
        coefficients.append(-np.trace(C @ adjugates[-1]) / k)
    return np.array(coefficients[:-4:-1]) * [1, 1, 2], -np.array([adjugates[-1].T, adjugates[-2].T])


def local_minimum(A, matrices, p, z, size, length, on_axis):
    flat = matrices.reshape(len(matrices), -1)
    count, rows = len(flat), slice(2 if on_axis else 4)

    @lru_cache(1)
    def conditions(key, dtype=complex):
        w = np.frombuffer(key)
        shift = np.array(z, dtype) + length * complex(*w[count:])
        C = A.astype(dtype) + size * (w[:count] @ flat).reshape(A.shape) - shift * np.eye(len(A))
        values, gradients = (part.astype(complex) for part in polynomial(C))
        along_z = length * values[1:, None] * np.array([1, 1j])[: len(w) - count]
        J = np.hstack([size * gradients.reshape(2, -1) @ flat.T, along_z])
        return np.concatenate([values[:2].real, values[:2].imag])[rows], np.vstack([J.real, J.imag])[rows]

    w = np.concatenate([p, np.zeros(1 if on_axis else 2)])
    scale = np.linalg.norm(conditions(w.tobytes())[1], axis=1) + 1e-300
    weights = np.arange(len(w)) < count
    w = minimize(
        lambda w: (w[:count] @ w[:count] / 2, w * weights),
        w,
        jac=True,
        method="SLSQP",
        constraints={
            "type": "eq",
            "fun": lambda w: conditions(w.tobytes())[0] / scale,
            "jac": lambda w: conditions(w.tobytes())[1] / scale[:, None],
        },
        options={"maxiter": 100, "ftol": 1e-12},
    ).x
    for _ in range(40):
        values, J = conditions(w.tobytes(), np.clongdouble)
        norms = np.linalg.norm(J, axis=1)
        if not (np.isfinite(norms).all() and norms.all()):
            break
        step = np.linalg.lstsq(J / norms[:, None], values / norms, rcond=1e-13)[0]
        w = w - step
        if max(np.linalg.norm(step), np.abs(values / norms).max()) < 1e-8 * np.linalg.norm(w[:count]):
            return size * np.linalg.norm(w[:count])
    return np.inf


def brute_force(A, field, structure, starts=48):
    """The least distance reached from random starts at every pair of eigenvalues."""
    rng, matrices, values = np.random.default_rng(0), basis(A, field, structure), np.linalg.eigvals(A)
    pairs = sorted(zip(*np.triu_indices(len(A), 1), strict=True), key=lambda ij: abs(np.diff(values[[*ij]])))
    real, best = field == "real" and not np.iscomplexobj(A), np.inf
    with np.errstate(all="ignore"):
        for k in range(starts):
            a, b = values[[*pairs[k % len(pairs) if k % 3 else k // 3 % min(4, len(pairs))]]]
            gap, on_axis = abs(a - b), real and (a.imag * b.imag <= 0 or k % 5 == 0)
            z = a + (b - a) * (rng.uniform(0.2, 0.8) + 0.15j * rng.standard_normal())
            size = min(best, gap) * rng.uniform(0.3, 1.2)
            p = rng.standard_normal(len(matrices)) / np.sqrt(len(matrices))
            best = min(best, local_minimum(A, matrices, p, z.real if on_axis else z, size, gap, on_axis))
    return float(best)


if __name__ == "__main__":
    distances = [brute_force(*case(seed)) for seed in CASES]
    rounded = [float(f"{d:.10g}") if np.isfinite(d) else None for d in distances]
    TABLE.write_text(json.dumps(rounded, indent=0) + "\n")
