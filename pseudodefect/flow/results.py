"""What the flow reports."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from pseudodefect.linalg.lowrank import expand


class FlowStatus(StrEnum):
    CONVERGED = "converged"
    """E is stationary, and r is r(ε) on this branch."""
    COALESCED = "coalesced"
    """r fell to about zero: ε is at or beyond a coalescence."""
    STEP_LIMIT = "step_limit"
    """The steps ran out, or made no more headway. r is only an upper bound on r(ε)."""
    STOPPED = "stopped"
    FAILED = "failed"
    """The eigenvalue could not be followed; the message says why."""


class FlowStepKind(StrEnum):
    START = "start"
    EULER = "euler"
    """A step of the differential equation."""
    QUASI_NEWTON = "quasi_newton"
    """A step towards the stationary point that no longer follows the equation."""


@dataclass(frozen=True)
class FlowStep:
    """The state after one accepted step."""

    kind: FlowStepKind
    r: float
    eigenvalue: complex
    partner: complex = field(repr=False)
    """The nearest other eigenvalue of A + εE."""
    time: float = field(repr=False)
    """The sum of the Euler step sizes so far."""
    step: float = field(repr=False)
    """The Euler step size h; for a quasi-Newton step, how far E moved."""
    singular_values: tuple[float, ...] = field(repr=False)
    """The largest singular values of E, four at most. Empty for a structured E of order above 100."""
    evaluations: int = field(repr=False)
    """Eigentriples computed so far."""


@dataclass(frozen=True, eq=False)
class FlowResult:
    epsilon: float
    r: float
    eigenvalue: complex
    status: FlowStatus
    evaluations: int
    partner: complex = field(repr=False)
    derivative: float = field(repr=False)
    """r'(ε), if the flow converged."""
    trajectory: tuple[FlowStep, ...] = field(repr=False)
    message: str = field(repr=False)
    _direction: Any = field(repr=False)

    @property
    def direction(self) -> Any:
        """E, with ‖E‖_F = 1. It is stored compactly and built on each access."""
        return expand(self._direction)
