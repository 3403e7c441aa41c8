"""A sensible place to look in the spectrum of a large sparse matrix."""

from contextlib import suppress

import numpy as np
from scipy.sparse.linalg import ArpackError, eigs

from pseudodefect.arrays import Matrix, binary_exponent, times_power_of_two
from pseudodefect.errors import InputError
from pseudodefect.linalg.backend import Backend, noise
from pseudodefect.linalg.factor import Breakdown
from pseudodefect.linalg.spectrum import ASKEW, arnoldi
from pseudodefect.threads import single_threaded


def suggest_point(A: Matrix) -> complex:
    """The rightmost eigenvalue that a short search finds, since that is where stability is decided.

    The search is a few Arnoldi steps with A, then shift-and-invert at their best guess and at 0.
    It may miss the true rightmost eigenvalue.
    """
    exponent = binary_exponent(A)
    backend = Backend(times_power_of_two(A, -exponent))
    n, shifts, found = backend.n, [0j], []
    with single_threaded(), np.errstate(all="ignore"):
        with suppress(ArpackError):
            shifts += list(
                eigs(backend.A, 1, which="LR", ncv=min(n, 30), maxiter=8, tol=0.02, v0=noise(n))[0]
            )
        for shift in np.array(shifts) + 1e-9 * ASKEW * backend.norm:
            with suppress(Breakdown):
                found += list(shift + arnoldi(backend.system(None, shift), n, 6, 1)[0])
    z = max(found or shifts, key=lambda value: value.real)
    imag = 0.0 if abs(z.imag) < 1e-8 * abs(z) else abs(z.imag) if backend.real else z.imag
    return complex(times_power_of_two(complex(z.real, imag), exponent))


def region_needed(argument: str, A: Matrix) -> InputError:
    z = suggest_point(A)
    point = f"{z.real:.6g}{z.imag:+.6g}j" if z.imag else f"{z.real:.6g}"
    return InputError(
        f"A sparse matrix of order {A.shape[0]:,} is searched in one region of its spectrum, so a point is "
        f"needed. For the rightmost eigenvalues that a quick search found, use {argument}={point}."
    )
