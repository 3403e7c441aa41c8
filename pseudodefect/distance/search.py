"""The search over pairs of eigenvalues, which keeps every distinct coalescence that passes verification."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pseudodefect.distance import starts
from pseudodefect.distance.coalesce import Guess, Solution, coalesce
from pseudodefect.distance.constraints import Block
from pseudodefect.distance.pairs import Pair, ranked_pairs
from pseudodefect.distance.parts import Part, assemble, split
from pseudodefect.distance.results import Region
from pseudodefect.distance.subspace import coalesce_projected
from pseudodefect.distance.verify import Verdict, verify
from pseudodefect.linalg.backend import noise
from pseudodefect.linalg.factor import Breakdown
from pseudodefect.linalg.lowrank import conjugate
from pseudodefect.linalg.spectrum import Eigensystem, Spectrum
from pseudodefect.problem import Problem
from pseudodefect.structures import Full
from pseudodefect.validation import LARGE_ORDER

TINY_ORDER = 12
"""Up to this order, no pair is dropped on an estimate, and structured searches get extra starts."""

PROJECT_FROM = 36
"""From this order on, an unstructured coalescence is found in a subspace."""

ALWAYS_TRIED = 5
"""So many pairs are solved whatever their bounds say, to give the runners-up."""

ESTIMATE_MARGIN = 8
"""A pair is dropped if its first-order estimate exceeds the best distance by this factor."""

SIGMA_MARGIN = 2
"""Or if σ_min between the two does, which stands for their complex distance."""

RESTARTS = 24
MOST_ATTEMPTS = 1500
MOST_CANDIDATES = 20


@dataclass(frozen=True, eq=False)
class Found:
    solution: Solution
    delta: Any
    verdict: Verdict
    eigenvalues: tuple[complex, ...]

    @property
    def distance(self) -> float:
        return self.solution.size

    @property
    def z(self) -> complex:
        return self.solution.z

    def mirrored(self) -> "Found":
        solution = replace(self.solution, z=self.z.conjugate())
        return Found(
            solution, conjugate(self.delta), self.verdict, tuple(z.conjugate() for z in self.eigenvalues)
        )


class Search:
    """For a real A, everything here is in the upper half-plane, the region too."""

    def __init__(
        self, problem: Problem, system: Eigensystem, region: Region | None, report: Callable[[float], None]
    ) -> None:
        self.problem, self.region, self.report = problem, region, report
        backend, structure = problem.backend, problem.structure
        self.parts = split(problem, system)
        self.eigenvalues = np.concatenate([part.system.eigenvalues for part in self.parts])
        pairs = ranked_pairs(self.parts, mirrored=backend.real, whole=not backend.sparse)
        self.pairs = [pair for pair in pairs if self._is_near(pair)]
        self.unstructured = isinstance(structure, Full) and not structure.real
        self.tiny = backend.n <= TINY_ORDER
        self.kept: list[Found] = []
        self.attempts, self.fraction, self.complete, self.ceiling = 0, 0.0, True, math.inf

    def _is_near(self, pair: Pair) -> bool:
        return any(self._inside(pair.between(share), 1.3) for share in (0.5, pair.share))

    def _inside(self, z: complex, slack: float = 1.0) -> bool:
        return self.region is None or abs(z - self.region.center) <= slack * self.region.radius

    @property
    def pairs_inside(self) -> list[Pair]:
        return [pair for pair in self.pairs if self._inside(pair.between(0.5), 1.001)]

    @property
    def found(self) -> list[Found]:
        """Nearest first: those in the region, or failing that the one closest to it."""
        inside = [found for found in self.kept if self._inside(found.z)]
        if inside or not self.region:
            return inside
        center = self.region.center
        return sorted(self.kept, key=lambda found: abs(found.z - center))[:1]

    def best(self, *, defective: bool = False) -> float:
        eligible = (f for f in self.kept if self._inside(f.z) and not (defective and f.verdict.semisimple))
        return next((found.distance for found in eligible), math.inf)

    def run(self, floor: float) -> None:
        """Tries every pair that cannot be ruled out. `floor` is a lower bound on the answer."""
        pairs = [pair for pair in self.pairs if not (self.problem.real and starts.is_redundant(pair))]
        always = 2 if self.problem.backend.sparse else ALWAYS_TRIED
        levels = np.array(
            [max(pair.bound, 0 if self.tiny else pair.estimate / ESTIMATE_MARGIN) for pair in pairs]
        )
        for done, pair in enumerate(pairs):
            if self.best() <= self.problem.backend.rounding:
                return
            self.ceiling = math.inf if done < always else self.best(defective=pair.together)
            if self.ceiling <= floor * (1 + 1e-9) or levels[done] > self.ceiling:
                continue
            if self.attempts >= MOST_ATTEMPTS:
                self.complete = False
                return
            self._try_pair(pair)
            left = int((levels[done + 1 :] <= self.best()).sum())
            self.fraction = max(self.fraction, (done + 1) / (done + 2 + left))
            self.report(self.fraction)
        if self.tiny and not self.unstructured and self.kept:
            self._restart()

    def _try_pair(self, pair: Pair) -> None:
        on_axis = self.problem.real and starts.meets_on_axis(pair)
        values = pair.first.value, pair.second.value
        if not pair.together:
            self._attempt([pair.first.part, pair.second.part], starts.across(pair, on_axis), values)
            return
        part = pair.first.part
        try:
            probes = [starts.at_point(part, z, on_axis) for z in starts.points_between(pair)]
            if max(probe.size for probe in probes) > SIGMA_MARGIN * self.ceiling and not self.tiny:
                return
            for guess in starts.guesses(pair, probes, on_axis, self.tiny):
                if self._attempt([part], guess, values) and self.problem.backend.n > LARGE_ORDER:
                    break
        except Breakdown:
            self.complete = False

    def try_point(self, z: complex) -> None:
        """Starts from a place where components of the pseudospectrum are known to have merged."""
        self.ceiling = math.inf
        z = complex(z.real, abs(z.imag)) if self.problem.backend.real else z
        part = min(self.parts, key=lambda part: np.abs(part.system.eigenvalues - z).min())
        values = part.system.eigenvalues[np.argsort(np.abs(part.system.eigenvalues - z))[:2]]
        if len(values) == 2:
            on_axis = self.problem.real and values[0].imag * values[1].imag <= 0
            with suppress(Breakdown):
                self._attempt([part], starts.at_point(part, z, on_axis), tuple(values.tolist()))

    def _restart(self) -> None:
        """A structure can have minima that no start at Δ = 0 leads to. Starts from seeded random Δ."""
        for part in self.parts:
            for seed in range(RESTARTS if part.backend.n > 1 and part.structure.dimension else 0):
                self.ceiling = self.best(defective=True)
                p = noise(part.structure.dimension, 100 + seed)
                size = min(self.ceiling, part.backend.norm) * (0.6 + 0.2 * (seed % 4))
                delta = part.structure.matrix(p * size / np.linalg.norm(p))
                with suppress(Breakdown):
                    for guess in self._guesses_from(part, delta, seed):
                        values = part.system.eigenvalues[np.argsort(abs(part.system.eigenvalues - guess.z))]
                        self._attempt([part], replace(guess, size=size), tuple(values[:2].tolist()))

    def _guesses_from(self, part: Part, delta: Any, seed: int) -> Iterator[Guess]:
        B = part.backend.A + delta
        moved = replace(part, backend=type(part.backend)(B, norm=part.backend.norm), system=Spectrum(B))
        pairs = ranked_pairs([moved], mirrored=self.problem.real, whole=False)
        pairs = [p for p in pairs if not (self.problem.real and starts.is_redundant(p)) and self._is_near(p)]
        for pair in pairs[:1] + pairs[1 + seed % 3 :][:1]:
            on_axis = self.problem.real and starts.meets_on_axis(pair)
            probe = starts.at_point(moved, starts.points_between(pair)[0], on_axis)
            guess = next(starts.guesses(pair, [probe], on_axis, False))
            step = guess.deltas[0]
            yield replace(guess, deltas=[delta if step is None else delta + part.structure.project(step)])

    def _solve(self, parts: list[Part], guess: Guess, real: bool) -> Solution | None:
        self.attempts += 1
        part = parts[0]
        try:
            if isinstance(part.structure, Full) and (part.backend.n >= PROJECT_FROM or part.backend.sparse):
                near = part.system.take(np.argsort(np.abs(part.system.eigenvalues - guess.z))[:4])
                return coalesce_projected(part.backend, real, guess, np.hstack([near.right, near.left]), self)
            blocks = [Block(part.backend, part.structure.over(real)) for part in parts]
            return coalesce(blocks, guess, self)
        except (Breakdown, np.linalg.LinAlgError):
            return None

    def _attempt(self, parts: list[Part], guess: Guess, values: tuple[complex, ...]) -> bool:
        """Says whether the guess led to a new coalescence."""
        backend = self.problem.backend
        solution = self._solve(parts, guess, self.problem.structure.real)
        if solution is None or self._known(solution):
            return False
        if backend.real and not solution.on_axis and abs(solution.z.imag) < 1e-6 * solution.length:
            # The same coalescence may be had with a real Δ and an exactly real point.
            real = self._solve(parts, starts.made_real(solution), True)
            if real and real.size <= (1 + 1e-9) * solution.size + solution.blur:
                solution = real
        delta = assemble(self.problem, parts, solution.deltas)
        verdict = verify(backend, delta, solution.z)
        if not verdict.passed:
            return False
        found = Found(solution, delta, verdict, values)
        if backend.real and solution.z.imag < 0:
            found = found.mirrored()
        others = [
            other for other in self.kept if not _alike(other, found.distance, found.z, found.solution.length)
        ]
        self.kept = sorted([*others, found], key=lambda f: (not self._inside(f.z), f.distance))[
            :MOST_CANDIDATES
        ]
        return True

    def _upper(self, z: complex) -> complex:
        return complex(z.real, abs(z.imag)) if self.problem.backend.real else z

    def _known(self, solution: Solution) -> bool:
        """Whether the list has this coalescence already, or is full of nearer ones."""
        last = self.kept[-1] if len(self.kept) == MOST_CANDIDATES else None
        if (
            last
            and self._inside(last.z)
            and last.distance <= min(solution.size * (1 + 1e-11), self.ceiling * (1 + 1e-11))
        ):
            return True
        return any(
            _alike(other, solution.size, self._upper(solution.z), solution.length)
            and other.distance <= (1 + 1e-11) * solution.size + solution.blur
            for other in self.kept
        )

    def tick(self) -> None:
        if self.problem.backend.n >= 300:
            self.report(self.fraction)

    def hopeless(self, distance: float, slope: float, z: complex, length: float) -> bool:
        if slope < 0.01 and any(
            other.solution.settled
            and other.distance <= distance
            and _alike(other, distance, self._upper(z), length)
            for other in self.kept
        ):
            return True
        if self.tiny and self.attempts <= 3 * len(self.pairs):
            return False
        return distance > self.ceiling * (1.2 if slope < 0.02 else 2 if slope < 0.15 else 30)


def _alike(found: Found, distance: float, z: complex, length: float) -> bool:
    close = abs(found.distance - distance) <= 1e-3 * distance + 4 * found.solution.blur
    return close and abs(found.z - z) <= 0.01 * length
