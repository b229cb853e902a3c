"""How far each independent variable's nodes may lie from its mean before they leave the support.

A cubature rule for independent variables has two nodes on each axis through the mean. The less mass
(the pair's part of the total weight) they get, the farther out they must lie to match the
variable's variance σ² and third moment. This file finds the least mass that keeps them within the
*support*, the interval of the variable's values.

The searches for a rule with all nodes inside use this in floats, with every length in units of σ.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from symcub.decomposition.independent.axes import Axes
from symcub.decomposition.level import Chord
from symcub.exact.arrays import Floats
from symcub.exact.number import Exact, approximate, sign
from symcub.functionals.measure import Measure

_TINY_SKEW = 1e-100  # A skewness that is not zero counts as at least this, so it cannot underflow.


def axis_chords(measure: Measure) -> Iterator[Chord[Exact]]:
    """Yield the ends of each variable's support, measured from its mean."""
    support = measure.require_support()
    for axis, marginal in enumerate(measure.marginals):
        interval = support.interval(axis)
        low = None if interval.lower is None else interval.lower - marginal.mean
        high = None if interval.upper is None else interval.upper - marginal.mean
        yield low, high


class Reach(NamedTuple):
    """Three arrays, with an entry for each variable. An infinite end is infinitely far."""

    skew: Floats
    """The size of its skewness, the third central moment over σ³."""
    behind: Floats
    """The distance from its mean to the end of its support on the side of its short tail."""
    ahead: Floats
    """The distance to the end on the side of its long tail, towards which it is skewed."""

    @staticmethod
    def of(measure: Measure) -> Reach:
        axes, rows = Axes.of(measure), []
        for variance, third, (low, high) in zip(axes.variance, axes.third, axis_chords(measure)):
            direction = sign(third)
            behind, ahead = (high, low) if direction == -1 else (low, high)
            skew = max(_standardised(third, variance, 3), _TINY_SKEW) if direction else 0.0
            rows.append(
                (skew, _standardised(behind, variance, 1), _standardised(ahead, variance, 1))
            )
        return Reach(*np.array(rows).T)

    def shrunk(self, scale: float) -> Reach:
        """Return the distances times a scale up to 1, which leaves a margin at each end.

        A far or infinite end is brought near too, since distant nodes make a poor rule.
        """
        far = (1 + self.skew) * scale / (1 - scale) if scale < 1 else math.inf
        return Reach(self.skew, *(np.minimum(scale * x, far) for x in (self.behind, self.ahead)))

    def least_masses(self, kept: Floats | float) -> Floats:
        """Return the least mass with which two nodes on each axis stay within the support.

        The two must carry all of the variable's skewness, and the fraction `kept` of its variance.
        Each end demands the mass at which a node lies just on it. This is the formula of
        `level.least_mass`, for the moments M1 = 0, M2 = kept and M3 = skew.
        """
        skew, behind, ahead = self
        with np.errstate(all="ignore"):
            for_behind = kept**2 / (behind * (behind * kept + skew))
            for_ahead = kept**2 / (ahead * (ahead * kept - skew))
            for_ahead = np.where(ahead * kept > skew, for_ahead, np.inf)
        # An axis with nothing to carry needs no mass, though the formulas give 0/0.
        return np.where(kept + skew > 0, np.maximum(for_behind, for_ahead), 0)

    def cheapest_fraction(self) -> Floats:
        """Return the `kept` for which `least_masses` is smallest. The ends must be finite."""
        skew, behind, ahead = self
        # `for_behind` rises with `kept`, and `for_ahead` falls until kept = 2·skew/ahead. The best
        # is there, or where the two cross, at skew/(ahead - behind), if that comes first.
        return skew / np.maximum(ahead / 2, ahead - behind)


def _standardised(x: Exact | None, variance: Exact, power: int) -> float:
    """Return |x|/σ^power, which fits in a float even where x and σ do not."""
    if x is None:
        return math.inf
    return math.sqrt(approximate(x, 60) ** 2 / approximate(variance, 60) ** power)
