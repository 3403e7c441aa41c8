"""What is past a limit is refused before memory is allocated for it."""

import struct
import tarfile
import tracemalloc
import zlib

import numpy as np
import pytest
import scipy.sparse as sp
from file_forms import CSV, A, harwell, mat, saved, zipped

from pseudodefect import InputError, parse_matrix, read_matrix
from pseudodefect.io import limits, read_bytes, text


def deflated_zeros(megabytes, prefix=b""):
    """A raw deflate stream without its end, made by repeating one flushed block."""
    packer = zlib.compressobj(wbits=-15)
    start, block = (
        packer.compress(part) + packer.flush(zlib.Z_FULL_FLUSH) for part in (prefix, bytes(10**6))
    )
    return start + block * megabytes


def npy_header(shape, dtype="<f8"):
    return saved(
        np.lib.format.write_array_header_1_0, {"descr": dtype, "fortran_order": False, "shape": shape}
    )


def zip_claiming(size, contents):
    data = bytearray(zipped({"A.csv": contents}))
    struct.pack_into("<I", data, data.rindex(b"PK\1\2") + 24, size)
    return bytes(data)


def mat_bomb(claimed):
    body = b"\x78\x9c" + deflated_zeros(1000, struct.pack("<II", 14, claimed))
    return mat({})[:128] + struct.pack("<II", 15, len(body)) + body


def resized(data, order):
    return data.replace(struct.pack("<ii", 3, 3), struct.pack("<ii", order, order), 1)


def tar_claiming(size):
    member = tarfile.TarInfo("A.csv")
    member.size = size
    return member.tobuf(tarfile.GNU_FORMAT) + bytes(1024)


MARKET = b"%%MatrixMarket matrix "
BOMBS = {
    "gzip": (b"\x1f\x8b\x08" + bytes(7) + deflated_zeros(1000), "100 MB"),
    "zip": (zip_claiming(10**9, CSV), "100 MB"),
    "zip that understates": (zip_claiming(10, bytes(20 * 10**6)), "damaged"),
    "zip of many files": (zipped({str(k): "" for k in range(1001)}), "more than 1,000 parts"),
    "tar": (tar_claiming(10**12), "100 MB"),
    "mat": (mat_bomb(10**9), "100 MB"),
    "mat that understates": (mat_bomb(1000), "damaged"),
    "mat, dense order": (resized(mat({"A": A}), 10**5), "limit of order 3,535"),
    "mat, missing entries": (resized(mat({"A": A}), 3000), "cut short"),
    "mat, sparse order": (resized(mat({"A": sp.csc_array(A)}), 10**9), "limit of order 1,000,000"),
    "mat 4, sparse order": (mat({"A": sp.coo_array((10**9, 10**9))}, format="4"), "limit of order 1,000,000"),
    "npy": (npy_header((10**6, 10**6)), "limit of order 3,535"),
    "npy, missing entries": (npy_header((3000, 3000)), "cut short"),
    "npz, sparse order": (saved(sp.save_npz, sp.coo_array((10**9, 10**9))), "limit of order 1,000,000"),
    "npz, member": (
        zipped(dict.fromkeys(["format.npy", "shape.npy", "data.npy"], npy_header((10**10,)))),
        "100 MB",
    ),
    "mtx order": (MARKET + b"coordinate real general\n1000001 1000001 1\n1 1 1", "limit of order 1,000,000"),
    "mtx entries": (MARKET + b"coordinate real general\n9 9 999999999999\n1 1 1", "cut short"),
    "mtx array": (MARKET + b"array real symmetric\n90000 90000\n1", "limit of order 3,535"),
    "mtx array, missing entries": (MARKET + b"array real symmetric\n3000 3000\n1", "cut short"),
    "rua order": (harwell("RUA", "").replace(b"   3             3", b" 2000000 2000000"), "limit of order"),
    "rua entries": (harwell("RUA", "").replace(b"   6  ", b" 99999999999 "), "too short"),
    "a column of numbers": (b"1\n" * 300_000, "250,000 lines"),
    "a list of lists": (b"[1]," * 300_000, "250,000 lines or rows"),
    "r": (b"matrix(c(1), 99999999, 99999999)", "but 1 are listed"),
}


@pytest.mark.parametrize(("data", "message"), BOMBS.values(), ids=BOMBS)
def test_refused_without_allocating(data, message):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read_bytes(data, "file")
        assert tracemalloc.get_traced_memory()[1] < 8e6
    finally:
        tracemalloc.stop()


def test_the_largest_sparse_order_is_read():
    matrix = read_bytes(MARKET + b"coordinate real general\n1000000 1000000 1\n1000000 1 2.5", "A.mtx")
    assert matrix[999_999, 0] == 2.5


def test_a_large_file_is_refused_by_its_size(tmp_path):
    with (tmp_path / "A.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match="100 MB"):
        read_matrix(tmp_path / "A.csv")


def test_text_is_counted_before_it_is_split(monkeypatch):
    monkeypatch.setattr(text, "MAX_ENTRIES", 10_000)
    assert parse_matrix(("1 " * 100 + "\n") * 100).shape == (100, 100)
    with pytest.raises(InputError, match="more entries than"):
        parse_matrix(("1 " * 200 + "\n") * 200)
