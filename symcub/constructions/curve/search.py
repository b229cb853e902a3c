"""The search, in floats, for a curve whose nodes are all inside. Nothing here is trusted.

A rule of degree 3 with 2n nodes on a rational curve x(t) is fixed by n poles a_i and n - 1 *chosen
roots*, the values of t at some of its nodes. An array `numbers` holds them in that order, and the
result is a `Choice` of them as fractions. `formulas.py` has the curve, and its constants σ, γ, p, b
and g; Z is t² - σ.

A search among the curves themselves gets stuck. So we first solve the *moment equations*, which say
that 2n free nodes and weights integrate each cubic exactly. Then we widen the *margin*: the least
*slack*, which is a node's gap to the boundary or its weight over the mean weight. Nearly all such
rules lie on a curve. Its poles and roots are read off the nodes, and rounded to short fractions.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations_with_replacement

import numpy as np
from gmpy2 import mpq
from scipy.optimize import least_squares

from symcub.constructions.curve.estimate import CurveInFloats
from symcub.constructions.curve.formulas import Choice
from symcub.exact.arrays import Floats
from symcub.exact.writing.rounding import to_float
from symcub.functionals.means import DEGREE_3_EXPONENTS
from symcub.functionals.monomials import shape
from symcub.progress import track

_STEPS = 150  # The most steps in one solution of the moment equations.
_SOLVED = 1e-13  # The sum of squares below which they count as solved.
_LEAST_MARGIN = 1e-3  # The first margin that is asked for, and the least step in widening it.
_NUDGE = 1e-7  # The step of a finite difference.
_KEPT = 0.8  # The part of the widest margin that rounding must leave.
_FIRST_PLACES = 48  # The values of t that are tried for the first node.
_MOST_ROUNDED = 40  # The parametrisations of one curve that are tried in short fractions.
_DENOMINATORS = [round(4 * 1.25**k) for k in range(42)]  # The bounds tried in rounding, in turn.


def search(estimate: CurveInFloats, starts: int, enough: int) -> Choice | None:
    """Return the best curve from some random `starts`, or None. It stops at `enough` curves."""

    def merit(numbers: Floats) -> float:
        # The widest margins are where two poles meet, and there the rationals would be long.
        return estimate.margin(numbers) * _spacing(estimate, numbers) ** 0.25

    equations, random, n = _Equations(estimate), np.random.default_rng(0), estimate.n
    found: list[Floats] = []
    with np.errstate(all="ignore"):
        for _ in track(range(starts), "searching for a curve"):
            start = np.c_[random.standard_normal((2 * n, n)), np.ones(2 * n)].ravel()
            curves = (_parametrisations(estimate, nodes)[0] for nodes in equations.widening(start))
            if inside := [numbers for numbers in curves if estimate.margin(numbers) > 0]:
                found.append(max(inside, key=merit))
            if len(found) == enough:
                break
        best_third = sorted(found, key=merit)[-1 - enough // 3 :]
        rounded = list(filter(None, (_rounded(estimate, numbers) for numbers in best_third)))
    return max(rounded)[1] if rounded else None


class _Equations:
    """The moment equations of degree 3 for 2n nodes, with a penalty for too small a margin.

    The unknowns are, node by node, its coordinates in standard deviations from the mean, and its
    weight over the mean weight.
    """

    def __init__(self, estimate: CurveInFloats) -> None:
        self._estimate, self._n = estimate, estimate.n
        n = self._n
        # A monomial up to degree 3 is three factors, each a variable or, as number n, the constant.
        self._factors = np.array(list(combinations_with_replacement(range(n + 1), 3)))
        self._is_variable = np.eye(n + 1)[self._factors][:, :, :n]  # By monomial, factor, variable.
        means = dict(
            zip(DEGREE_3_EXPONENTS, [1.0, *map(to_float, estimate.measure.means.centred())])
        )
        shapes = (shape(row) for row in self._is_variable.sum(axis=1).astype(int).tolist())
        self._moments = np.array([means[key] / estimate.deviation ** sum(key) for key in shapes])

    def widening(self, unknowns: Floats) -> Iterator[Floats]:
        """Yield the nodes of rules near a start, with ever wider margins."""
        reached, step = 0.0, _LEAST_MARGIN
        while step >= max(_LEAST_MARGIN, reached / 20):
            solved = least_squares(
                self._residuals,
                unknowns,
                self._jacobian,
                method="lm",
                max_nfev=_STEPS // (3 if reached else 1),
                args=(reached + step,),
            )
            if solved.cost < _SOLVED:
                unknowns, reached, step = solved.x, reached + step, 2 * step
                yield self._parts(unknowns)[0]
            else:
                step /= 4

    def _parts(self, unknowns: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the nodes, their weights out of 1, and each monomial's three factors at each."""
        n, rows = self._n, unknowns.reshape(2 * self._n, -1)
        nodes = self._estimate.mean + self._estimate.deviation * rows[:, :n]
        return nodes, rows[:, n] / (2 * n), np.c_[rows[:, :n], np.ones(2 * n)][:, self._factors]

    def _shortfalls(self, unknowns: Floats, margin: float) -> Floats:
        """Return by how much each slack falls short of the margin, as a number up to 0."""
        return np.minimum(self._estimate.slacks(*self._parts(unknowns)[:2]) - margin, 0)

    def _residuals(self, unknowns: Floats, margin: float) -> Floats:
        _, shares, values = self._parts(unknowns)
        errors = shares @ values.prod(axis=2) - self._moments
        return np.r_[errors, self._shortfalls(unknowns, margin).ravel()]

    def _jacobian(self, unknowns: Floats, margin: float) -> Floats:
        (_, shares, values), n = self._parts(unknowns), self._n
        # The derivative of a monomial by one factor is the product of the two others.
        others = np.roll(values, 1, axis=2) * np.roll(values, 2, axis=2)
        slopes = np.einsum("jmf,mfi->mji", others, self._is_variable) * shares[:, None]
        of_moments = np.dstack([slopes, values.prod(axis=2).T / (2 * n)])
        # A node's slacks depend on that node alone, so all nodes are moved at once.
        steps = np.tile(np.vstack([np.zeros(n + 1), _NUDGE * np.eye(n + 1)]), 2 * n)
        here, *moved = (self._estimate.slacks(*self._parts(unknowns + x)[:2]) for x in steps)
        of_penalties = np.einsum(
            "ijs,jk->jski", np.where(here < margin, moved - here, 0) / _NUDGE, np.eye(2 * n)
        )
        return np.vstack([part.reshape(-1, unknowns.size) for part in (of_moments, of_penalties)])


