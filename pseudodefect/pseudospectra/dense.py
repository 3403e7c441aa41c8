"""The routes to σ_min for a dense matrix with entries of order 1."""

from functools import cached_property

import numpy as np
from scipy.linalg import lapack
from scipy.spatial import KDTree

from pseudodefect.arrays import Array
from pseudodefect.pseudospectra.lanczos import Cancellation, inverse_lanczos
from pseudodefect.pseudospectra.triangular import Substitution, TriangularResolvents

CONDITION_LIMIT = 1e4
"""The worst eigenvectors in whose basis a diagonal block is solved."""


def schur_form(A: Array, *, vectors: bool = False) -> tuple[Array, Array]:
    """T and Z of a complex Schur form A = Z T Zᴴ. Z has no rows unless `vectors` is set.

    For real A, the diagonal of T is exactly closed under conjugation.
    """
    gees = lapack.zgees if np.iscomplexobj(A) else lapack.dgees
    workspace = int(gees(lambda *_: None, A, compute_v=vectors, lwork=-1)[-2][0].real)
    T, _, *parts, Z, _, failed = gees(lambda *_: None, A, compute_v=vectors, lwork=workspace)
    if failed:
        raise np.linalg.LinAlgError("The QR algorithm did not converge.")
    T = np.array(T, dtype=complex, order="C")
    Z = Z.astype(complex) if vectors else np.empty((0, len(A)), complex)
    for k in np.flatnonzero(T.diagonal(-1)):
        pair, eigenvalue = slice(k, k + 2), complex(parts[0][k], parts[1][k])
        x = np.array([eigenvalue - T[k + 1, k + 1], T[k + 1, k]])
        x /= np.hypot(*np.abs(x))
        rotation = np.array([x.conj(), [-x[1], x[0]]])
        T[pair, k:] = rotation @ T[pair, k:]
        T[: k + 2, pair] = T[: k + 2, pair] @ rotation.conj().T
        Z[:, pair] = Z[:, pair] @ rotation.conj().T
        T[k, k], T[k + 1, k], T[k + 1, k + 1] = eigenvalue, 0, eigenvalue.conjugate()
    return T, Z


class DirectRoute:
    """One SVD a point: for tiny matrices, and for too few points to repay a Schur form."""

    def __init__(self, A: Array) -> None:
        self._A = A
        self.batch = max(1, 2**16 // A.size)

    def __call__(self, z: Array, tolerance: float, cancellation: Cancellation) -> Array:
        cancellation.check()
        return np.linalg.svd(self._A - z[:, None, None] * np.eye(len(self._A)), compute_uv=False)[:, -1]


class NormalRoute:
    """For a normal matrix, σ_min is the distance to the spectrum."""

    batch = 2**14

    def __init__(self, eigenvalues: Array) -> None:
        self._eigenvalues = np.unique(eigenvalues)
        self._tree = KDTree(np.column_stack([self._eigenvalues.real, self._eigenvalues.imag]))

    def __call__(self, z: Array, tolerance: float, cancellation: Cancellation) -> Array:
        return np.abs(z - self._eigenvalues[self._tree.query(np.column_stack([z.real, z.imag]))[1]])


class SchurRoute:
    """Inverse Lanczos on the Schur factor."""

    def __init__(self, T: Array, rounding: float) -> None:
        self._T, self._rounding = T, rounding
        self.batch = int(np.clip(2**16 // len(T), 96, 2048))

    def __reduce__(self) -> tuple[type, tuple[Array, float]]:
        return SchurRoute, (self._T, self._rounding)

    @cached_property
    def _quick(self) -> Substitution:
        return Substitution(self._T, CONDITION_LIMIT)

    @cached_property
    def _stable(self) -> Substitution:
        return Substitution(self._T)

    def __call__(self, z: Array, tolerance: float, cancellation: Cancellation) -> Array:
        def run(substitution: Substitution, z: Array, floor: float) -> Array:
            resolvents, shape = TriangularResolvents(substitution, z), (len(self._T), z.size)
            return inverse_lanczos(resolvents, shape, tolerance, cancellation, abandon_below=floor)

        trusted = self._quick.condition * self._rounding / tolerance
        sigma = run(self._quick, z, trusted)
        again = ~(sigma >= trusted)
        if again.any():
            sigma[again] = run(self._stable, z[again], self._rounding / 1000)
        return sigma
