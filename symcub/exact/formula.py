"""Arithmetic for formulas that people will read.

Multiplied out, a node of the ball sector for symbolic n and k has thousands of terms. A Formula
is shown in closed form while that is short, and otherwise as the way in which it was computed.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import cached_property, partialmethod
from typing import Any

import sympy

from symcub.exact.number import ZERO, Exact, Expr, is_symbolic
from symcub.exact.polynomial import Polynomial
from symcub.exact.ratio import Ratio
from symcub.exact.surd import Surd, sqrt
from symcub.exact.to_sympy import to_sympy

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
        too_long = steps and is_symbolic(closed) and _length(closed) > _AFFORDABLE
        self.closed: Any = None if too_long else closed
        self._steps = steps

    @cached_property
    def expr(self) -> Expr:
        if self._steps and (self.closed is None or _length(self.closed) > _READABLE):
            return self._steps()
        return to_sympy(self.closed)

    def __eq__(self, other: object) -> bool:
        return self.closed == (other.closed if isinstance(other, Formula) else other)

    def __neg__(self) -> Formula:
        return self * -1

    def __pow__(self, power: int) -> Formula:
        return self._apply(lambda base, _: base**power, False, 0)

    def sqrt(self) -> Formula:
        closed = None if self.closed is None else sqrt(self.closed)
        return Formula(closed, lambda: sympy.sqrt(self.expr))

    def _apply(self, operation: Callable[..., Any], reflected: bool, other: Any) -> Formula:
        other = other if isinstance(other, Formula) else Formula(other + ZERO)
        a, b = (other, self) if reflected else (self, other)
        closed = None if a.closed is None or b.closed is None else operation(a.closed, b.closed)
        return Formula(closed, lambda: operation(a.expr, b.expr))

    __add__ = __radd__ = partialmethod(_apply, operator.add, False)
    __mul__ = __rmul__ = partialmethod(_apply, operator.mul, False)
    __sub__ = partialmethod(_apply, operator.sub, False)
    __rsub__ = partialmethod(_apply, operator.sub, True)
    __truediv__ = partialmethod(_apply, operator.truediv, False)
    __rtruediv__ = partialmethod(_apply, operator.truediv, True)
