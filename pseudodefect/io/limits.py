"""How much a file may hold, and the wording that all readers share."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from pseudodefect.errors import InputError

MAX_BYTES = 100_000_000
"""Of a file or a text, after decompression."""
MAX_SPARSE_ORDER = 1_000_000
MAX_ENTRIES = MAX_BYTES // 8
"""A dense matrix must also fit in MAX_BYTES as doubles."""
MAX_DENSE_ORDER = math.isqrt(MAX_ENTRIES)
MAX_ROWS = 250_000
"""Lines or rows of a dense matrix's text. Wrapped output has many more of them than the matrix has rows."""
MAX_MEMBERS = 1000
"""Files in an archive, sheets in a workbook, or variables in a .mat file."""


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"The input is larger than the limit of {MAX_BYTES // 10**6} MB (uncompressed).")


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise InputError(
            f"The text has more than {MAX_ROWS:,} lines or rows, the limit for a dense matrix. "
            "Write one row a line, or save the matrix as .npy or Matrix Market."
        )


def check_members(count: int) -> None:
    if count > MAX_MEMBERS:
        raise InputError(f"The file has more than {MAX_MEMBERS:,} parts. Save the matrix on its own.")


def check_shape(rows: int, columns: int, *, sparse: bool) -> None:
    """Refuses a stated size before anything of that size is allocated."""
    kind, limit = ("sparse", MAX_SPARSE_ORDER) if sparse else ("dense", MAX_DENSE_ORDER)
    if max(rows, columns) > limit:
        raise InputError(
            f"The matrix is {rows}×{columns}, past the limit of order {limit:,} for {kind} input."
        )
    if rows != columns:
        raise InputError(f"The matrix must be square, but it is {rows}×{columns}.")
    if rows < 1:
        raise InputError("The matrix is empty. Give a square matrix of numbers.")


def quote(text: str, most: int = 40) -> str:
    """The user's text for a message: short, on one line, and with control characters spelled out."""
    shown = text if len(text) <= most else text[: most - 1] + "…"
    return "'" + "".join(c if c.isprintable() else repr(c)[1:-1] for c in shown) + "'"


@contextmanager
def damaged(kind: str) -> Iterator[None]:
    """Decoders raise almost any exception on a corrupt file; this turns each into an InputError."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"This {kind} is damaged or cut short. Save or fetch it again.") from error
