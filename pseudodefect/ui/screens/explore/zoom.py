"""The window of each picture, and the way back to the ones before it."""

import math

import streamlit as st

from pseudodefect.pseudospectra import Window
from pseudodefect.ui import link

_REMEMBERED = 50


def window(name: str) -> Window | None:
    """What the user zoomed to, or None for the automatic window."""
    return link.get(name, _read)


def go(name: str, edges: list[float] | None) -> None:
    """Move to (left, right, bottom, top), or with None to the automatic window."""
    history = _history(name)
    if edges is None:
        link.forget(name)
        return
    try:
        size = min(edges[1] - edges[0], edges[3] - edges[2])
        # Enough digits to place each edge within a pixel, and no more: the link stays short.
        digits = 4 + max(0, math.ceil(math.log10(max(map(abs, edges)) / size)))
        text = "_".join(f"{edge:.{digits}g}" for edge in edges)
        _read(text)
    except (ValueError, ArithmeticError):
        st.session_state["refused-zooms"] = st.session_state.get("refused-zooms", 0) + 1
        link.complain("Floating-point numbers allow no such zoom.")
        return
    history[:] = [*history[-_REMEMBERED:], link.get(name, str)]
    link.put(name, text)


def back(name: str) -> None:
    history = _history(name)
    link.put(name, history.pop() if history else None)


def _history(name: str) -> list[str | None]:
    history = st.session_state.setdefault(f"before-{name}", [])
    if window(name) is None:
        history.clear()
    return history


def _read(text: str) -> Window:
    left, right, bottom, top = edges = [float(edge) for edge in text.split("_")]
    least = max(1e-13 * max(map(abs, edges)), 1e-300)
    width, height = right - left, top - bottom
    if not (least < width < 1e290 and least < height < 1e290 and 0.02 < width / height < 50):
        raise ValueError(text)
    return Window((left, right), (bottom, top))
