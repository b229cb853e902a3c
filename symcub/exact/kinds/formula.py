"""Numbers that remember how they were computed, for formulas that people will read.

A derivation shows a user the formulas for the nodes and weights of a cubature rule. If the
dimension is a symbol n, such a formula can have thousands of terms once it is multiplied out. So a
`Formula` does each operation twice: on exact values, and (only on demand) on sympy expressions,
which it leaves unsimplified. It shows the exact value while that is short, and otherwise the steps.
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

_LONGEST_SHOWN = 6  # A closed form with more terms in one factor is harder to read than the steps.
_LONGEST_KEPT = 60  # One with more is slow to compute with, and unlikely to become short again.


def _length(x: Exact) -> int:
    """Return the number of terms in the longest factor of x that holds a symbol; at least 1."""
    if isinstance(x, Surd):  # It is a + b·√radicand.
        return max(map(_length, (x.a, x.b, x.root.radicand)))
    if not isinstance(x, Ratio):  # A ratio is a product of powers of factors.
        return 1
    longest = 1
    for factor in x.powers:
        if isinstance(factor, Polynomial) and factor.symbolic:
            terms = len(factor.terms)
            # A polynomial in one symbol reads easily and often factors, so its terms count half.
            longest = max(longest, terms // 2 if len(factor.atoms) == 1 else terms)
    return longest


class Formula:
    """A number with + - * /, integer powers and `sqrt`, whose `expr` is meant for a reader.

    `closed` is the exact value, or None once that has grown too long to be worth keeping.
    `steps` builds the sympy expression of the operation that gave the number, if one did.

    `==` serves tests such as `k == 1` in code that also runs on exact numbers. Nothing needs a
    formula as a key, so it has no hash.
    """

    def __init__(self, closed: Exact | None, steps: Callable[[], Expr] | None = None) -> None:
        self.closed, self._steps = closed, steps
        if steps is None or closed is None:
            return
        if is_symbolic(closed) and _length(closed) > _LONGEST_KEPT:
            self.closed = None

    @cached_property
    def expr(self) -> Expr:
        """The closed form if it is short, and otherwise the steps that gave it."""
        if self._steps and (self.closed is None or _length(self.closed) > _LONGEST_SHOWN):
            return self._steps()
        assert self.closed is not None
        return to_sympy(self.closed)

    def __eq__(self, other: object) -> bool:
        """Compare the exact values, by their forms. Without one, a formula equals only itself."""
        if self.closed is None:
            return self is other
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
    """Return the result of an operation on two operands, with that operation as its last step."""
    a, b = (x if isinstance(x, Formula) else Formula(exact(x)) for x in operands)
    closed = None if a.closed is None or b.closed is None else operation(a.closed, b.closed)
    return Formula(closed, lambda: operation(a.expr, b.expr))
