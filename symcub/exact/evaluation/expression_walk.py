"""The walk over the tree of a sympy expression that all numerical evaluators share.

An evaluator says what it makes of a leaf, a sum, a product, a power and a function call. That may
be a number, or a Python function that computes the number later. There are three evaluators:

- `complex_balls` encloses a constant, real or complex, in an interval;
- `marginals.functions.in_balls` encloses a function of one variable where it is analytic;
- `marginals.functions.in_mpmath` gives floating-point values, which may be infinite.

All three take their functions from the table in `flint_functions`.
"""

from __future__ import annotations

from typing import Generic, TypeVar

from symcub.exact.number import Expr

_Visited = TypeVar("_Visited")


class ExpressionWalk(Generic[_Visited]):
    """The base of an evaluator. A part that occurs many times is visited only once."""

    def __init__(self) -> None:
        self._visited: dict[Expr, _Visited] = {}

    def visit(self, expr: Expr) -> _Visited:
        """Return what this evaluator makes of an expression."""
        result = self._visited.get(expr)
        if result is None:
            result = self.leaf(expr)
            if result is None:
                result = self._from_parts(expr)
            self._visited[expr] = result
        return result

    def _from_parts(self, expr: Expr) -> _Visited:
        if expr.is_Add:
            return self.add(list(map(self.visit, expr.args)))
        if expr.is_Mul:
            return self.multiply(list(map(self.visit, expr.args)))
        if expr.is_Pow:
            return self.power(self.visit(expr.base), expr.exp)
        return self.call(expr)

    def leaf(self, expr: Expr) -> _Visited | None:
        """Return the result for an expression that is taken whole, or None to go into its parts."""
        raise NotImplementedError

    def add(self, terms: list[_Visited]) -> _Visited:
        raise NotImplementedError

    def multiply(self, factors: list[_Visited]) -> _Visited:
        raise NotImplementedError

    def power(self, base: _Visited, exponent: Expr) -> _Visited:
        """Return a power. The exponent is not yet visited, since a whole one is a special case."""
        raise NotImplementedError

    def call(self, expr: Expr) -> _Visited:
        """Return the result for anything else, such as sin(x). No argument is yet visited."""
        raise NotImplementedError
