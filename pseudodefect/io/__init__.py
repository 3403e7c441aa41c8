"""Text or a file in, a validated matrix out.

`read_bytes`, `variables_in` and `collection_matrix` never open a path that their caller names, so they are
the ones for input from a visitor to the app.
"""

from pseudodefect.io.collection import MatrixNotAvailable, collection_matrix
from pseudodefect.io.files import read_bytes, variables_in
from pseudodefect.io.paths import read_matrix
from pseudodefect.io.text import parse_matrix

__all__ = [
    "MatrixNotAvailable",
    "collection_matrix",
    "parse_matrix",
    "read_bytes",
    "read_matrix",
    "variables_in",
]
