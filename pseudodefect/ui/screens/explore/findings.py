"""Everything that the page shows, as far as it has been computed, and the order in which it is."""

import cmath
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pseudodefect.arrays import Array, binary_exponent, times_power_of_two
from pseudodefect.distance.messages import STOPPED
from pseudodefect.distance.results import Candidate, DeltaResult, DeltaStatus, NearestDefective
from pseudodefect.pseudospectra import Pseudospectrum, Window
from pseudodefect.pseudospectra.prepared import rounding_level
from pseudodefect.ui import link, pictures, solvers
from pseudodefect.ui.jobs import Task
from pseudodefect.ui.pictures import Eigenvalues
from pseudodefect.ui.problem import Problem
from pseudodefect.ui.screens.explore import expert, paths, zoom
from pseudodefect.ui.work import Agenda

PROVED_UNASKED = 20
"""Up to this order the proof runs without a click."""

ASPECT = 1.3
"""Width over height of the main picture. The close-up is square."""


@dataclass(frozen=True)
class Focus:
    """The coalescence that the picture is about."""

    distance: float
    point: complex


@dataclass(eq=False)
class Pane:
    window: Window | None = None
    grid: Pseudospectrum | None = None
    final: bool = False
    """False while `grid` is a coarser or wider stand-in."""


@dataclass(eq=False)
class Findings:
    problem: Problem
    rounding: float
    start: complex | None = None
    """The eigenvalue that the user clicked, which the paper's method then follows."""
    result: NearestDefective | None = None
    proof: NearestDefective | None = None
    candidate: Candidate | None = None
    focus: Focus | None = None
    eigenvalues: Eigenvalues | None = None
    arguments: dict[str, Any] | None = None
    """What the paper's method is run with."""
    newton: DeltaResult | None = None
    paths: Array | None = None
    panes: dict[str, Pane] = field(default_factory=lambda: {"zoom": Pane(), "closeup": Pane()})
    """By the name of the setting that holds each one's window."""
    can_prove: bool = False
    waiting_for: object = None

    @property
    def stopped(self) -> bool:
        return self.result is not None and STOPPED in self.result.message

    @property
    def rank(self) -> int:
        return self.result.candidates.index(self.candidate) + 1 if self.result and self.candidate else 0


def gather(problem: Problem, agenda: Agenda) -> Findings:
    """A coarse picture first, then the answer, the fine pictures, the paper's method, and the proof."""
    rounding = agenda.get(Task(("rounding", problem.digest), "Reading A", lambda _: _rounding(problem)))
    found = Findings(problem, rounding or 0.0, link.get("start", link.point))
    main = found.panes["zoom"]
    main.window = zoom.window("zoom") or agenda.get(pictures.overview(problem, aspect=ASPECT))
    if main.window:
        coarse = max(pictures.usual_points(problem) // 3, 11)
        main.grid = agenda.get(pictures.grid(problem, main.window, coarse, "first picture"))
    found.result = agenda.get(solvers.search(problem))
    _follow(found, agenda)

    result = found.result
    if result and result.candidates and not found.stopped and not problem.is_sparse:
        tight = result.lower_bound >= 0.99 * result.distance
        if problem.order <= PROVED_UNASKED or link.get("proof", link.one_of({"1"})):
            found.proof = agenda.get(solvers.search(problem, certify=True))
        else:
            found.can_prove = not tight
        if found.proof and found.proof.distance < (1 - 1e-8) * result.distance:
            found.result = found.proof
            _follow(found, agenda)
    found.waiting_for = agenda.waiting_for
    return found


def _follow(found: Findings, agenda: Agenda) -> None:
    problem, result = found.problem, found.result
    if result:
        found.candidate = solvers.chosen(result)
    candidate = found.candidate

    if found.start is not None:
        found.eigenvalues = agenda.get(pictures.eigenvalues(problem))
        if found.eigenvalues:
            _run_newton(found, agenda, _from_eigenvalue(found.eigenvalues, found.start))
        newton = found.newton
        if newton and newton.status == DeltaStatus.CONVERGED and cmath.isfinite(newton.partner):
            found.focus = Focus(newton.extrapolated, newton.eigenvalue / 2 + newton.partner / 2)
        _draw(found, agenda)
        return

    if candidate:
        found.focus = Focus(candidate.distance, candidate.point)
    _draw(found, agenda)
    found.eigenvalues = agenda.get(pictures.eigenvalues(problem))
    if candidate:
        if problem.order <= paths.LARGEST_ORDER:
            found.paths = agenda.get(paths.task(problem, candidate))
        if arguments := agenda.get(solvers.following(problem, candidate)):
            _run_newton(found, agenda, arguments)


def _draw(found: Findings, agenda: Agenda) -> None:
    problem, focus = found.problem, found.focus
    main, closeup = found.panes.values()
    if focus:
        # A structured distance can be so large that its contour would dwarf the spectrum.
        epsilon = None if problem.is_structured else focus.distance
        whole = pictures.overview(problem, epsilon, [focus.point], ASPECT)
        main.window = zoom.window("zoom") or agenda.get(whole) or main.window
        closeup.window = zoom.window("closeup") or agenda.get(
            pictures.closeup(problem, focus.point, epsilon or 0.0)
        )
    points = expert.points() or pictures.usual_points(problem)
    for pane, name, count in ((main, "picture", points), (closeup, "close-up", round(points / ASPECT))):
        if pane.window and (fine := agenda.get(pictures.grid(problem, pane.window, count, name))):
            pane.grid, pane.final = fine, True


def _run_newton(found: Findings, agenda: Agenda, defaults: dict[str, Any]) -> None:
    found.arguments = defaults | expert.overrides()
    found.newton = agenda.get(solvers.newton(found.problem, **found.arguments))


def _from_eigenvalue(eigenvalues: Eigenvalues, start: complex) -> dict[str, Any]:
    """δ is the paper's 10⁻³, or less where r(0) is near that already."""
    condition = eigenvalues.conditions[np.abs(eigenvalues.values - start).argmin()]
    return {"delta": float(f"1e{min(-3, math.floor(-math.log10(condition)) - 1)}"), "start": start}


def _rounding(problem: Problem) -> float:
    exponent = binary_exponent(problem.A)
    return float(times_power_of_two(rounding_level(times_power_of_two(problem.A, -exponent)), exponent))
