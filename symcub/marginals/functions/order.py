"""Compare sympy expressions by exact signs, and look for the zeros and poles of a function.

The code that cuts a density into pieces uses these to find the cuts and to put them in order. A
*function* here is a sympy expression in the symbol `X`.

Sympy's own `<` goes by numerical estimates and assumptions. Here a difference is converted to one
of the package's exact numbers, whose sign is proved. Where that fails, `compare` returns None,
and `decide` raises `NotEstablished`.

`zeros` and `singular_points` prove nothing: they rest on sympy's solvers and may miss points.
`densities/signs.py` takes them as suggestions, and then proves where a function keeps its sign.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cmp_to_key
from itertools import pairwise

import sympy
from sympy import S, oo

from symcub.errors import InputError
from symcub.exact.number import Expr, sign
from symcub.exact.reading.from_sympy import from_sympy

# The variable of every density: a dummy, so that no parameter can be mistaken for it.
X = sympy.Dummy("x", real=True)


class NotEstablished(Exception):
    """An order, a sign or a set of zeros cannot be established."""


def compare(a: Expr, b: Expr) -> int | None:
    """Return the sign of a - b, where either may be infinite, or None if it is not known."""
    if a == b:
        return 0
    if a == oo or b == -oo:
        return 1
    if a == -oo or b == oo:
        return -1
    difference = a - b
    if difference.has(oo, -oo, sympy.zoo, sympy.nan):
        return None
    try:
        return sign(from_sympy(difference))
    except InputError:  # Exact numbers cannot hold the difference.
        return None


def decide(a: Expr, b: Expr) -> int:
    """Return the sign of a - b, as `compare` does, but raise NotEstablished if it is not known."""
    known = compare(a, b)
    if known is None:
        raise NotEstablished
    return known


def extreme(values: Iterable[Expr], side: int) -> Expr:
    """Return the least (side = -1) or the greatest (side = 1) of some values.

    If symbols leave that open, it is a sympy Min or Max of the values that remain candidates.
    """
    candidates: list[Expr] = []
    for value in values:
        is_beaten = any(compare(other, value) in (0, side) for other in candidates)
        if not is_beaten:
            candidates = [other for other in candidates if compare(value, other) != side]
            candidates.append(value)
    choose = sympy.Max if side > 0 else sympy.Min
    return choose(*candidates, evaluate=False)


def between(points: Iterable[Expr], low: Expr, high: Expr) -> list[Expr]:
    """Return the points that lie from `low` to `high`, each once and in ascending order.

    A point that equals an end is replaced by that end's own expression, so that `==` finds it.
    """
    inside: list[Expr] = []
    for point in points:
        if point in (low, high):
            inside.append(point)
        elif compare(point, low) == -1 or compare(point, high) == 1:
            continue
        elif decide(point, low) == 0:
            inside.append(low)
        elif decide(point, high) == 0:
            inside.append(high)
        else:
            inside.append(point)

    def order(a: Expr, b: Expr) -> int:
        # The ends are known to be in order, even if they are symbols that cannot be compared.
        return -1 if a == low or b == high else decide(a, b)

    inside.sort(key=cmp_to_key(order))
    return inside[:1] + [b for a, b in pairwise(inside) if compare(a, b) != 0]


def middle(low: Expr, high: Expr) -> Expr:
    """Return a point between two ends, which may be infinite."""
    if low == -oo:
        return S.Zero if high == oo else high - 1
    return low + 1 if high == oo else (low + high) / 2


def slope(function: Expr) -> Expr | None:
    """Return the slope of a function that is linear in X, and None for any other function."""
    if not function.is_polynomial(X):
        return None
    derivative = function.diff(X)
    return None if derivative.has(X) else derivative


def zeros(function: Expr, low: Expr, high: Expr) -> list[Expr]:
    """Return the zeros and poles of a function that can be found: where it may change its sign.

    They are sought from `low` to `high`, but the list may hold others too, and is in no order.
    Raises NotEstablished if sympy cannot solve for the zeros.
    """
    if not function.has(X) or isinstance(function, sympy.exp):
        return []
    if function.is_Mul:
        return [point for factor in function.args for point in zeros(factor, low, high)]
    if function.is_Pow:
        return zeros(function.base, low, high)
    if rate := slope(function):  # It is linear, and not constant.
        return [-function.subs(X, 0) / rate]
    # Over a common denominator and with common factors taken out, a sum may become a product.
    factored = sympy.factor_terms(sympy.together(function))
    if factored.is_Mul:
        _, function = factored.as_independent(X)
    factors = sympy.Mul.make_args(function)
    return [point for factor in factors for point in _zeros_of_factor(factor, low, high)]


def _zeros_of_factor(function: Expr, low: Expr, high: Expr) -> list[Expr]:
    """Return the zeros and poles of a function that is not a product."""
    if function.is_Pow or isinstance(function, sympy.exp) or slope(function):
        return zeros(function, low, high)
    polynomial = function.as_poly(X)
    if polynomial is not None and all(c.is_Rational for c in polynomial.coeffs()):
        return list(polynomial.real_roots())
    domain = sympy.Interval(low, high) if low.is_number and high.is_number else sympy.Reals
    try:
        found = sympy.solveset(function, X, domain)
    except Exception:  # Sympy gives up with errors of every kind.
        raise NotEstablished from None
    if not (found is sympy.EmptySet or isinstance(found, sympy.FiniteSet)):
        raise NotEstablished
    return [*found, *singular_points(function, low, high)]


def singular_points(function: Expr, low: Expr, high: Expr) -> list[Expr]:
    """Return the poles and branch points that a function has from its powers, logs and tangents.

    Those of other functions, such as cot, are missed. The list may hold further points.
    """
    # The functions at whose zeros something is singular.
    causes = [p.base for p in function.atoms(sympy.Pow) if not (p.exp.is_Integer and p.exp > 0)]
    causes += [log.args[0] for log in function.atoms(sympy.log)]
    causes += [sympy.cos(*tan.args) for tan in function.atoms(sympy.tan)]
    return [point for cause in causes for point in zeros(cause, low, high)]


def sign_between(function: Expr, low: Expr, high: Expr) -> int:
    """Return the sign of a function that is known to have one sign from `low` to `high`."""
    rate = slope(function) if low != high else None
    if rate:  # It is linear, and not constant.
        # With symbols, the root's place may be known when the sign at the middle is not.
        root = -function.subs(X, 0) / rate
        if compare(low, root) in (0, 1):
            return decide(rate, S.Zero)
        if compare(high, root) in (0, -1):
            return -decide(rate, S.Zero)
    return decide(function.subs(X, middle(low, high)), S.Zero)
