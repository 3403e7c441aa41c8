"""The exact coalescence for unstructured Δ of a large matrix, through a small one.

The optimal Δ is built from the left and right Jordan chains at z. So the problem for Kᴴ A K has the same
solution once the orthonormal K spans them. K grows by shift-and-invert steps on the chains' residuals.
"""

from dataclasses import replace

import numpy as np

from pseudodefect.arrays import ROUNDOFF, Array
from pseudodefect.distance.coalesce import Guess, Solution, Watcher, coalesce
from pseudodefect.distance.constraints import Block
from pseudodefect.linalg.backend import Backend
from pseudodefect.linalg.lowrank import LowRank, range_of
from pseudodefect.structures import Full

MOST_EXPANSIONS = 20


class _Subspace:
    def __init__(self, backend: Backend, real: bool) -> None:
        self.backend, self.real = backend, real
        self.K = np.empty((backend.n, 0))
        self.projected = np.empty((0, 0))

    def coordinates(self, X: Array) -> Array:
        return (X.conj().T @ self.K).conj().T

    def outside(self, X: Array) -> Array:
        return X - self.K @ self.coordinates(X)

    def extend(self, X: Array) -> None:
        """Two rounds of Gram-Schmidt against K, with the Gram matrix for the columns among themselves."""
        if self.real and np.iscomplexobj(X):
            X = np.hstack([X.real, X.imag])
        sizes = np.linalg.norm(X, axis=0)
        X = self.outside(X)
        left = np.linalg.norm(X, axis=0)
        X = X[:, left > 1e-15 * sizes] / left[left > 1e-15 * sizes]
        for negligible in (1e-13, 0.25):
            X = self.outside(X)
            squares, V = np.linalg.eigh(X.conj().T @ X)
            X = X @ (V[:, squares > negligible] / np.sqrt(squares[squares > negligible]))
        AX, AhX = (self.backend.times(None, 0.0, X, adjoint) for adjoint in (False, True))
        self.projected = np.block(
            [[self.projected, self.coordinates(AX)], [AhX.conj().T @ self.K, X.conj().T @ AX]]
        )
        self.K = np.hstack([self.K, X])

    def residual(self, small: Array, adjoint: bool) -> Array:
        return self.outside(self.backend.times(None, 0.0, self.K @ np.linalg.qr(small)[0], adjoint))


class _Quiet:
    """Inside the small problem nothing is slow enough to report, and distances are only rough."""

    def __init__(self, watcher: Watcher) -> None:
        self.watcher = watcher

    def tick(self) -> None:
        pass

    def hopeless(self, distance: float, slope: float, z: complex, length: float) -> bool:
        return self.watcher.hopeless(distance / 1.5, max(slope, 0.05), z, length)


def coalesce_projected(
    backend: Backend, real: bool, guess: Guess, vectors: Array, watcher: Watcher
) -> Solution | None:
    """As `coalesce`, with Δ factored. `vectors` are eigenvectors near z; guess.deltas is None or factored."""
    space, (b, c), delta = _Subspace(backend, real), guess.borders[0], guess.deltas[0]
    shift, solve = guess.z, backend.system(None, guess.z)
    space.extend(np.hstack([vectors, b, c] + ([] if delta is None else [delta.left, delta.right])))
    space.extend(np.hstack([solve(np.hstack([b, c]), adjoint) for adjoint in (False, True)]))
    if delta is not None:
        delta = LowRank(space.coordinates(delta.left), space.coordinates(delta.right))
    guess = replace(guess, deltas=[delta], borders=[(space.coordinates(b), space.coordinates(c))])
    previous, descend = np.inf, True
    for expansion in range(MOST_EXPANSIONS):
        watcher.tick()
        m = len(space.projected)
        small = Block(Backend(space.projected, norm=backend.norm), Full(m, real))
        found = coalesce([small], guess, _Quiet(watcher), fresh=not expansion, descend=descend)
        if found is None:
            return None
        right, left = space.residual(found.right, False), space.residual(found.left, True)
        error = float(max(np.linalg.norm(right), np.linalg.norm(left)))
        if error <= 4 * ROUNDOFF * backend.norm or previous / 3 < error <= backend.rounding:
            return _lifted(space, found)
        if expansion and watcher.hopeless(
            found.size, abs(1 - found.size / guess.size), found.z, found.length
        ):
            return None
        descend = descend and error > max(1e-8 * found.size, 1e3 * ROUNDOFF * backend.norm)
        if found.z != shift and not (backend.sparse and error < previous / 30):
            shift, solve = found.z, backend.system(None, found.z)
        space.extend(np.hstack([solve(right, False), solve(left, True)]))
        grown = (0, len(space.projected) - m)
        b, c = (np.pad(v, (grown, (0, 0))) for v in found.borders[0])
        guess, previous = replace(found, deltas=[np.pad(found.deltas[0], grown)], borders=[(b, c)]), error
    return None


def _lifted(space: _Subspace, found: Solution) -> Solution:
    """Δ need only act on the right chain, which leaves it a rank of 2, or 4 with the conjugates."""
    K, X = space.K, range_of(found.right, real=space.real)
    left = found.deltas[0] @ X
    b, c = found.borders[0]
    return replace(
        found,
        deltas=[LowRank(K @ left, K @ X)],
        borders=[(K @ b, K @ c)],
        size=float(np.linalg.norm(left)),
        right=K @ found.right,
        left=K @ found.left,
    )
