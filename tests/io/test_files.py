import datetime
import gzip
import io
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from file_forms import COLLECTION, CSV, FILES, A, Z, mat, saved, tarred, workbook, zipped

from pseudodefect import InputError, gallery, parse_matrix, read_matrix
from pseudodefect.io import read_bytes, variables_in
from pseudodefect.linalg.lowrank import dense

SAMPLES = Path(__file__).parents[2] / "sample_matrices"


@pytest.mark.parametrize(("data", "expected"), FILES.values(), ids=FILES)
def test_format_is_known_by_its_contents(data, expected, tmp_path):
    (tmp_path / "matrix").write_bytes(data)
    np.testing.assert_array_equal(
        dense(read_matrix(tmp_path / "matrix")), np.array(expected) + 0.0, strict=True
    )


SEVERAL = {
    "mat": mat({"A": A, "<b>": Z, "x": np.ones(3)}),
    "npz": saved(np.savez, **{"A": A, "<b>": Z, "x": np.ones(3)}),
    "xlsx": workbook(**{"A": A.tolist(), "<b>": Z.astype(str).tolist(), "x": [[1]]}),
    "zip": zipped({"A": CSV, "<b>": str(Z)}),
}


@pytest.mark.parametrize("data", SEVERAL.values(), ids=SEVERAL)
def test_choice_among_several(data):
    assert variables_in(data, "file") == ["A", "<b>"]
    np.testing.assert_array_equal(read_bytes(data, "file", variable="<b>"), Z)
    with pytest.raises(InputError, match="several matrices: 'A', '<b>'"):
        read_bytes(data, "file")
    with pytest.raises(InputError, match="nothing named 'B'"):
        read_bytes(data, "file", variable="B")


def test_a_plain_file_has_no_variables():
    assert variables_in(CSV.encode(), "A.csv") == []
    with pytest.raises(InputError, match="Leave the variable out"):
        read_bytes(CSV.encode(), "A.csv", variable="A")


def with_saved_value(value, *, calculated):
    """A workbook whose cell B2 is a formula with this value saved beside it."""
    archive = zipfile.ZipFile(io.BytesIO(workbook(Sheet=[[1, 2], [3, "=A1-1"]])))
    members = {name: archive.read(name) for name in archive.namelist()}
    sheet = members["xl/worksheets/sheet1.xml"].replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
    members["xl/worksheets/sheet1.xml"] = sheet.replace(b"<v></v>", b"<v>%d</v>" % value)
    if calculated:
        members["xl/workbook.xml"] = members["xl/workbook.xml"].replace(b'fullCalcOnLoad="1"', b"")
    return zipped(members)


def test_a_formula_counts_for_its_saved_value():
    assert read_bytes(with_saved_value(0, calculated=True), "").tolist() == [[1, 2], [3, 0]]


class Bomb:
    def __reduce__(self):
        return pytest.fail, ("a pickle was loaded",)


def sparse_npz(**changes):
    arrays = {"format": "csr", "shape": (2, 2), "data": [1.0, 2.0], "indices": [0, 1], "indptr": [0, 1, 2]}
    return saved(np.savez, **arrays | changes)


