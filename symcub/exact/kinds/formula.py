"""Arithmetic for formulas that people will read.

Multiplied out, a node of the ball sector for symbolic n and k has thousands of terms. A Formula
is shown in closed form while that is short, and otherwise as the way in which it was computed.
"""

from __future__ import annotations

import operator
from collections.abc import Callable

import sympy

from symcub.exact.cached import cached_property
from symcub.exact.kinds.ratio import Ratio
from symcub.exact.kinds.surd import Surd, sqrt
from symcub.exact.number import Exact, Expr, Operand, exact, is_symbolic
from symcub.exact.polynomials.multivariate import Polynomial
from symcub.exact.writing.to_sympy import to_sympy

_READABLE, _AFFORDABLE = 6, 60  # Terms in the longest factor of a closed form.


def _length(x: Exact) -> int:
    if isinstance(x, Surd):
        return max(map(_length, (x.a, x.b, x.root.radicand)))
    factors = x.powers if isinstance(x, Ratio) else ()
    sums = [f for f in factors if isinstance(f, Polynomial) and f.symbolic]
    # A polynomial in one symbol reads easily and often factors, so its terms count half.
    return max((len(f.terms) // (2 if len(f.atoms) == 1 else 1) for f in sums), default=1)


class Formula:
    """`closed` is the exact value, or None once that has grown too long to be worth keeping."""

    def __init__(self, closed: Exact | None, steps: Callable[[], Expr] | None = None) -> None:
        too_long = steps and closed and is_symbolic(closed) and _length(closed) > _AFFORDABLE
        self.closed = None if too_long else closed
        self._steps = steps

    @cached_property
    def expr(self) -> Expr:
        if self._steps and (self.closed is None or _length(self.closed) > _READABLE):
            return self._steps()
        assert self.closed is not None
        return to_sympy(self.closed)

    def __eq__(self, other: object) -> bool:
        return self.closed == (other.closed if isinstance(other, Formula) else other)

    def __neg__(self) -> Formula:
        return self * -1

    def __pow__(self, power: int) -> Formula:
        closed = None if self.closed is None else self.closed**power
        return Formula(closed, lambda: self.expr**power)

    def sqrt(self) -> Formula:
        closed = None if self.closed is None else sqrt(self.closed)
        return Formula(closed, lambda: sympy.sqrt(self.expr))

    def __add__(self, other: Formula | Operand) -> Formula:
        return _apply(operator.add, self, other)

    def __sub__(self, other: Formula | Operand) -> Formula:
        return _apply(operator.sub, self, other)

    def __mul__(self, other: Formula | Operand) -> Formula:
        return _apply(operator.mul, self, other)

    def __truediv__(self, other: Formula | Operand) -> Formula:
        return _apply(operator.truediv, self, other)

    def __rsub__(self, other: Operand) -> Formula:
        return _apply(operator.sub, other, self)

    def __rtruediv__(self, other: Operand) -> Formula:
        return _apply(operator.truediv, other, self)

    __radd__ = __add__
    __rmul__ = __mul__


def _apply(operation: Callable[[Exact, Exact], Exact], *operands: Formula | Operand) -> Formula:
    a, b = (x if isinstance(x, Formula) else Formula(exact(x)) for x in operands)
    closed = None if a.closed is None or b.closed is None else operation(a.closed, b.closed)
    return Formula(closed, lambda: operation(a.expr, b.expr))
