import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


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