def _read_off(estimate: CurveInFloats, nodes: Floats, first: float) -> Floats:
    """Return the poles and then the 2n roots of the curve through some nodes.

    The first node is put at t = `first`. On the curve, (a_i·t - σ)/(t - a_i) is a known function
    of the node. At the first node that gives each a_i. Each coordinate of another node then gives
    its t, and the median of those is taken.
    """
    k, n = estimate.constants, estimate.n
    x = (nodes - k.gamma) / k.p
    known = k.g + x * n * (k.g - k.b) / (1 - x.sum(axis=1, keepdims=True))
    poles = (known[0] * first + k.sigma) / (known[0] + first)
    roots = np.median((known * poles - k.sigma) / (known - poles), axis=1)
    return np.r_[poles, roots]


def _parametrisations(estimate: CurveInFloats, nodes: Floats) -> list[Floats]:
    """Return many sets of poles and chosen roots that give these nodes, the best spaced first."""
    n, found = estimate.n, []
    for first in np.tan(np.pi * ((np.arange(_FIRST_PLACES) + 0.5) / _FIRST_PLACES - 0.5)):
        numbers = _read_off(estimate, nodes, first)
        roots = np.sort(numbers[n:])
        # Any n - 1 of the 2n roots may be the chosen ones. Taking every other keeps them apart.
        found += [np.r_[np.sort(numbers[:n]), roots[k::2][: n - 1]] for k in range(3)]
    return sorted(found, key=partial(_spacing, estimate), reverse=True)


def _spacing(estimate: CurveInFloats, numbers: Floats) -> float:
    """Return the least gap, roughly relative, among some numbers and the real roots of Z."""
    diagonal = {1: [-1, 1], 0: [0], -1: []}[round(estimate.constants.sigma)]
    return float(np.nan_to_num(np.diff(np.sort(np.arcsinh(np.r_[numbers, diagonal]))).min()))


def _rounded(estimate: CurveInFloats, numbers: Floats) -> tuple[float, Choice] | None:
    """Return the shortest fractions that keep most of the margin, with a score before them."""
    wanted, nodes = _KEPT * estimate.margin(numbers), estimate.rule(numbers)[1]
    candidates = [
        row for row in _parametrisations(estimate, nodes)[:_MOST_ROUNDED] if np.isfinite(row).all()
    ]
    if not candidates:
        return None
    for most in _DENOMINATORS:
        tried = [[Fraction(x).limit_denominator(most) for x in row] for row in candidates]
        kept, best = max((estimate.margin(np.array(row, float)), row) for row in tried)
        if kept >= wanted:
            exact = list(map(mpq, best))
            return kept / most**0.25, Choice(exact[: estimate.n], exact[estimate.n :])
    return None
