"""A slider and a play button inside a figure. They run in the browser, with no trip to the server."""

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from pseudodefect.plots import palette

Frame = Mapping[int, Mapping[str, Any]]
"""For the index of each trace that changes, its new properties."""

_HEIGHT = 56
_CLEAR = "rgba(0,0,0,0)"


def add_player(
    figure: go.Figure,
    frames: Sequence[Frame],
    readouts: Sequence[str],
    *,
    first: int = 0,
    milliseconds: int = 90,
) -> None:
    """Put the controls under the figure, and show frame `first`. A frame's readout is shown with it."""

    def timing(duration: int) -> dict[str, Any]:
        frame = {"duration": duration, "redraw": False}
        return {"mode": "immediate", "fromcurrent": True, "frame": frame, "transition": {"duration": 0}}

    for index, properties in frames[first].items():
        figure.data[index].update(properties)
    figure.frames = [
        {"name": str(k), "traces": list(frame), "data": [{"type": "scatter", **p} for p in frame.values()]}
        for k, frame in enumerate(frames)
    ]
    below = figure.layout.margin.b + 6
    slider = {
        "steps": [
            {"label": text, "method": "animate", "args": [[str(k)], timing(0)]}
            for k, text in enumerate(readouts)
        ],
        "active": first,
        "x": 0,
        "y": 0,
        "pad": {"t": below, "l": 124, "b": 0},
        "currentvalue": {"font": {"size": 14, "color": palette.GREY, "weight": 600}, "offset": 8},
        "font": {"color": _CLEAR, "size": 1},
        "ticklen": 0,
        "minorticklen": 0,
        "tickwidth": 0,
        "bgcolor": palette.GREY,
        "activebgcolor": palette.ACCENT,
        "borderwidth": 0,
        "transition": {"duration": 0},
    }
    buttons = {
        "type": "buttons",
        "buttons": [
            {"label": "Play", "method": "animate", "args": [None, timing(milliseconds)]},
            {"label": "Pause", "method": "animate", "args": [[None], timing(0)]},
        ],
        "direction": "right",
        "showactive": False,
        "x": 0,
        "y": 0,
        "xanchor": "left",
        "yanchor": "top",
        "pad": {"t": below + 10},
        "font": {"color": palette.ACCENT, "size": 13, "weight": 600},
        "bgcolor": _CLEAR,
        "bordercolor": palette.FRAME,
    }
    figure.update_layout(sliders=[slider], updatemenus=[buttons], margin_b=below + _HEIGHT)
