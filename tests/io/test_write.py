import io

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

from pseudodefect import InputError
from pseudodefect.io import read_bytes
from pseudodefect.io.write import MEDIA_TYPES, formats_for, to_bytes
from pseudodefect.linalg.lowrank import LowRank, dense

rng = np.random.default_rng(0)
REAL = rng.normal(size=(4, 4)) * 10.0 ** rng.integers(-300, 300, (4, 4))
REAL[0] = 0, 1, 5e-324, np.finfo(float).max


@pytest.mark.parametrize("format", MEDIA_TYPES)
@pytest.mark.parametrize("layout", [np.array, sp.csr_array])
@pytest.mark.parametrize("A", [REAL, REAL + 1j * REAL.T, np.zeros((2, 2))], ids=["real", "complex", "zero"])
def test_every_digit_comes_back(A, layout, format):
    np.testing.assert_array_equal(
        dense(read_bytes(to_bytes(layout(A), format), f"A.{format}")), A, strict=True
    )


@pytest.mark.parametrize(("format", "load"), [("npz", np.load), ("mat", scipy.io.loadmat)])
def test_factors_are_saved_as_they_are(format, load):
    left, right = REAL[:, :2], 1j * REAL[:, 2:]
    arrays = load(io.BytesIO(to_bytes(LowRank(left, right), format)))
    np.testing.assert_array_equal(arrays["left"], left)
    np.testing.assert_array_equal(arrays["right"], right)


def test_a_large_sparse_matrix_is_never_made_dense():
    A = sp.eye_array(100_000, format="csr")
    assert (read_bytes(to_bytes(A, formats_for(A)[0]), "") != A).nnz == 0
    with pytest.raises(InputError, match=r"Use one of \.mtx"):
        to_bytes(A, "csv")


def test_the_variable_is_a_plain_name():
    assert "Delta" in scipy.io.loadmat(io.BytesIO(to_bytes(REAL, "mat", variable="Delta")))
    with pytest.raises(InputError, match="variable name"):
        to_bytes(REAL, "npz", variable="../A")
