"""Matrices kept in factored form."""

from typing import Any


def expand(compact: Any) -> Any:
    """The matrix that a result hands out, from the form in which it is stored."""
    return compact() if callable(compact) else compact
