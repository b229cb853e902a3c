"""The balanced frame, for any symmetric functional: n + 2M nodes, or 2M if E = 0.

n nodes a·1 + p·(e_i - 1/n) carry the skewness E and a share f of the spread D. Pairs h·1 ± s·F_i,
on the centred rows of a Hadamard matrix, carry the rest of D. Two Gauss nodes on the diagonal
make up the moments of the mean coordinate u.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from gmpy2 import mpq

from symcub.decomposition.levels import Levels
from symcub.exact.number import is_zero
from symcub.exact.rounding import simplest_between, to_float
from symcub.functionals.base import Functional
from symcub.functionals.support import Runs, Support
from symcub.gauss.two_point import pair, quadratic, two_point
from symcub.inside.hadamard import Signs
from symcub.inside.least import in_floats
from symcub.rules.rule import Rule

_POPULATION, _GENERATIONS = 80, 120
_HOPELESS = -1e6  # The margin of parameters that give no real rule with positive weights.


@dataclass(frozen=True)
class _Frame:
    """The formulas, about the mean, in exact numbers or arrays of floats. Masses are shares."""

    levels: Levels
    order: int
    skewed: bool
    f: Any
    a: Any
    s: Any

    @property
    def p(self) -> Any:
        return self.levels.e / (self.f * self.levels.d)

    @property
    def h(self) -> Any:
        return (-self.levels.c_n / self.levels.n - self.f * self.a) / (1 - self.f)

    @property
    def axis_mass(self) -> Any:
        return self.levels.n * self.f * self.levels.d / self.p**2 if self.skewed else self.f

    @property
    def row_mass(self) -> Any:
        return (1 - self.f) * self.levels.d * (self.order - 1) / (self.order * self.s**2)

    def axis_values(self) -> tuple[Any, Any]:
        low = self.a - self.p / self.levels.n
        return low + self.p, low

    def row_values(self, total: int) -> tuple[Any, Any]:
        """The coordinates under +1 and -1, in a row whose signs add up to `total`."""
        centre = self.h - self.s * total / self.levels.n
        return centre + self.s, centre - self.s

    def diagonal_moments(self) -> list[Any]:
        """What the two groups leave of the moments of u."""
        n, groups = self.levels.n, ((self.axis_mass, self.a), (self.row_mass, self.h))
        whole = 1, *self.levels.means.of_sum(n, 0)
        return [m / n**i - sum(w * u**i for w, u in groups) for i, m in enumerate(whole)]


def balanced_frame(functional: Functional, support: Support, rows: Signs) -> Rule | None:
    """The frame of widest margin on these rows, or None if the search finds none inside."""
    n, order = functional.n, len(rows) + 1
    mean, levels = functional._means.m1, Levels.of(functional._n, functional._means.centred())
    signs = [side for row in rows for side in (row.tolist(), (-row).tolist())]
    totals = sorted({sum(row) for row in signs})
    start = _Frame(in_floats(levels), order, not is_zero(levels.e), 0.0, 0.0, 0.0)
    with np.errstate(all="ignore"):
        found = _search(start, partial(_margin, support.map(to_float), to_float(mean), totals))
    if found is None:
        return None
    frame = _Frame(levels, order, start.skewed, *found)

    nodes: list[tuple[Runs, Any]] = []
    if frame.skewed:
        (high, low), share = (mean + x for x in frame.axis_values()), frame.axis_mass / n
        nodes += [([(low, i), (high, 1), (low, n - 1 - i)], share) for i in range(n)]
    values = {total: [mean + x for x in frame.row_values(total)] for total in totals}
    share = frame.row_mass / len(signs)
    for row in signs:
        high, low = values[sum(row)]
        nodes.append(([(high if x > 0 else low, 1) for x in row], share))
    nodes += [([(mean + u, n)], w) for u, w in two_point(frame.diagonal_moments()) or []]
    parameters = {"order": [mpq(order)], "f": [frame.f], "a": [mean + frame.a], "s": [frame.s]}
    return Rule._of(
        functional, [x for x, _ in nodes], [w for _, w in nodes], "balanced frame", parameters
    )


def _margin(support: Support, mean: float, totals: list[int], frame: _Frame) -> Any:
    """The least slack of any node, as a part of the slack at the mean."""
    n, moments = frame.levels.n, frame.diagonal_moments()
    centre, rho = quadratic(moments)
    diagonal = pair(moments, centre, np.sqrt(rho))
    points: list[Runs] = [[(u, n)] for u, _ in diagonal]
    points += [list(zip(frame.row_values(t), ((n + t) / 2, (n - t) / 2))) for t in totals]
    if frame.skewed:
        points.append(list(zip(frame.axis_values(), (1, n - 1))))
    # A weight near zero would pass, but is of no use to anybody.
    margin = 100 * np.minimum(diagonal[0][1], diagonal[1][1]) / moments[0]
    for point in points:
        slacks = support.slacks([(mean + x, count) for x, count in point if count])
        units = support.slacks([(mean, count) for _, count in point if count])
        for slack, unit in zip(slacks, units):
            margin = np.minimum(margin, slack / unit)
    variance = (moments[2] - moments[1] ** 2 / moments[0]) / frame.levels.d
    real = (moments[0] > 0) & (variance > 0)
    return np.nan_to_num(np.where(real, margin, _HOPELESS - np.abs(variance)), nan=-np.inf)


def _search(start: _Frame, margin: Callable[[_Frame], Any]) -> list[Any] | None:
    """Short rationals f, a, s with at least half the widest margin, by differential evolution."""
    levels = start.levels
    spread = np.sqrt(levels.means.of_sum(levels.n, 0)[1]) / levels.n

    def frames(z: Any) -> _Frame:
        """Free coordinates, of like scale in every dimension."""
        f, a = start.skewed / (1 + np.exp(-z[0])), start.skewed * spread * z[1]
        unit = replace(start, f=f, a=a, s=1.0)
        return replace(unit, s=np.sqrt(unit.row_mass * (1 + np.exp(-z[2])) / (1 - unit.axis_mass)))

    random = np.random.RandomState(0)  # Numpy keeps this generator's stream the same for good.
    z = random.uniform(-4, 4, (3, _POPULATION)) + [[-1], [0], [2]]
    score = margin(frames(z))
    for _ in range(_GENERATIONS):
        base, plus, minus = z[:, random.randint(_POPULATION, size=(3, _POPULATION))].swapaxes(0, 1)
        trial = base + random.uniform(0.3, 0.9, _POPULATION) * (plus - minus)
        tried = margin(frames(trial))
        z, score = np.where(tried > score, trial, z), np.maximum(tried, score)
    if score.max() <= 0:
        return None
    best = frames(z[:, score.argmax()])
    for places in range(2, 48):
        short = [
            simplest_between(mpq(x - abs(x) / 2**places), mpq(x + abs(x) / 2**places))
            for x in map(float, (best.f, best.a, best.s))
        ]
        f, a, s = np.array(short, float)
        if margin(replace(start, f=f, a=a, s=s)) >= score.max() / 2:
            return short
    return None
