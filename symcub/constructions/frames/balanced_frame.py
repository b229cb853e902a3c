"""The balanced frame, for any symmetric functional: n + 2M nodes, or 2M if E = 0.

n nodes a·1 + p·(e_i - 1/n) carry the skewness E and a share f of the spread D. Pairs h·1 ± s·F_i,
on the centred rows of a Hadamard matrix, carry the rest of D. Two Gauss nodes on the diagonal
make up the moments of the mean coordinate u.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, cast

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from symcub import limits
from symcub.constructions.frames.hadamard import frame_rows, orders
from symcub.decomposition.chords import in_floats
from symcub.decomposition.levels import Levels
from symcub.exact.number import ZERO, Exact, is_zero
from symcub.exact.scalar import FloatOrArray, Scalar
from symcub.exact.writing.rounding import simplest_between, to_float
from symcub.functionals.distributions.iid import Iid
from symcub.functionals.functional import measure_of
from symcub.functionals.geometry.points import Runs, runs_of
from symcub.functionals.geometry.support import SlackFunction
from symcub.functionals.measure import Measure
from symcub.gauss.two_point import pair, quadratic, two_point
from symcub.rules.construction import Attempt, Construction, Request
from symcub.rules.scheme import Parameters, Scheme

Array = NDArray[np.float64]

_POPULATION, _GENERATIONS = 80, 120
_HOPELESS = -1e6  # The margin of parameters that give no real rule with positive weights.


@dataclass(frozen=True)
class _Frame(Generic[Scalar]):
    """The formulas, about the mean, in exact numbers or arrays of floats. Masses are shares."""

    levels: Levels[Scalar]
    order: int
    skewed: bool
    f: Scalar
    a: Scalar
    s: Scalar

    @property
    def p(self) -> Scalar:
        return self.levels.e / (self.f * self.levels.d)

    @property
    def h(self) -> Scalar:
        return (-self.levels.c_n / self.levels.n - self.f * self.a) / (1 - self.f)

    @property
    def axis_mass(self) -> Scalar:
        return self.levels.n * self.f * self.levels.d / self.p**2 if self.skewed else self.f

    @property
    def row_mass(self) -> Scalar:
        return (1 - self.f) * self.levels.d * (self.order - 1) / (self.order * self.s**2)

    def axis_values(self) -> tuple[Scalar, Scalar]:
        low = self.a - self.p / self.levels.n
        return low + self.p, low

    def row_values(self, total: int) -> tuple[Scalar, Scalar]:
        """The coordinates under +1 and -1, in a row whose signs add up to `total`."""
        centre = self.h - self.s * total / self.levels.n
        return centre + self.s, centre - self.s

    def diagonal_moments(self) -> list[Scalar]:
        """What the two groups leave of the moments of u."""
        n, axis, rows = self.levels.n, self.axis_mass, self.row_mass
        first, second, third = self.levels.means.of_sum(n, 0 * n)
        whole: list[Scalar] = [n / n, first, second, third]
        return [m / n**i - (axis * self.a**i + rows * self.h**i) for i, m in enumerate(whole)]


def balanced_frame(measure: Measure, order: int) -> Scheme | None:
    """The frame of widest margin, or None if the search finds none inside."""
    n, rows = measure.n, frame_rows(order, measure.n)
    mean, levels = measure.means.m1, Levels.of(measure.size, measure.means.centred())
    # The search tries whole arrays of parameters at once.
    support = cast(SlackFunction[FloatOrArray], measure.require_support().slack_function(to_float))
    rough = cast(Levels[FloatOrArray], in_floats(measure))
    signs = [side for row in rows for side in (row.tolist(), (-row).tolist())]
    totals = sorted({sum(row) for row in signs})
    start: _Frame[FloatOrArray] = _Frame(rough, order, not is_zero(levels.e), 0.0, 0.0, 0.0)
    with np.errstate(all="ignore"):
        found = _search(start, partial(_margin, support, to_float(mean), n, totals))
    if found is None:
        return None
    frame = _Frame(levels, order, start.skewed, *found)

    nodes: list[tuple[Runs[Exact], Exact]] = []
    if frame.skewed:
        (high, low), share = (mean + x for x in frame.axis_values()), frame.axis_mass / n
        nodes += [([(low, i), (high, 1), (low, n - 1 - i)], share) for i in range(n)]
    values = {total: [mean + x for x in frame.row_values(total)] for total in totals}
    share = frame.row_mass / len(signs)
    for row in signs:
        high, low = values[sum(row)]
        nodes.append(([(high if x > 0 else low, 1) for x in row], share))
    nodes += [([(mean + u, n)], w) for u, w in two_point(frame.diagonal_moments()) or []]
    used: Parameters = {
        "order": [mpq(order)],
        "f": [frame.f],
        "a": [mean + frame.a],
        "s": [frame.s],
    }
    return Scheme.of(measure, [x for x, _ in nodes], [w for _, w in nodes], BALANCED_FRAME, used)


def _margin(
    support: SlackFunction[FloatOrArray],
    mean: float,
    n: int,
    totals: list[int],
    frame: _Frame[FloatOrArray],
) -> Array:
    """The least slack of any node, as a part of the slack at the mean."""
    moments = frame.diagonal_moments()
    centre, rho = quadratic(moments)
    diagonal = pair(moments, centre, np.sqrt(rho))
    points: list[Runs[FloatOrArray]] = [[(u, n)] for u, _ in diagonal]
    points += [list(zip(frame.row_values(t), ((n + t) // 2, (n - t) // 2))) for t in totals]
    if frame.skewed:
        points.append(list(zip(frame.axis_values(), (1, n - 1))))
    # A weight near zero would pass, but is of no use to anybody.
    margin = 100 * np.minimum(diagonal[0][1], diagonal[1][1]) / moments[0]
    for point in points:
        slacks = support([(mean + x, count) for x, count in point if count])
        units = support([(mean, count) for _, count in point if count])
        for slack, unit in zip(slacks, units):
            margin = np.minimum(margin, slack / unit)
    variance = (moments[2] - moments[1] ** 2 / moments[0]) / frame.levels.d
    real = (moments[0] > 0) & (variance > 0)
    return np.nan_to_num(np.where(real, margin, _HOPELESS - np.abs(variance)), nan=-np.inf)


def _search(
    start: _Frame[FloatOrArray], margin: Callable[[_Frame[FloatOrArray]], Array]
) -> list[Exact] | None:
    """Short rationals f, a, s with at least half the widest margin, by differential evolution."""
    levels = start.levels
    spread = np.sqrt(levels.means.of_sum(levels.n, 0)[1]) / levels.n

    def frames(z: Array) -> _Frame[FloatOrArray]:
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
        short: list[Exact] = [
            simplest_between(mpq(x - abs(x) / 2**places), mpq(x + abs(x) / 2**places))
            for x in map(float, (best.f, best.a, best.s))
        ]
        f, a, s = np.array(short, float)
        if margin(replace(start, f=f, a=a, s=s)) >= score.max() / 2:
            return short
    return None


def _within_limit(measure: Measure, order: int) -> Scheme | None:
    limits.DENSE_DIMENSION.check(measure.n)
    return balanced_frame(measure, order)


def projected_frame(measure: Measure, order: int) -> Scheme | None:
    """Return the frame for `order` variables of the same distribution, less the spare variables.

    Whole rows of a Hadamard matrix have as many signs of each kind, so they reach less far.
    """
    whole = balanced_frame(measure_of(Iid(order, measure.marginals[0])), order)
    if whole is None:
        return None
    shares: dict[tuple[Exact, ...], Exact] = defaultdict(lambda: ZERO)
    for node, share in zip(whole.nodes_from(whole.values), whole.shares):
        shares[node[: measure.n]] += share
    return Scheme.of(
        measure, map(runs_of, shares), shares.values(), BALANCED_FRAME, whole.parameters
    )


class BalancedFrame(Construction):
    name = "balanced frame"
    file_version = 1

    def attempts(self, request: Request) -> Iterator[Attempt]:
        measure = request.measure
        if not (request.degree <= 3 and measure.n > 1 and measure.permutation_symmetric):
            return
        for order in orders(measure.n):
            description = f"the balanced frame of order {order}"
            yield Attempt(description, 2 * order, partial(_within_limit, measure, order))
            if measure.marginals and order > measure.n:
                description = f"its projection from dimension {order}"
                yield Attempt(description, 2 * order, partial(projected_frame, measure, order))


BALANCED_FRAME = BalancedFrame()
