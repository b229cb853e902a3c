"""The balanced frame: a rule of degree 3 inside any region whose variables may be permuted.

It takes an integral L in n variables (a `Measure`), scaled here to L(1) = 1, and gives nodes and
weights (a `Scheme`). Up to degree 3, L is described by its spread D = L(x1² - x1·x2), its skewness
E = L(x1³ - 3·x1²·x2 + 2·x1·x2·x3), and the moments L(u^k) of the average u of the coordinates.

Three groups of nodes supply those. Let e_i be a unit vector, and let a number stand for itself in
every coordinate. Take a Hadamard matrix, whose entries are ±1 and whose columns are orthogonal, of
order M ≥ n. The groups are:

- n *axis nodes* a + p·(e_i - 1/n), which carry all of E and the fraction f of D;
- 2(M - 1) *row nodes* h ± s·F_i, which carry the rest of D. F_i is a row of the matrix, cut to n
  entries, less its average;
- two nodes on the diagonal x1 = … = xn, which make up the moments of u.

If E = 0 there are no axis nodes. The numbers f, a and s are free, and fix p and h. A search in
floats chooses them for a wide *margin*, the distance of the nodes from the boundary, and they are
then rounded to short fractions. See "Frames" in docs/method.md.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, cast

import numpy as np
from gmpy2 import mpq

from symcub import limits
from symcub.constructions.frames.hadamard import frame_rows, orders
from symcub.decomposition.symmetric.decomposition import levels_in_floats
from symcub.decomposition.symmetric.levels import Levels
from symcub.exact.arrays import Floats
from symcub.exact.number import ZERO, Exact, is_zero
from symcub.exact.scalar import FloatOrArray, Scalar
from symcub.exact.writing.rounding import simplest_between, to_float
from symcub.functionals.distributions.iid import Iid
from symcub.functionals.functional import measure_of
from symcub.functionals.geometry.points import Runs, runs_of
from symcub.functionals.geometry.support import SlackFunction
from symcub.functionals.measure import Measure
from symcub.gauss.two_point import centre_and_rho, two_point, weighted_pair
from symcub.rules.construction import Attempt, Construction, Request
from symcub.rules.scheme import Parameters, Scheme

_POPULATION, _GENERATIONS = 80, 120  # The trials in each round of the search, and its rounds.
_HOPELESS = -1e6  # The margin of numbers that give no real rule with positive weights.


class BalancedFrame(Construction):
    """Offers this rule for each of the first few orders M."""

    name = "balanced frame"
    file_version = 1

    def attempts(self, request: Request) -> Iterator[Attempt]:
        measure = request.measure
        if not (request.degree <= 3 and measure.n > 1 and measure.permutation_symmetric):
            return
        for order in orders(measure.n):
            description = f"the balanced frame of order {order}"
            yield Attempt(description, 2 * order, partial(_frame_within_limit, measure, order))
            if measure.marginals and order > measure.n:
                description = f"its projection from dimension {order}"
                yield Attempt(description, 2 * order, partial(_projected_frame, measure, order))


BALANCED_FRAME = BalancedFrame()


@dataclass(frozen=True)
class _Formulas(Generic[Scalar]):
    """The formulas of a frame, for the measure moved to the mean 0 and scaled to the mass 1.

    They serve exact numbers, and also arrays of floats with an entry for each trial of f, a and s.
    A *mass* is a sum of weights. `levels` holds n, D as `d`, E as `e`, and the constant `c_n` of
    Meng and Luo's decomposition.
    """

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
        """The mass of all the axis nodes. Without skewness it is f, which is then 0."""
        return self.levels.n * self.f * self.levels.d / self.p**2 if self.skewed else self.f

    @property
    def row_mass(self) -> Scalar:
        """The mass of all the row nodes."""
        return (1 - self.f) * self.levels.d * (self.order - 1) / (self.order * self.s**2)

    def axis_values(self) -> tuple[Scalar, Scalar]:
        """Return coordinate i of axis node i, and the value of all its other coordinates."""
        low = self.a - self.p / self.levels.n
        return low + self.p, low

    def row_values(self, total: int) -> tuple[Scalar, Scalar]:
        """Return a row node's coordinates under +1 and under -1, if its signs add up to `total`."""
        centre = self.h - self.s * total / self.levels.n
        return centre + self.s, centre - self.s

    def diagonal_moments(self) -> list[Scalar]:
        """Return what the axis nodes and the row nodes leave of the four moments of u."""
        n, axis, rows = self.levels.n, self.axis_mass, self.row_mass
        # 0·n and n/n are 0 and 1 in the arithmetic of n, which is exact or floating.
        first, second, third = self.levels.means.of_sum(n, 0 * n)
        of_sum: list[Scalar] = [n / n, first, second, third]
        return [m / n**i - (axis * self.a**i + rows * self.h**i) for i, m in enumerate(of_sum)]


