import numpy as np
import pytest
import scipy.linalg

from pseudodefect import gallery
from pseudodefect.distance.bound import cheap_lower_bound
from pseudodefect.distance.bound.cheap import EigenvectorBound


def decomposed(A, noise=0.0):
    eigenvalues, left, right = scipy.linalg.eig(A, left=True)
    rng = np.random.default_rng(0)
    return A, *(X + noise * rng.standard_normal(X.shape) for X in (eigenvalues, right, left))


@pytest.mark.parametrize(
    ("A", "distance"),
    [
        (gallery.example1(), 0.08287810462),
        (gallery.grcar(6), 0.2151857666),
        (gallery.grcar(50), 1.006456657e-09),
        (gallery.kahan(15), 4.484973015e-07),
        (np.array([[1.0, 10], [0, -1]]), 0.0990195136),
    ],
)
def test_it_is_below_the_distance_and_not_far_below(A, distance):
    assert distance / 4 < cheap_lower_bound(*decomposed(A)) <= distance


def test_it_is_half_the_smallest_gap_for_a_normal_matrix():
    G = np.random.default_rng(0).standard_normal((80, 80))
    half_gap = np.diff(np.linalg.eigvalsh(G + G.T)).min() / 2
    assert half_gap * (1 - 1e-8) < cheap_lower_bound(*decomposed(G + G.T)) <= half_gap


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "A", [np.zeros((2, 2)), np.eye(4, k=1), np.array([[2, 1j], [1j, 0]]), np.ones((3, 3)), gallery.grcar(100)]
)
def test_it_is_zero_at_or_within_rounding_of_a_multiple_eigenvalue(A):
    assert cheap_lower_bound(*decomposed(A)) == 0


@pytest.mark.parametrize("noise", [0, 1e-6, 1e-2, 0.3])
def test_the_bound_on_sigma_min_survives_an_inaccurate_decomposition(seeded_matrix, noise):
    for seed in range(5):
        A = seeded_matrix(seed)
        bound = EigenvectorBound(*decomposed(A, noise))
        z = (bound.eigenvalues[:, None] + np.geomspace(1e-9, 3, 12) * np.exp(1j * np.arange(12))).ravel()
        exact = np.linalg.svd(A - z[:, None, None] * np.eye(len(A)), compute_uv=False)[:, -1]
        assert (bound.at(np.abs(z[:, None] - bound.eigenvalues)) <= exact).all()


def test_the_decomposition_of_a_nearby_matrix_proves_nothing_false():
    _, *nearby = decomposed(np.diag([1.0, 1.001, 3]))
    assert cheap_lower_bound(np.diag([1.0, 1, 3]), *nearby) == 0
