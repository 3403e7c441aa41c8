"""The bytes of a file."""

import io

import scipy.io

from pseudodefect.arrays import Matrix
from pseudodefect.io.text import parse_matrix
from pseudodefect.validation import as_matrix


def read_bytes(data: bytes, name: str, *, variable: str | None = None) -> Matrix:
    if data.startswith(b"%%MatrixMarket"):
        return as_matrix(scipy.io.mmread(io.BytesIO(data)))
    return parse_matrix(data.decode(errors="replace"))


def variables_in(data: bytes, name: str) -> list[str]:
    return []