def _frame_within_limit(measure: Measure, order: int) -> Scheme | None:
    limits.DENSE_DIMENSION.check(measure.n)
    return _frame(measure, order)


def _projected_frame(measure: Measure, order: int) -> Scheme | None:
    """Return the frame for `order` variables of the same distribution, less the spare variables.

    Whole rows of a Hadamard matrix have as many signs of each kind, so they reach less far.
    """
    whole = _frame(measure_of(Iid(order, measure.marginals[0])), order)
    if whole is None:
        return None
    shares: dict[tuple[Exact, ...], Exact] = defaultdict(lambda: ZERO)
    for node, share in zip(whole.nodes_from(whole.values), whole.shares):
        shares[node[: measure.n]] += share
    points = map(runs_of, shares)
    return Scheme.of(measure, points, shares.values(), BALANCED_FRAME, whole.parameters)


def _frame(measure: Measure, order: int) -> Scheme | None:
    """Return the frame with the widest margin, or None if the search finds none inside."""
    rows = [side.tolist() for row in frame_rows(order, measure.n) for side in (row, -row)]
    totals = sorted({sum(row) for row in rows})
    levels = Levels.of(measure.size, measure.means.centred())
    skewed = not is_zero(levels.e)

    slacks = cast(SlackFunction[FloatOrArray], measure.require_support().slack_function(to_float))
    float_levels = cast(Levels[FloatOrArray], levels_in_floats(measure))
    start: _Formulas[FloatOrArray] = _Formulas(float_levels, order, skewed, 0.0, 0.0, 0.0)
    margin = partial(_margin, slacks, to_float(measure.means.m1), measure.n, totals)
    with np.errstate(all="ignore"):
        found = _search(start, margin)
    if found is None:
        return None
    return _exact_rule(measure, _Formulas(levels, order, skewed, *found), rows)


def _exact_rule(measure: Measure, frame: _Formulas[Exact], rows: list[list[int]]) -> Scheme:
    """Return the three groups of nodes, moved back to the measure's mean."""
    n, mean = measure.n, measure.means.m1
    points: list[Runs[Exact]] = []  # Each is pairs (coordinate, times it is repeated).
    shares: list[Exact] = []
    if frame.skewed:
        high, low = (mean + x for x in frame.axis_values())
        points += [[(low, i), (high, 1), (low, n - 1 - i)] for i in range(n)]
        shares += [frame.axis_mass / n] * n
    values = {total: [mean + x for x in frame.row_values(total)] for total in set(map(sum, rows))}
    for row in rows:
        high, low = values[sum(row)]
        points.append(runs_of(high if x > 0 else low for x in row))
    shares += [frame.row_mass / len(rows)] * len(rows)
    for u, share in two_point(frame.diagonal_moments()) or []:
        points.append([(mean + u, n)])
        shares.append(share)
    parameters: Parameters = {
        "order": [mpq(frame.order)],
        "f": [frame.f],
        "a": [mean + frame.a],
        "s": [frame.s],
    }
    return Scheme.of(measure, points, shares, BALANCED_FRAME, parameters)


