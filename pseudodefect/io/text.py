"""Pasted text."""

import re

from pseudodefect.arrays import Matrix
from pseudodefect.errors import InputError
from pseudodefect.validation import as_matrix


def parse_matrix(text: str) -> Matrix:
    rows = [re.sub(r"[\[\],]", " ", line).split() for line in re.split(r"[\n;]|\]\s*,", text)]
    try:
        numbers = [[complex(cell.replace("i", "j")) for cell in row] for row in rows if row]
    except ValueError:
        raise InputError("Every entry must be a number.") from None
    return as_matrix(numbers)
