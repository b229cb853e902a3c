"""A part of a distribution, and how it is cut where its formulas change."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import sympy
from sympy import Abs, Heaviside, Max, Min, ceiling, floor, frac
from sympy.core.relational import Relational

from symcub.exact.number import Expr
from symcub.marginals.functions.order import (
    Undecided,
    X,
    between,
    compare,
    middle,
    sign_between,
    slope,
    zeros,
)

_STEPS = (floor, ceiling, frac)
_KINKS = (Relational, Abs, sympy.sign, Heaviside, Min, Max, *_STEPS)
_MOST_STEPS = 1000


@dataclass(frozen=True)
class Piece:
    """X runs from `low` to `high` with a density, and the random variable is `value` of X.

    If the piece is discrete, X goes in steps of 1. An atom has equal ends.
    """

    low: Expr
    high: Expr
    density: Expr
    value: Expr = X
    discrete: bool = False

    def points(self, most: int) -> list[Expr] | None:
        """The values of X, if there are no more than `most`."""
        steps = self.high - self.low
        if self.discrete and steps.is_Integer and steps < most:
            return [self.low + i for i in range(steps + 1)]
        return None

    def split(self, points: Iterable[Expr]) -> list[Piece]:
        """The parts between some points. A point that has mass is a part of its own."""
        cuts = between(points, self.low, self.high)
        if not self.discrete:
            ends = [self.low, *(cut for cut in cuts if cut not in (self.low, self.high)), self.high]
            return [replace(self, low=a, high=b) for a, b in pairwise(ends)]
        if any(floor(cut).has(floor) for cut in cuts):
            raise Undecided
        lows = [self.low, *(low for cut in cuts for low in (ceiling(cut), floor(cut) + 1))]
        highs = [*(low - 1 for low in lows[1:]), self.high]
        return [replace(self, low=a, high=b) for a, b in zip(lows, highs) if compare(a, b) != 1]

    def smoothed(self) -> list[Piece]:
        """The parts on which each Abs, Min, Piecewise and the like has one branch.

        A kink that cannot be placed is left in. Parts of density zero are left out.
        """
        if self.density == 0:
            return []
        for kink in (*kinks(self.value), *kinks(self.density)):
            with suppress(Undecided):
                parts = [self] if self.low == self.high else self.split(self._places(kink))
                parts = [part._without(kink) for part in parts]
                return [smooth for part in parts for smooth in part.smoothed()]
        return [self]

    def _places(self, kink: Expr) -> list[Expr]:
        if not isinstance(kink, _STEPS):
            return zeros(_switch(kink), self.low, self.high)
        (inner,) = kink.args
        if not (rate := slope(inner)):
            raise Undecided
        ends = [floor(inner.subs(X, end)) for end in (self.low, self.high)]
        if not all(end.is_Integer for end in ends) or abs(ends[1] - ends[0]) > _MOST_STEPS:
            raise Undecided
        return [(step - inner.subs(X, 0)) / rate for step in range(min(ends), max(ends) + 1)]

    def _without(self, kink: Expr) -> Piece:
        if isinstance(kink, _STEPS):
            step = kink.subs(X, point := middle(self.low, self.high))
            inner = kink.args[0]
            branch = step + inner - inner.subs(X, point) if isinstance(kink, frac) else step
        else:
            branch = _branch(kink, sign_between(_switch(kink), self.low, self.high))
        density, value = (expr.xreplace({kink: branch}) for expr in (self.density, self.value))
        return replace(self, density=density, value=value)


def kinks(expr: Expr) -> list[Expr]:
    """The innermost parts of an expression that choose between formulas as X moves."""
    found = [part for part in expr.atoms(*_KINKS) if part.has(X)]
    return list(sympy.ordered(a for a in found if not any(a != b and a.has(b) for b in found)))


def _switch(kink: Expr) -> Expr:
    """The function whose sign chooses the branch."""
    return kink.args[0] - kink.args[1] if isinstance(kink, Relational | Min | Max) else kink.args[0]


def _branch(kink: Expr, side: int) -> Expr:
    if isinstance(kink, Relational):
        return kink.func(side, 0)
    if isinstance(kink, Min | Max):
        first, second, *rest = kink.args
        return kink.func(first if (side > 0) == isinstance(kink, Max) else second, *rest)
    return side * kink.args[0] if isinstance(kink, Abs) else kink.func(side, *kink.args[1:])
