"""A path, or the name of a matrix in the SuiteSparse collection."""

import os
from pathlib import Path

from pseudodefect.arrays import Matrix
from pseudodefect.io.collection import collection_matrix
from pseudodefect.io.files import read_bytes


def read_matrix(
    path: str | os.PathLike[str], *, variable: str | None = None, download: bool = False
) -> Matrix:
    if Path(path).exists():
        return read_bytes(Path(path).read_bytes(), Path(path).name, variable=variable)
    return collection_matrix(str(path), download=download)
