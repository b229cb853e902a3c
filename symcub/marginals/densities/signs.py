"""Find where a function of x is positive and where it is negative, with a proof.

`branches.py` needs this to tell which formula of a Piecewise, Abs or Max holds where. A function is
a sympy expression in `X`. Both `compare(a, b)` and `decide(a, b)` give the proved sign of a - b;
`decide` raises `NotEstablished` if there is none.

The roots of a polynomial are known exactly. For any other function sympy only suggests the places
where the sign may change, and interval arithmetic then proves that it changes nowhere else. So a
zero, a pole or a jump that sympy overlooks leads to a refusal, and never to a wrong sign.
"""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import sympy
from sympy import S

from symcub.errors import InputError, MomentError
from symcub.exact.balls import known_sign
from symcub.exact.number import Expr
from symcub.marginals.densities.positivity import (
    in_basic_functions,
    proved_subintervals,
    rough_value,
)
from symcub.marginals.functions.order import (
    NotEstablished,
    X,
    between,
    compare,
    decide,
    middle,
    singular_points,
    slope,
    zeros,
)


class SignedInterval(NamedTuple):
    """An interval on which a function has one sign, except perhaps at isolated points."""

    low: Expr
    high: Expr
    sign: int


class _LinearSign(NamedTuple):
    """The root of a linear function, and its sign to the right of the root."""

    root: Expr
    sign_after: int


def signs(function: Expr, low: Expr, high: Expr) -> list[SignedInterval]:
    """Return the intervals of one sign, from left to right, or raise NotEstablished."""
    if not function.has(X):
        return [SignedInterval(low, high, decide(function, S.Zero))]
    linear = _linear_sign(function)
    if linear is not None:
        root, sign_after = linear
        if decide(root, low) <= 0:
            return [SignedInterval(low, high, sign_after)]
        if decide(root, high) >= 0:
            return [SignedInterval(low, high, -sign_after)]
        return [SignedInterval(low, root, -sign_after), SignedInterval(root, high, sign_after)]
    # The factors whose roots are all known need no proof beyond one value between two roots.
    with_known_roots, rest = S.One, S.One
    cuts = []
    for factor in _factors(function):
        roots = _exact_roots(factor)
        if roots is None:
            rest *= factor
        else:
            with_known_roots *= factor
            cuts += roots
    if rest != 1:
        cuts += _suggested_cuts(rest, low, high)
    intervals = []
    for a, b in pairwise(between([low, *cuts, high], low, high)):
        sign = decide(with_known_roots.subs(X, middle(a, b)), S.Zero) * _proved_sign(rest, a, b)
        intervals.append(SignedInterval(a, b, sign))
    return intervals


@lru_cache(maxsize=64)
def _linear_sign(function: Expr) -> _LinearSign | None:
    """Return where and how a linear function changes its sign; None for any other function."""
    rate = slope(function)
    if rate is None:
        return None
    sign_after = decide(rate, S.Zero)
    if sign_after == 0:
        return None
    return _LinearSign(-function.subs(X, 0) / rate, sign_after)


def _factors(function: Expr) -> list[Expr]:
    """Return functions whose product has the sign of the given one."""
    parts = function.as_numer_denom() if function.is_rational_function(X) else [function]
    return [factor for part in parts for factor in sympy.Mul.make_args(part)]


def _exact_roots(factor: Expr) -> list[Expr] | None:
    """Return all real roots of a whole power of a polynomial, or None for any other function.

    The polynomial must be linear, or have rational coefficients.
    """
    base = factor.base if factor.is_Pow and factor.exp.is_Integer else factor
    if not base.has(X):
        return []
    linear = _linear_sign(base)
    if linear is not None:
        return [linear.root]
    if not base.is_polynomial(X):
        return None
    polynomial = sympy.Poly(base, X)
    if not all(c.is_Rational for c in polynomial.coeffs()):
        return None
    return list(polynomial.real_roots())


def _suggested_cuts(function: Expr, low: Expr, high: Expr) -> list[Expr]:
    """Return the zeros, poles and branch points that sympy finds. It may miss some."""
    basic = in_basic_functions(function)
    cuts = []
    for form in dict.fromkeys([function, basic]):  # The first form that sympy can solve will do.
        with suppress(NotEstablished):
            cuts += between(zeros(form, low, high), low, high)
            break
    with suppress(NotEstablished):
        cuts += between(singular_points(basic, low, high), low, high)
    return cuts


def _proved_sign(function: Expr, low: Expr, high: Expr) -> int:
    """Return the one sign that a function has on an interval, or raise NotEstablished."""
    if not function.has(X):
        return decide(function, S.Zero)
    with suppress(InputError, MomentError):  # The function has no error bounds, or a proof fails.
        sign = known_sign(rough_value(function, middle(low, high)))
        if sign != 0:
            with suppress(MomentError):
                if _is_positive(sign * function, low, high):
                    return sign
            if _rises_from_zero(sign * function, low, high):
                return sign
    raise NotEstablished


def _is_positive(function: Expr, low: Expr, high: Expr) -> bool:
    """Return whether a function is positive but for isolated points.

    MomentError if it cannot even be proved not to be negative.
    """
    starts = {subinterval.start for subinterval in proved_subintervals(function, low, high)}
    # It is analytic on each subinterval, so its zeros there are isolated unless it is 0 throughout.
    return all(rough_value(function, start) > 0 for start in starts)


def _rises_from_zero(function: Expr, low: Expr, high: Expr) -> bool:
    """Return whether a function is 0 at one end, continuous, and rising away from that end.

    This serves where the zero is evident only as it is written, as for asin(x) - 1/2 at sin(1/2).
    """
    for end, inward in ((low, 1), (high, -1)):
        if end.is_finite and compare(function.subs(X, end), S.Zero) == 0:
            # An exponential is positive, so this proves only that the function is analytic within
            # each subinterval. Their ends remain to be checked.
            subintervals = proved_subintervals(sympy.exp(function, evaluate=False), low, high)
            inner_ends = {subinterval.end for subinterval in subintervals} - {low, high}
            is_continuous = all(rough_value(function, x).is_finite() for x in (end, *inner_ends))
            return is_continuous and _is_positive(inward * function.diff(X), low, high)
    return False
