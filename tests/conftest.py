import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

from pseudodefect import gallery, read_matrix

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

SMALL = {
    "triple": [[1, -2, 2], [2, 3, 2], [-2, -1, 1]],
    "nearly_symmetric": [[4, 1, 0, 0], [1.05, 3, 1, 0], [0, 1, 1, 1], [0, 0, 0.9, -2]],
}


@pytest.fixture(scope="session")
def collection_file():
    """Finds NAME.mtx in $PSEUDODEFECT_DATA, or with folder="formats" a file in the folder beside it."""
    data = os.environ.get("PSEUDODEFECT_DATA")

    def find(name, folder=None):
        if data:
            path = (Path(data).resolve().parent / folder if folder else Path(data).resolve()) / name
            if path.exists():
                return path
        reason = f"{name} is a SuiteSparse file that PSEUDODEFECT_DATA does not lead to"
        return pytest.fail(reason) if data and os.environ.get("CI") else pytest.skip(reason)

    return find


@pytest.fixture(scope="session")
def matrix(collection_file):
    """A matrix by name: a gallery function such as "grcar(6)", one of SMALL, or a collection file."""

    def build(name):
        function, _, order = name.rstrip(")").partition("(")
        if name in SMALL:
            return np.array(SMALL[name])
        if hasattr(gallery, function):
            return getattr(gallery, function)(*[int(order)] if order else [])
        return read_matrix(collection_file(f"{name}.mtx"))

    return build
