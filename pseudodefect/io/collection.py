"""Matrices of the SuiteSparse collection, by name."""

import os
import re
from pathlib import Path

from pseudodefect.arrays import Matrix
from pseudodefect.errors import InputError
from pseudodefect.io.files import read_bytes


class MatrixNotAvailable(InputError):
    """A collection matrix that is not on this machine, and was not or could not be downloaded."""


def collection_matrix(name: str, *, download: bool = False) -> Matrix:
    if not re.fullmatch(r"[\w-]+/[\w-]+", name):
        raise InputError("A collection name has the form GROUP/NAME, such as HB/west0067.")
    path = Path(os.environ.get("PSEUDODEFECT_DATA", "")) / f"{name.split('/')[1]}.mtx"
    if not path.is_file():
        raise MatrixNotAvailable(f"Get https://sparse.tamu.edu/MM/{name}.tar.gz and open that file.")
    return read_bytes(path.read_bytes(), path.name)
