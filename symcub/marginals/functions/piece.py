"""The `Piece`, which is one part of a distribution, and how it is cut where its formulas change.

The means of a random variable's powers, its *moments*, are integrated or summed piece by piece, and
the methods for that need one smooth formula in the symbol `X` on each.

A *kink* is a part of a formula that chooses between branches as X moves: a condition of a
Piecewise, or an Abs, sign, Heaviside, Min, Max, floor, ceiling or frac. The last three are *steps*.
Each other kink has a *switch*, the function whose sign chooses the branch. For Abs(X - 1), and
for the condition X > 1, that is X - 1.

If a switch and the ends of the piece have no symbols, `signs.py` proves where the switch changes
sign. With symbols there is no such proof, and the piece is cut where sympy finds zeros and poles.
A moment that rests on those cuts is then checked at sample values of the symbols.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import sympy
from sympy import Abs, Heaviside, Max, Min, ceiling, floor, frac
from sympy.core.relational import Relational

from symcub.exact.number import Expr
from symcub.marginals.densities.signs import signs
from symcub.marginals.functions.order import (
    NotEstablished,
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
_MOST_STEPS = 1000  # Each step becomes a piece, which is integrated by itself.


@dataclass(frozen=True)
class Piece:
    """X runs from `low` to `high` with a `density`, and the random variable is `value` of X.

    If the piece is discrete, X goes in steps of 1 and `density` is the probability of each point.
    A single point with a probability, an *atom*, is a discrete piece with equal ends.
    """

    low: Expr
    high: Expr
    density: Expr
    value: Expr = X
    discrete: bool = False

    def points(self, most: int) -> list[Expr] | None:
        """Return the values of X, or None unless the piece is discrete with at most `most`."""
        steps = self.high - self.low
        if self.discrete and steps.is_Integer and steps < most:
            return [self.low + i for i in range(steps + 1)]
        return None

    def split(self, points: Iterable[Expr]) -> list[Piece]:
        """Return the parts between some points, from left to right.

        In a discrete piece, a point that is one of the values of X becomes a part of its own.
        Raises NotEstablished if the points cannot be put in order.
        """
        cuts = between(points, self.low, self.high)
        if not self.discrete:
            inner = [cut for cut in cuts if cut not in (self.low, self.high)]
            ends = [self.low, *inner, self.high]
            return [replace(self, low=low, high=high) for low, high in pairwise(ends)]
        if any(floor(cut).has(floor) for cut in cuts):  # Sympy cannot tell the nearest integers.
            raise NotEstablished
        lows = [self.low]
        for cut in cuts:
            # These two are equal unless the cut is an integer. An empty part is dropped below.
            lows += [ceiling(cut), floor(cut) + 1]
        highs = [*(low - 1 for low in lows[1:]), self.high]
        return [replace(self, low=a, high=b) for a, b in zip(lows, highs) if compare(a, b) != 1]

    def smoothed(self) -> list[Piece]:
        """Return the parts on which each kink is replaced by its branch, from left to right.

        A kink whose branches cannot be established is left in. Parts of density 0 are left out.
        """
        if self.density == 0:
            return []
        for kink in (*kinks(self.value), *kinks(self.density)):
            with suppress(NotEstablished):  # It may go better once another kink has been cut.
                parts = self._cut_at_steps(kink) if _is_step(kink) else self._cut_at_switch(kink)
                return [smooth for part in parts for smooth in part.smoothed()]
        return [self]

    def _cut_at_switch(self, kink: Expr) -> list[Piece]:
        """Return the parts on which a kink's switch has one sign, each with its branch put in."""
        switch = _switch(kink)
        is_provable = sympy.Tuple(switch, self.low, self.high).free_symbols == {X}
        if is_provable and not self.discrete:
            return [
                replace(self, low=low, high=high)._with_branch(kink, _branch(kink, sign))
                for low, high, sign in signs(switch, self.low, self.high)
            ]
        parts = [self]
        if self.low != self.high:
            # A zero with no change of sign matters if it is an atom, and `signs` may omit it.
            cuts = zeros(switch, self.low, self.high)
            if is_provable:
                cuts += [interval.low for interval in signs(switch, self.low, self.high)[1:]]
            parts = self.split(cuts)
        return [
            part._with_branch(kink, _branch(kink, sign_between(switch, part.low, part.high)))
            for part in parts
        ]

    def _cut_at_steps(self, step: Expr) -> list[Piece]:
        """Return the parts between the jumps of a step, each with its branch put in."""
        (argument,) = step.args
        parts = [self] if self.low == self.high else self.split(self._where_whole(argument))
        result = []
        for part in parts:
            point = middle(part.low, part.high)
            branch = step.subs(X, point)
            if isinstance(step, frac):  # Between two jumps, it moves with its argument.
                branch += argument - argument.subs(X, point)
            result.append(part._with_branch(step, branch))
        return result

    def _where_whole(self, function: Expr) -> list[Expr]:
        """Return the X at which a linear function is an integer, if they are not too many."""
        rate = slope(function)
        if not rate:  # It is not linear (None), or is constant (0).
            raise NotEstablished
        first, last = (floor(function.subs(X, end)) for end in (self.low, self.high))
        if not (first.is_Integer and last.is_Integer) or abs(last - first) > _MOST_STEPS:
            raise NotEstablished
        integers = range(min(first, last), max(first, last) + 1)
        return [(n - function.subs(X, 0)) / rate for n in integers]

    def _with_branch(self, kink: Expr, branch: Expr) -> Piece:
        density, value = (expr.xreplace({kink: branch}) for expr in (self.density, self.value))
        return replace(self, density=density, value=value)


def kinks(expr: Expr) -> list[Expr]:
    """Return the kinks of an expression that have no other kink inside, in a fixed order."""
    found = [part for part in expr.atoms(*_KINKS) if part.has(X)]
    innermost = (a for a in found if not any(a != b and a.has(b) for b in found))
    return list(sympy.ordered(innermost))


def _is_step(kink: Expr) -> bool:
    return isinstance(kink, _STEPS)


def _switch(kink: Expr) -> Expr:
    """Return the function whose sign chooses the branch."""
    if isinstance(kink, Relational | Min | Max):
        return kink.args[0] - kink.args[1]
    return kink.args[0]


def _branch(kink: Expr, sign: int) -> Expr:
    """Return the formula of a kink where its switch has this sign."""
    if isinstance(kink, Relational):
        return kink.func(sign, 0)
    if isinstance(kink, Min | Max):
        first, second, *others = kink.args
        first_wins = sign > 0 if isinstance(kink, Max) else sign <= 0
        return kink.func(first if first_wins else second, *others)
    if isinstance(kink, Abs):
        return sign * kink.args[0]
    return kink.func(sign, *kink.args[1:])  # It is a sign or a Heaviside.
