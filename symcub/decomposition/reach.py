"""For the searches in floats: the room of independent variables, and how little of it serves."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from symcub.decomposition.axes import Axes
from symcub.decomposition.chords import axis_chords
from symcub.exact.number import Exact, approximate, sign
from symcub.functionals.measure import Measure

Array = NDArray[np.float64]
Found = TypeVar("Found")

DENOMINATORS = [unit * 10**power for power in range(12) for unit in (1, 2, 4, 5)]

_TINY = 1e-100  # A skew that is not zero counts as at least this, so that it cannot underflow.


class Room(NamedTuple):
    """Each variable's skewness, and its mean's distances to the ends in standard deviations.

    `ahead` is on the side to which it is skewed. An open end is infinitely far.
    """

    skew: Array
    behind: Array
    ahead: Array

    @staticmethod
    def of(measure: Measure) -> Room:
        axes, rows = Axes.of(measure), []
        for variance, third, chord in zip(axes.variance, axes.third, axis_chords(measure)):
            side = sign(third)
            ends = [_standard(end, variance, 1) for end in (chord[::-1] if side == -1 else chord)]
            rows.append((max(_standard(third, variance, 3), _TINY) if side else 0.0, *ends))
        return Room(*np.array(rows).T)

    def shrunk(self, scale: float) -> Room:
        """For a scale up to 1. A far end comes near, as distant nodes make a poor rule."""
        far = (1 + self.skew) * scale / (1 - scale) if scale < 1 else math.inf
        return Room(self.skew, *(np.minimum(scale * x, far) for x in (self.behind, self.ahead)))

    def least_masses(self, kept: Array | float) -> Array:
        """With which two nodes on each axis carry its skew and a share `kept` of its variance."""
        skew, behind, ahead = self
        with np.errstate(all="ignore"):
            low = kept**2 / (behind * (behind * kept + skew))
            high = np.where(ahead * kept > skew, kept**2 / (ahead * (ahead * kept - skew)), np.inf)
        return np.where(kept + skew > 0, np.maximum(low, high), 0)

    def cheapest_share(self) -> Array:
        """The share of the variance that takes the least mass. The ends must be finite."""
        skew, behind, ahead = self
        return skew / np.maximum(ahead / 2, ahead - behind)


def _standard(x: Exact | None, variance: Exact, power: int) -> float:
    """|x|/σ^power, which fits in a float where x and σ may not."""
    if x is None:
        return math.inf
    return math.sqrt(approximate(x, 60) ** 2 / approximate(variance, 60) ** power)


def tightest(fitting: Callable[[float], Found | None]) -> tuple[Found, float] | None:
    """What fits at the least scale up to 1 at which anything does, and that scale."""
    best, low, high = fitting(1.0), 0.0, 1.0
    if best is None:
        return None
    for _ in range(40):
        middle = (low + high) / 2
        found = fitting(middle)
        best, low, high = (best, middle, high) if found is None else (found, low, middle)
    return best, high
