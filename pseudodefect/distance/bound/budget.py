"""The work that a proof may do. It is counted, not timed, so the same input gives the same result."""

from collections.abc import Callable

DEFAULT_BUDGET = 1e8
"""In units of work. One is about 10⁴ complex multiplications, or one call into NumPy."""

REPORT_EVERY = 8e4


class OutOfBudget(Exception):
    pass


class Budget:
    def __init__(self, units: float, report: Callable[[], object]) -> None:
        self.left = units
        self._report = report
        self._unreported = 0.0

    def spend(self, *, calls: float, products: float = 0.0) -> None:
        """Pays, in advance, for calls into NumPy and complex multiplications in matrix products."""
        units = calls + products / 1e4
        if units > self.left:
            raise OutOfBudget
        self.left -= units
        self._unreported += units
        if self._unreported > REPORT_EVERY:
            self._unreported = 0.0
            self._report()
