"""The search, in floats, for a curve whose nodes are all inside. Nothing here is trusted.

A search among the curves gets stuck. So any inside rule of 2n nodes is found first, and its margin
is widened. Nearly all such rules lie on a curve, which is read off and rounded.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations_with_replacement

import numpy as np
from gmpy2 import mpq
from scipy.optimize import least_squares

from symcub.constructions.curve.estimate import Array, Estimate
from symcub.constructions.curve.formulas import Choice
from symcub.exact.writing.rounding import to_float
from symcub.functionals.means import SEVEN
from symcub.functionals.monomials import shape
from symcub.progress import track

_STEPS = 150  # Of one solution of the moment equations.
_LEAST_MARGIN, _NUDGE, _SOLVED = 1e-3, 1e-7, 1e-13
_KEPT = 0.8  # The part of the widest margin that rounding must leave.
_TURNS, _TRIED = 48, 40  # Places of the first node on the curve; and the readings that are rounded.
_DENOMINATORS = [round(4 * 1.25**k) for k in range(42)]


def search(estimate: Estimate, starts: int, enough: int) -> Choice | None:
    """The best of the first few curves that some seeded starts lead to."""

    def merit(numbers: Array) -> float:
        # The widest margins are where two poles meet, and there the rationals would be long.
        return estimate.margin(numbers) * _spacing(estimate, numbers) ** 0.25

    equations, random, n = _Equations(estimate), np.random.default_rng(0), estimate.n
    found: list[Array] = []
    with np.errstate(all="ignore"):
        for _ in track(range(starts), "searching for a curve"):
            start = np.c_[random.standard_normal((2 * n, n)), np.ones(2 * n)].ravel()
            curves = (_readings(estimate, nodes)[0] for nodes in equations.widening(start))
            if inside := [numbers for numbers in curves if estimate.margin(numbers) > 0]:
                found.append(max(inside, key=merit))
            if len(found) == enough:
                break
        rounded = (_rounded(estimate, x) for x in sorted(found, key=merit)[-1 - enough // 3 :])
        return max(filter(None, rounded), default=(0, None))[1]


class _Equations:
    """A rule's moments and margin. The unknowns are, node by node, its coordinates in standard
    units and its weight over the mean weight."""

    def __init__(self, estimate: Estimate) -> None:
        self._estimate, self._n = estimate, (n := estimate.n)
        self._factors = np.array(list(combinations_with_replacement(range(n + 1), 3)))  # n is 1.
        self._holds = np.eye(n + 1)[self._factors][:, :, :n]
        means = dict(zip(SEVEN, [1.0, *map(to_float, estimate.measure.means.centred())]))
        shapes = (shape(row) for row in self._holds.sum(axis=1).astype(int).tolist())
        self._moments = np.array([means[name] / estimate.spread ** sum(name) for name in shapes])

    def widening(self, unknowns: Array) -> Iterator[Array]:
        """The nodes of rules near a start, with ever wider margins."""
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

    def _parts(self, unknowns: Array) -> tuple[Array, Array, Array]:
        """The nodes, their shares, and each monomial's three factors at each."""
        n, rows = self._n, unknowns.reshape(2 * self._n, -1)
        nodes = self._estimate.mean + self._estimate.spread * rows[:, :n]
        return nodes, rows[:, n] / (2 * n), np.c_[rows[:, :n], np.ones(2 * n)][:, self._factors]

    def _shortfalls(self, unknowns: Array, margin: float) -> Array:
        return np.minimum(self._estimate.slacks(*self._parts(unknowns)[:2]) - margin, 0)

    def _residuals(self, unknowns: Array, margin: float) -> Array:
        _, shares, values = self._parts(unknowns)
        errors = shares @ values.prod(axis=2) - self._moments
        return np.r_[errors, self._shortfalls(unknowns, margin).ravel()]

    def _jacobian(self, unknowns: Array, margin: float) -> Array:
        (_, shares, values), n = self._parts(unknowns), self._n
        others = np.roll(values, 1, axis=2) * np.roll(values, 2, axis=2)
        slopes = np.einsum("jmf,mfi->mji", others, self._holds) * shares[:, None]
        upper = np.dstack([slopes, values.prod(axis=2).T / (2 * n)])
        # A node's slacks depend on that node alone, so all nodes are moved at once.
        steps = np.tile(np.vstack([np.zeros(n + 1), _NUDGE * np.eye(n + 1)]), 2 * n)
        here, *moved = (self._estimate.slacks(*self._parts(unknowns + x)[:2]) for x in steps)
        lower = np.einsum("ijs,jk->jski", (moved - here) * (here < margin) / _NUDGE, np.eye(2 * n))
        return np.vstack([part.reshape(-1, unknowns.size) for part in (upper, lower)])


def _read_off(estimate: Estimate, nodes: Array, first: float) -> Array:
    """The poles and then the 2n roots of the curve through some nodes, whose first has t = first.

    On the curve, (a_i·t - σ)/(t - a_i) is a known function of the node.
    """
    k, n = estimate.constants, estimate.n
    x = (nodes - k.gamma) / k.p
    known = k.g + x * n * (k.g - k.b) / (1 - x.sum(axis=1, keepdims=True))
    poles = (known[0] * first + k.sigma) / (known[0] + first)
    roots = np.median((known * poles - k.sigma) / (known - poles), axis=1)
    return np.r_[poles, roots]


def _readings(estimate: Estimate, nodes: Array) -> list[Array]:
    """Sets of 2n - 1 numbers that give the same rule, those that lie farthest apart first."""
    n, found = estimate.n, []
    for first in np.tan(np.pi * ((np.arange(_TURNS) + 0.5) / _TURNS - 0.5)):
        numbers = _read_off(estimate, nodes, first)
        roots = np.sort(numbers[n:])
        found += [np.r_[np.sort(numbers[:n]), roots[k::2][: n - 1]] for k in range(3)]
    return sorted(found, key=partial(_spacing, estimate), reverse=True)


def _spacing(estimate: Estimate, numbers: Array) -> float:
    """The least gap, roughly relative, among some numbers and the real roots of Z."""
    diagonal = {1: [-1, 1], 0: [0], -1: []}[round(estimate.constants.sigma)]
    return float(np.nan_to_num(np.diff(np.sort(np.arcsinh(np.r_[numbers, diagonal]))).min()))


def _rounded(estimate: Estimate, numbers: Array) -> tuple[float, Choice] | None:
    """The shortest rationals that keep most of the margin, after their merit."""
    wanted, nodes = _KEPT * estimate.margin(numbers), estimate.rule(numbers)[1]
    readings = [row for row in _readings(estimate, nodes)[:_TRIED] if np.isfinite(row).all()]
    for most in _DENOMINATORS if readings else ():
        tried = [[Fraction(x).limit_denominator(most) for x in row] for row in readings]
        kept, best = max((estimate.margin(np.array(row, float)), row) for row in tried)
        if kept >= wanted:
            exact = list(map(mpq, best))
            return kept / most**0.25, Choice(exact[: estimate.n], exact[estimate.n :])
    return None
