"""Sympy expressions put in order by exact signs, and the zeros and poles of a function."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cmp_to_key

import sympy
from sympy import oo

from symcub.errors import InputError
from symcub.exact.number import Expr, sign
from symcub.exact.reading.from_sympy import from_sympy

# The variable of every density: a dummy, so that no parameter can be mistaken for it.
X = sympy.Dummy("x", real=True)


class Undecided(Exception):
    """An order or a set of zeros cannot be established."""


def compare(a: Expr, b: Expr) -> int | None:
    """The sign of a - b, where either may be infinite. None if it is not known."""
    if a == b:
        return 0
    if a in (oo, -oo) or b in (oo, -oo):
        return 1 if a == oo or b == -oo else -1
    try:
        return None if (a - b).has(oo, -oo, sympy.zoo, sympy.nan) else sign(from_sympy(a - b))
    except InputError:
        return None


def decide(a: Expr, b: Expr) -> int:
    if (known := compare(a, b)) is None:
        raise Undecided
    return known


def extreme(values: Iterable[Expr], side: int) -> Expr:
    """The least (-1) or greatest (1) value, as a Min or Max if symbols leave that open."""
    best: list[Expr] = []
    for value in values:
        if all(compare(other, value) not in (0, side) for other in best):
            best = [other for other in best if compare(value, other) != side] + [value]
    return (sympy.Max if side > 0 else sympy.Min)(*best, evaluate=False)


def between(points: Iterable[Expr], low: Expr, high: Expr) -> list[Expr]:
    """The points from low to high, each once and in order."""
    inside: list[Expr] = []
    for point in points:
        if point in (low, high):
            inside.append(point)
        elif compare(point, low) != -1 and compare(point, high) != 1:
            inside.append(low if not decide(point, low) else point if decide(point, high) else high)
    inside.sort(key=cmp_to_key(lambda a, b: -1 if a == low or b == high else decide(a, b)))
    return [b for a, b in zip([None, *inside], inside) if a is None or compare(a, b) != 0]


def slope(function: Expr) -> Expr | None:
    """The slope of a linear function, and None of any other."""
    if not function.is_polynomial(X):
        return None
    derivative = function.diff(X)
    return None if derivative.has(X) else derivative


def zeros(function: Expr, low: Expr, high: Expr) -> list[Expr]:
    """Points that include the function's zeros and poles from low to high."""
    if not function.has(X) or isinstance(function, sympy.exp):
        return []
    if function.is_Mul or function.is_Pow:
        parts = function.args if function.is_Mul else [function.base]
        return [point for part in parts for point in zeros(part, low, high)]
    if rate := slope(function):
        return [-function.subs(X, 0) / rate]
    if (factored := sympy.factor_terms(sympy.together(function))).is_Mul:
        function = factored.as_independent(X)[1]
        if function.is_Mul:
            return [p for part in function.args for p in _solutions(part, low, high)]
    return _solutions(function, low, high)


def _solutions(function: Expr, low: Expr, high: Expr) -> list[Expr]:
    if function.is_Pow or isinstance(function, sympy.exp) or slope(function):
        return zeros(function, low, high)
    polynomial = function.as_poly(X)
    if polynomial is not None and all(c.is_Rational for c in polynomial.coeffs()):
        return list(polynomial.real_roots())
    domain = sympy.Interval(low, high) if low.is_number and high.is_number else sympy.Reals
    try:
        found = sympy.solveset(function, X, domain)
    except Exception:  # Sympy gives up with errors of every kind.
        raise Undecided from None
    if not (found is sympy.EmptySet or isinstance(found, sympy.FiniteSet)):
        raise Undecided
    return [*found, *breaks(function, low, high)]


def breaks(function: Expr, low: Expr, high: Expr) -> list[Expr]:
    """Points that include the function's poles and branch points from low to high."""
    causes = [p.base for p in function.atoms(sympy.Pow) if not (p.exp.is_Integer and p.exp > 0)]
    causes += [log.args[0] for log in function.atoms(sympy.log)]
    causes += [sympy.cos(*tan.args) for tan in function.atoms(sympy.tan)]
    return [point for cause in causes for point in zeros(cause, low, high)]


def sign_between(function: Expr, low: Expr, high: Expr) -> int:
    """The sign of a function that keeps it from low to high."""
    if low != high and (rate := slope(function)):
        root = -function.subs(X, 0) / rate
        for end, side in ((low, 1), (high, -1)):
            if compare(end, root) in (0, side):
                return side * decide(rate, sympy.S.Zero)
    return decide(function.subs(X, middle(low, high)), sympy.S.Zero)


def middle(low: Expr, high: Expr) -> Expr:
    """A point between two ends, which may be infinite."""
    if low == -oo:
        return sympy.S.Zero if high == oo else high - 1
    return low + 1 if high == oo else (low + high) / 2