REFUSED = {
    "empty": (b"", "empty"),
    "binary": (bytes(range(256)), "not text"),
    "pickle": (pickle.dumps(Bomb()), "pickle"),
    "pickled array": (saved(np.save, np.full((2, 2), Bomb())), "pickled"),
    "pickled member": (saved(np.savez, A=np.full((2, 2), Bomb())), "pickled"),
    "pickled sparse": (sparse_npz(data=np.full(2, Bomb())), "damaged"),
    "index outside": (sparse_npz(indices=[0, 10**8]), "damaged"),
    "pointers fall": (sparse_npz(indptr=[0, 10**8, 0]), "damaged"),
    "vector": (saved(np.save, np.ones(4)), r"shape \(4,\)"),
    "strings": (saved(np.save, np.full((2, 2), "1")), "not numbers"),
    "nan": (saved(np.save, np.diag([1, np.nan])), "row 2, column 2 is nan"),
    "npy cut short": (saved(np.save, A)[:-8], "cut short"),
    "mat cut short": (mat({"A": A})[:-8], "cut short"),
    "gzip cut short": (COLLECTION[:-9], "cut short"),
    "utf-16 cut short": (CSV.encode("utf-16")[:-1], "cut short"),
    "mat without a matrix": (mat({"x": np.ones(3), "s": "text"}), "no square matrix.* 'x', 's'"),
    "mat, not square": (mat({"x": np.ones((2, 3))}), "2×3"),
    "mat 7.3": (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(384) + b"\x89HDF", "-v7"),
    "xls": (b"\xd0\xcf\x11\xe0" + bytes(600), "Save it as .xlsx"),
    "ods": (zipped({"mimetype": "spreadsheet", "content.xml": "<a/>"}), "Save the matrix as .xlsx"),
    "nested archives": (zipped({"a.tar": tarred({"A.csv": CSV.encode()})}), "another archive"),
    "gzip twice": (gzip.compress(gzip.compress(CSV.encode())), "not text"),
    "formula without a value": (workbook(Sheet=[[1, 2, "=A1"], [3, 4, "=A2"]]), "Cell C1 holds a formula"),
    "formula with a placeholder": (with_saved_value(0, calculated=False), "Cell B2 holds a formula"),
    "fraction made a date": (
        workbook(S=[[1, datetime.date(2020, 1, 3)], [3, 4]]),
        "Row 1: entry 2 is 'the date",
    ),
    "blank cell": (workbook(Sheet=[[1, 2], [None, 4], [], []]), "Row"),
}


@pytest.mark.parametrize(("data", "message"), REFUSED.values(), ids=REFUSED)
def test_refusal_names_the_cause(data, message):
    with pytest.raises(InputError, match=message):
        read_bytes(data, "file")


def test_files_written_by_matlab_itself():
    """SciPy ships files from MATLAB 4 to 7 in both byte orders, and reads the sound ones correctly."""
    folder = Path(scipy.io.matlab.__file__).parent / "tests" / "data"
    files = [path for path in folder.glob("*.mat") if path.name.startswith(("testmulti", "logical_sparse"))]
    if not files:
        pytest.skip("this SciPy was installed without its test data")
    for path in files:
        expected = {k: v for k, v in scipy.io.loadmat(path).items() if len(set(np.shape(v))) == 1}
        for name in expected.keys() - {"__globals__"}:
            np.testing.assert_array_equal(dense(read_matrix(path, variable=name)), dense(expected[name]))
    for path in folder.glob("*.mat"):
        try:
            matrix = read_matrix(path)
        except InputError:
            continue
        assert matrix.shape[0] == matrix.shape[1]


def test_a_visitor_cannot_name_a_path(tmp_path, monkeypatch):
    secret = tmp_path / "secret.csv"
    secret.write_text(CSV)
    monkeypatch.chdir(tmp_path)
    for path in (str(secret), secret.name):
        with pytest.raises(InputError):
            parse_matrix(path)
        with pytest.raises(InputError):
            read_bytes(path.encode(), path)
    assert read_bytes(tarred({"../escaped.csv": b"7"}), "a.tar") == 7
    assert not (tmp_path.parent / "escaped.csv").exists()


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("none.csv", "no such file"),
        (".", "Cannot read"),
        ("1 2\n3 4", "parse_matrix"),
        (3, "path"),
        ("a\0", "valid"),
    ],
)
def test_bad_path(path, message):
    with pytest.raises(InputError, match=message):
        read_matrix(path)


def test_samples():
    def sample(name, **options):
        return read_matrix(SAMPLES / name, **options)

    np.testing.assert_array_equal(sample("grcar6.csv"), gallery.grcar(6))
    np.testing.assert_allclose(sample("kahan6.npy"), gallery.kahan(6), rtol=1e-14)
    np.testing.assert_array_equal(sample("oscillators.m"), sample("oscillators.mat", variable="damped"))
    np.testing.assert_array_equal(sample("population.csv"), sample("population.xlsx"))
    np.testing.assert_array_equal(sample("gain_and_loss.tex").diagonal(), [0.5j, 0.25, -0.5j])
    assert sample("grcar6_band_mask.txt").sum() == 16
    assert isinstance(sample("convection30.mtx"), sp.csr_array)
    listed = (SAMPLES / "README.md").read_text(encoding="utf-8")
    assert all(f"`{path.name}`" in listed for path in SAMPLES.iterdir() if path.name != "README.md")
