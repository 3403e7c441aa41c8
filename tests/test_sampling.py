import numpy as np
import pytest
from scipy.linalg import svdvals

from pseudodefect import gallery, nearest_defective
from pseudodefect.sampling import follow_branch, sample_pseudospectrum


def sample(A, epsilon, field="complex", structure="full", **options):
    options = {"around": np.linalg.eigvals(A), "count": 200} | options
    return sample_pseudospectrum(A, epsilon, field=field, structure=structure, **options)


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_samples_lie_in_the_pseudospectrum_and_reach_its_edge(scale):
    A = gallery.example1()
    points = sample(scale * A, scale * 0.05, around=scale * np.linalg.eigvals(A)).ravel() / scale
    sigma = np.array([svdvals(A - z * np.eye(5))[-1] for z in points])
    assert sigma.max() <= 0.05 * (1 + 1e-10)
    assert (sigma > 0.0499).sum() >= 100


def test_real_perturbations_keep_separate_real_eigenvalues_on_the_axis():
    points = sample(np.diag([0.0, 1.0]), 0.1, "real")
    assert not points.imag.any()
    assert (points.real.min(), points.real.max()) == pytest.approx((-0.1, 1.1))


def test_a_mask_moves_only_its_own_entries():
    A, mask = np.array([[0.0, 5], [0, 1]]), np.array([[True, False], [False, False]])
    points = np.sort_complex(sample(A, 0.2, structure=mask, extremal=mask * 3.0))
    assert np.allclose(points[:, 1], 1)
    assert abs(points[:, 0]).max() == pytest.approx(0.2)


def test_the_real_set_closes_its_neck_at_the_real_distance_and_not_before():
    A = gallery.grcar(6)
    nearest = nearest_defective(A, field="real")
    options = {"around": nearest.candidates[0].eigenvalues, "extremal": nearest.perturbation}
    assert abs(sample(A, nearest.distance, "real", **options) - nearest.point).min() < 0.01
    assert abs(sample(A, 0.8 * nearest.distance, "real", **options) - nearest.point).min() > 0.15


def test_a_stop_keeps_the_samples_so_far():
    def stop(fraction):
        if fraction >= 0.1:
            raise StopIteration

    A = gallery.grcar(6)
    assert np.array_equal(sample(A, 0.1, progress=stop), sample(A, 0.1)[:20])


def test_the_branch_passes_through_table_1_back_to_the_eigenvalue():
    A, start = gallery.example1(), 0.338991381 + 0.455810180j
    epsilons = [0.082624376192627, 0.081430080372979, 0.063095734448019, 0.03, 0]
    branch = follow_branch(A, epsilons, start=start, direction=None)
    assert [flow.r for flow in branch[:3]] == pytest.approx([0.013324941846, 0.031280704784, 0.105255211078])
    assert branch[-1].eigenvalue == pytest.approx(start)


def test_the_branch_leaves_out_what_lies_beyond_the_coalescence():
    branch = follow_branch(gallery.example1(), [0.09, 0.05], start=0.34 + 0.46j, direction=None)
    assert [flow.epsilon for flow in branch] == [0.05]
