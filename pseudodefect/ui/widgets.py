"""Widgets whose value is a setting of the link, and so follows the user between pages."""

from collections.abc import Callable, Mapping
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from pseudodefect.ui import link


def hold(key: str, value: Any) -> None:
    """Give a widget its value. Setting it needlessly would wipe what the user is just typing."""
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value


def bound(name: str, value: Any, then: Callable[[], None] | None = None) -> dict[str, Any]:
    """Keyword arguments that make any widget show `value` and write its changes to the setting `name`."""
    key = f"setting-{name}"
    hold(key, value)

    def changed() -> None:
        new = st.session_state[key]
        if then:
            then()
        link.put(name, None if new == "" or new is False else 1 if new is True else new)

    return {"key": key, "on_change": changed}


def choice(
    label: str,
    name: str,
    options: Mapping[str, str],
    *,
    then: Callable[[], None] | None = None,
    help: str | None = None,
) -> str:
    """A row of buttons, one for each value: label of `options`. The first is the default."""
    value = link.get(name, link.one_of(options), next(iter(options)))
    st.segmented_control(
        label,
        list(options),
        format_func=options.__getitem__,
        required=True,
        width="stretch",
        help=help,
        **bound(name, value, then),
    )
    return value


def typed_input(
    label: str,
    name: str,
    read: Callable[[str], Any],
    wanted: str,
    *,
    then: Callable[[], None] | None = None,
    **text_input: Any,
) -> Any:
    """A setting that is typed, or None while its box is empty. What `read` refuses stays in the box."""
    key, value = f"setting-{name}", link.get(name, read)
    refused = st.session_state.setdefault("refused", {})

    def changed() -> None:
        text = st.session_state[key].strip()
        refused.pop(name, None)
        try:
            new = read(text) if text else None
        except ValueError:
            refused[name] = text
        else:
            if then:
                then()
            link.put(name, new)

    hold(key, refused.get(name, link.get(name, str, "")))
    st.text_input(label, key=key, on_change=changed, **text_input)
    if name in refused:
        st.error(f"This was not used. Type {wanted}.")
    return value


def point_input(label: str, name: str, **options: Any) -> complex | None:
    return typed_input(label, name, link.point, "a complex number, such as 1.5 − 2i", **options)


def chart(figure: go.Figure, key: str, alt: str | None = None) -> None:
    """Show a Plotly figure without its tool bar."""
    st.plotly_chart(figure, key=key, alt=alt, config={"displayModeBar": False})
