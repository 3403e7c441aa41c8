import numpy as np
import pytest
import scipy.linalg


def nearly_symmetric(G, rng):
    return G + G.conj().T + 10 ** rng.uniform(-8, 0) * rng.standard_normal(G.shape)


def normal(G, rng):
    Q = np.linalg.qr(G)[0]
    return Q if rng.random() < 0.5 else Q * G[0] @ Q.conj().T


def graded(G, rng):
    scales = 10 ** (-rng.uniform(0, 4) * np.arange(len(G)) / len(G))
    return scales[:, None] * G * scales ** rng.choice([0, 1, -1])


def lopsided(G, rng):
    """An ill-conditioned block beside a diagonal one, so that components differ greatly in size."""
    k = len(G) // 2
    return scipy.linalg.block_diag(np.triu(G[:k, :k]) + 3 * np.triu(G[:k, :k], 1), np.diag(G[0, k:]))


KINDS = {
    "gaussian": lambda G, rng: G,
    "nearly symmetric": nearly_symmetric,
    "normal": normal,
    "hessenberg": lambda G, rng: np.triu(G, -1),
    "toeplitz": lambda G, rng: scipy.linalg.toeplitz(G[0], G[1]),
    "triangular": lambda G, rng: np.triu(G),
    "graded": graded,
    "lopsided": lopsided,
}


@pytest.fixture(params=KINDS)
def seeded_matrix(request):
    """From a seed to a real or complex matrix of order 2 to 8, for each kind in turn."""

    def make(seed):
        rng = np.random.default_rng([seed, list(KINDS).index(request.param)])
        n = rng.integers(2, 9)
        G = rng.standard_normal((n, n)) + (1j * rng.standard_normal((n, n)) if seed % 2 else 0)
        return KINDS[request.param](G, rng)

    return make