def _margin(
    slacks: SlackFunction[FloatOrArray],
    mean: float,
    n: int,
    totals: list[int],
    frame: _Formulas[FloatOrArray],
) -> Floats:
    """Return how far inside each trial is: its nodes' least slack, over the slack at the mean.

    A *slack* is a point's gap to one face of the region, which is positive inside.
    `totals` are the distinct sums of the signs in a row. Rows of one sum are equally far inside.
    """
    moments = frame.diagonal_moments()
    centre, rho = centre_and_rho(moments)
    diagonal = weighted_pair(moments, centre, np.sqrt(rho))
    points: list[Runs[FloatOrArray]] = [[(u, n)] for u, _ in diagonal]
    points += [list(zip(frame.row_values(t), ((n + t) // 2, (n - t) // 2))) for t in totals]
    if frame.skewed:
        points.append(list(zip(frame.axis_values(), (1, n - 1))))
    # A weight near zero would pass, but is of no use to anybody. So it counts as a small margin.
    margin = 100 * np.minimum(diagonal[0][1], diagonal[1][1]) / moments[0]
    for point in points:
        at_node = slacks([(mean + x, count) for x, count in point if count])
        at_mean = slacks([(mean, count) for _, count in point if count])
        for slack, unit in zip(at_node, at_mean):
            margin = np.minimum(margin, slack / unit)
    variance = (moments[2] - moments[1] ** 2 / moments[0]) / frame.levels.d
    is_real = (moments[0] > 0) & (variance > 0)
    return np.nan_to_num(np.where(is_real, margin, _HOPELESS - np.abs(variance)), nan=-np.inf)


def _search(
    start: _Formulas[FloatOrArray], margin: Callable[[_Formulas[FloatOrArray]], Floats]
) -> list[Exact] | None:
    """Return short fractions f, a and s that have at least half of the widest margin, or None."""
    best, widest = _evolve(start, margin)
    if widest <= 0:
        return None
    for bits in range(2, 48):
        short: list[Exact] = [
            simplest_between(mpq(x - abs(x) / 2**bits), mpq(x + abs(x) / 2**bits))
            for x in map(float, (best.f, best.a, best.s))
        ]
        f, a, s = np.array(short, float)
        if margin(replace(start, f=f, a=a, s=s)) >= widest / 2:
            return short
    return None


def _evolve(
    start: _Formulas[FloatOrArray], margin: Callable[[_Formulas[FloatOrArray]], Floats]
) -> tuple[_Formulas[FloatOrArray], float]:
    """Maximise the margin by differential evolution, and return the best frame and its margin.

    In each round, every member of a population is challenged by a random member plus a multiple of
    the difference of two more, and the better one stays.
    """
    levels = start.levels
    deviation_of_u = np.sqrt(levels.means.of_sum(levels.n, 0)[1]) / levels.n
    has_axis_nodes = 1 if start.skewed else 0

    def frames(z: Floats) -> _Formulas[FloatOrArray]:
        """Map three unbounded coordinates to f, a and s, so that all masses are below 1."""
        if has_axis_nodes:
            f, a = 1 / (1 + np.exp(-z[0])), deviation_of_u * z[1]
        else:
            f, a = np.zeros_like(z[0]), np.zeros_like(z[1])
        unit = replace(start, f=f, a=a, s=1.0)
        return replace(unit, s=np.sqrt(unit.row_mass * (1 + np.exp(-z[2])) / (1 - unit.axis_mass)))

    random = np.random.RandomState(0)  # Numpy keeps this generator's stream the same for good.
    z = random.uniform(-4, 4, (3, _POPULATION)) + [[-1], [0], [2]]
    score = margin(frames(z))
    for _ in range(_GENERATIONS):
        base, plus, minus = z[:, random.randint(_POPULATION, size=(3, _POPULATION))].swapaxes(0, 1)
        trial = base + random.uniform(0.3, 0.9, _POPULATION) * (plus - minus)
        trial_score = margin(frames(trial))
        z, score = np.where(trial_score > score, trial, z), np.maximum(trial_score, score)
    return frames(z[:, score.argmax()]), score.max()
