"""Bending an edge onto high ground, and proving that σ_min stays above a level all along it.

Below the distance to defectivity σ_min has no critical point, so going uphill leads any curve out of the
pseudospectrum without crossing an eigenvalue. An edge that cannot get out lies in a pass between two
components that have merged, and a nearer coalescence is there.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pseudodefect.arrays import Array
from pseudodefect.distance.bound.geometry import segment_distances, winding_numbers
from pseudodefect.distance.bound.landscape import Landscape

BARELY = 1.002
"""Under this multiple of the level, the discs would be too small to be worth covering with."""

AMPLY = 1.4
"""A climb ends at this multiple of the level."""

MOST_BENDS = 200
MOST_STALLS = 6
MOST_STRIDES = 120

LINE = np.array([1, -1, 2, -2, 3, -3, 4, -4]) / 4
STAR = np.exp(2j * np.pi * np.arange(12) / 12)


class Stuck(Exception):
    """No way was found at this level."""


class Curve(NamedTuple):
    points: Array
    bound: float
    """σ_min is at least this on every segment."""


class Fence:
    """Builds curves at `level`. `merged(z)` is told of each pass that is too low, and returns a new level."""

    def __init__(
        self, landscape: Landscape, level: float, merged: Callable[[complex], float], *, mirror: bool
    ) -> None:
        self._landscape, self.level, self._merged, self._mirror = landscape, level, merged, mirror
        self._corners: dict[complex, list[complex]] = {}
        self._stalls = 0

    def edge(self, p: complex, q: complex) -> Curve:
        """A curve that passes the eigenvalues as the segment does. Edges with a common end still meet."""
        self._stalls = 0
        paths = [self._corner(p)[::-1] + self._corner(q)]
        points, bound = [paths[0][0]], np.inf
        for _ in range(MOST_BENDS):
            path = paths.pop()
            if self._straightens(path):
                outcome = self._prove(path[0], path[-1])
                if isinstance(outcome, float):
                    points.append(path[-1])
                    bound = min(bound, outcome)
                    if not paths:
                        return Curve(np.array(points), bound)
                    continue
                before, walk, after = path[:1], outcome, path[-1:]
            else:
                before, middle, after = _halve(path)
                walk = self._lift(middle, after[0] - before[-1])
            paths += [walk[::-1] + after, before + walk]
        raise Stuck

    def _corner(self, z: complex) -> list[complex]:
        """The walk from a corner of a cell to high ground. With `mirror`, conjugate corners walk alike."""
        if self._mirror and z.imag < 0:
            return [step.conjugate() for step in self._corner(z.conjugate())]
        if z not in self._corners:
            point = np.array([z])
            high = self._landscape.cheap_bounds(point, point)[0] >= 1.05 * self.level
            pattern = LINE if self._mirror and not z.imag else STAR
            self._corners[z] = [z] if high else self._escape(self._climb(z, pattern, np.inf))
        return self._corners[z]

    def _straightens(self, path: list[complex]) -> bool:
        """Whether the chord passes every eigenvalue on the same side as the path."""
        if len(path) == 2:
            return True
        eigenvalues, loop = self._landscape.eigenvalues, np.array(path)
        grazes = segment_distances(loop[:1], loop[-1:], eigenvalues).min() < 1e-3 * self.level
        return not grazes and not winding_numbers(loop, eigenvalues).any()

    def _prove(self, p: complex, q: complex) -> float | list[complex]:
        """A bound on the whole segment, or else a walk from its lowest point to where it should bend."""
        pieces, bound = self._landscape.doubtful_pieces(p, q, self.level)
        if not pieces.size:
            return bound
        samples = p + pieces.mean(axis=1) * (q - p)
        heights = self._landscape.heights(samples)
        k = int(heights.argmin())
        if heights[k] < BARELY * self.level:
            return self._lift(samples[k], q - p)

        joined = np.flatnonzero(pieces[1:, 0] > pieces[:-1, 1])
        uncovered = list(zip(pieces[np.r_[0, joined + 1], 0], pieces[np.r_[joined, -1], 1], strict=True))
        length = abs(q - p)
        while uncovered:
            start, end = uncovered.pop(0)
            middle, half = (start + end) / 2, (end - start) / 2
            center = p + middle * (q - p)
            radius, proved = self._landscape.disc(center, 1.001 * half * length, self.level)
            if radius < min(half * length, 5e-4 * self._landscape.clearance(center)) and (
                not radius or self._landscape.heights(np.array([center]))[0] < BARELY * self.level
            ):
                return self._lift(center, q - p)
            bound = min(bound, proved)
            if radius < half * length:
                uncovered += [(start, middle - radius / length), (middle + radius / length, end)]
        return float(bound)

    def _lift(self, z: complex, along: complex) -> list[complex]:
        """A walk from z to high ground, across the direction `along` if that will do."""
        return self._escape(self._climb(z, LINE * 1j * along / abs(along), abs(along) / 4))

    def _escape(self, climbed: tuple[list[complex], float]) -> list[complex]:
        """The walk, if it ends high enough. Otherwise it ends in a pass, which is reported."""
        walk, height = climbed
        while height < BARELY * self.level:
            self._stalls += 1
            if self._stalls > MOST_STALLS:
                raise Stuck
            level = self._merged(walk[-1])
            if level < self.level:
                self.level, self._stalls = level, 0
            if height < BARELY * self.level:
                further, height = self._climb(walk[-1], STAR, 0.0)
                walk = walk + further[1:]
        return walk

    def _climb(self, z: complex, pattern: Array, far: float) -> tuple[list[complex], float]:
        """A pattern search uphill, to a summit, to ample height, or `far` away and safely above the level."""
        landscape, walk = self._landscape, [complex(z)]
        height, stride = float(landscape.heights(np.array(walk))[0]), 0.4
        for _ in range(MOST_STRIDES):
            enough = self.level * (1.05 if abs(walk[-1] - z) >= far else AMPLY)
            if height >= enough or stride < (4e-4 if height < 1.02 * self.level else 1e-2):
                break
            trials = walk[-1] + stride * landscape.clearance(walk[-1]) * pattern
            heights = landscape.heights(trials)
            k = int(
                np.argmax(heights >= enough)
                if pattern is not STAR and heights.max() >= enough
                else heights.argmax()
            )
            rises = heights[k] > height
            if rises:
                walk.append(complex(trials[k]))
                height = float(heights[k])
            stride = min(0.4, 2 * stride) if rises and abs(pattern[k]) > 0.99 else stride / 4
        return walk, height


def _halve(path: list[complex]) -> tuple[list[complex], complex, list[complex]]:
    """The vertices before the point half way along the path, that point, and the vertices after it."""
    lengths = np.abs(np.diff(path))
    ends = np.cumsum(lengths)
    k = int(np.searchsorted(ends, ends[-1] / 2))
    middle = path[k + 1] + (path[k] - path[k + 1]) * (ends[k] - ends[-1] / 2) / lengths[k]
    return path[: k + 1], complex(middle), path[k + 1 :]
