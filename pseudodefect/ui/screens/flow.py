"""The Flow screen: one run of the differential equation, by both methods."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import streamlit as st

from pseudodefect.distance.results import DeltaResult, DeltaStatus
from pseudodefect.flow.results import FlowResult, FlowStatus, FlowStepKind
from pseudodefect.linalg.backend import noise
from pseudodefect.linalg.lowrank import LowRank
from pseudodefect.plots import numbers
from pseudodefect.plots.flow import DEFAULT_COLOUR, EULER_COLOUR, flow_figure
from pseudodefect.plots.scene import STRUCTURED_NOTE
from pseudodefect.pseudospectra import Window
from pseudodefect.ui import link, pictures, solvers, widgets, work
from pseudodefect.ui.problem import Problem
from pseudodefect.ui.screens import flow_law
from pseudodefect.ui.text import plain

_SHARES = ("10", "25", "50", "60", "70", "80", "90", "95", "98", "99", "99.9", "99.99", "101", "110")
_STARTS = {"random": "Random", "steepest": "Steepest", "answer": "Near the answer"}
_ENDINGS = {
    FlowStatus.CONVERGED: "Came to rest",
    FlowStatus.COALESCED: "The eigenvalues met",
    FlowStatus.STEP_LIMIT: "Not yet at rest",
    FlowStatus.STOPPED: "Stopped",
    FlowStatus.FAILED: "Lost the eigenvalue",
}


def show(problem: Problem) -> None:
    st.html(Path(__file__).with_suffix(".css"))
    st.subheader("Two eigenvalues flow together", anchor=False)
    st.markdown(
        "The perturbation εE keeps its size and turns so that r = |yᴴx|, one over the condition number, "
        "falls. At r = 0, two eigenvalues meet."
    )
    if (found := _target(problem)) is None:
        return
    newton, origin = found
    epsilon, start = _controls(newton.extrapolated)
    current = _film(problem, newton, epsilon, _first_direction(problem, newton, origin, start))
    flow_law.show(problem, newton, current)


def _target(problem: Problem) -> tuple[DeltaResult, complex] | None:
    """Algorithm 1 on the coalescence chosen on the Explore page, and the eigenvalue of A that it follows."""
    problem = replace(problem, method="accelerated")
    arguments: dict[str, Any] | None
    if (start := link.get("start", link.point)) is not None:
        arguments, origins = {"start": start}, [start]
    elif (search := work.run(solvers.search(problem))) is None:
        return None
    elif (candidate := solvers.chosen(search)) is None or not candidate.distance:
        _nothing_to_follow(search.message)
        return None
    else:
        arguments, origins = work.run(solvers.following(problem, candidate)), list(candidate.eigenvalues)
    if arguments is None or (newton := work.run(solvers.newton(problem, **arguments))) is None:
        return None
    usable = newton.status in (DeltaStatus.CONVERGED, DeltaStatus.STEP_LIMIT)
    if not (usable and 0 < newton.extrapolated < np.inf):
        _nothing_to_follow(newton.message)
        return None
    if newton.status != DeltaStatus.CONVERGED:
        st.warning(f"ε\\* is only a rough estimate here. {plain(newton.message)}")
    outward = np.exp(-1j * np.angle(newton.eigenvalue - newton.partner))
    return newton, max(origins or [newton.eigenvalue], key=lambda z: (z * outward).real)


def _nothing_to_follow(reason: str) -> None:
    st.info(
        f"There is no flow to show. {plain(reason)}\n\n"
        "Choose another matrix or structure in the side panel, or click an eigenvalue on the Explore page.",
        icon=":material/info:",
    )


def _controls(limit: float) -> tuple[float, str]:
    size, exact, start = st.columns([5, 3, 5], gap="medium")
    with size:
        share = link.get("share", link.one_of(_SHARES), "99")
        st.select_slider(
            f"ε, as a share of ε\\* = {numbers.real(limit)}",
            _SHARES,
            format_func="{}%".format,
            **widgets.bound("share", share, lambda: link.forget("flow-epsilon")),
        )
    epsilon = limit * float(share) / 100
    with exact:
        typed = widgets.typed_input(
            "or exactly", "flow-epsilon", link.positive, "a number above 0", placeholder=f"{epsilon:.6g}"
        )
    with start:
        first = widgets.choice(
            "First direction E",
            "flow-start",
            _STARTS,
            help="**Random** gives the longest journey. **Steepest** is the direction in which r falls "
            "fastest at ε = 0. **Near the answer** is the direction at which the eigenvalues meet.",
        )
    return typed or epsilon, first


def _first_direction(problem: Problem, newton: DeltaResult, origin: complex, start: str) -> dict[str, Any]:
    if start == "answer":
        return {"start": newton.eigenvalue, "direction": newton.direction}
    if start == "steepest":
        return {"start": origin}
    shape = 2, problem.order, 4
    factors = noise(shape, 11) + 1j * noise(shape, 12)
    return {"start": origin, "direction": LowRank(*factors)}


def _film(problem: Problem, newton: DeltaResult, epsilon: float, first: dict[str, Any]) -> FlowResult | None:
    steps = 200 if problem.order <= flow_law.LARGEST_UNASKED else 50
    default = work.run(solvers.flow(problem, epsilon, **first, method="accelerated"))
    euler = default and work.run(solvers.flow(problem, epsilon, **first, method="euler", max_steps=steps))
    if default is None or euler is None:
        return None
    if not (default.trajectory and euler.trajectory):
        st.info(plain((euler if default.trajectory else default).message), icon=":material/info:")
        return None
    with st.container(horizontal=True, gap="medium"):
        _summary("●", DEFAULT_COLOUR, "Default", default)
        _summary("○", EULER_COLOUR, "Euler alone", euler)
    if (window := _window(problem, newton, default, euler)) and (
        grid := work.run(pictures.grid(problem, window))
    ):
        scene = pictures.scene_of(grid, levels=[epsilon])
        for layout in ("wide", "narrow"):
            with st.container(key=f"only-{layout}"):
                figure = flow_figure(scene, default, euler, narrow=layout == "narrow")
                widgets.chart(figure, f"film-{layout}", "The two eigenvalues, r, the step size and E")
        st.caption(
            "Press Play, or drag the slider. Black dots are eigenvalues of A, and the blue region is its "
            "ε-pseudospectrum, which no eigenvalue can leave. The default takes the same Euler steps until "
            "they make little headway, and then quasi-Newton steps (×), for which the step size is how far "
            "E moved. " + plain(STRUCTURED_NOTE) * problem.is_structured
        )
    _compare_with_branch(problem, newton, default)
    return default


def _summary(symbol: str, colour: str, name: str, run: FlowResult) -> None:
    steps = len(run.trajectory) - 1
    fast = sum(step.kind == FlowStepKind.QUASI_NEWTON for step in run.trajectory)
    taken = f"{steps - fast} Euler" + f" and {fast} quasi-Newton" * bool(fast) + " step" + "s" * (steps != 1)
    st.html(
        f'<p class="run"><b><span style="color:{colour}">{symbol}</span> {name}: '
        f"r = {numbers.real(run.r, 3 if run.status == FlowStatus.COALESCED else 10)}</b><br>"
        f"<small>{_ENDINGS[run.status]} after {taken}, {run.evaluations} eigentriples</small></p>"
    )


def _window(problem: Problem, newton: DeltaResult, *runs: FlowResult) -> Window | None:
    """The close-up of the coalescence, unless the flow leaves it."""
    middle = newton.eigenvalue / 2 + newton.partner / 2
    if (window := work.run(pictures.closeup(problem, middle, newton.extrapolated))) is None:
        return None
    path = np.array([step.eigenvalue for run in runs for step in run.trajectory] + [r.partner for r in runs])
    points = np.r_[path[np.isfinite(path)], [complex(*corner) for corner in zip(*window, strict=True)]]
    if Window.around(points, 0) == Window.around(points[-2:], 0):
        return window
    return Window.around(points, 0.05 * float(np.ptp(points.real)), aspect=1.0)


def _compare_with_branch(problem: Problem, newton: DeltaResult, run: FlowResult) -> None:
    """The minimum is local: say so when this start has not led to the branch that ends at ε*."""
    guided = _first_direction(problem, newton, 0j, "answer")
    best = work.run(solvers.flow(problem, run.epsilon, **guided, method="accelerated"))
    settled = (FlowStatus.CONVERGED, FlowStatus.COALESCED)
    if best and run.status == FlowStatus.CONVERGED and best.status in settled and run.r > 1.02 * best.r:
        st.info(
            f"From this first direction the flow rests in another local minimum. From **Near the answer** "
            f"it reaches r = {numbers.real(best.r, 4)}.",
            icon=":material/alt_route:",
        )
