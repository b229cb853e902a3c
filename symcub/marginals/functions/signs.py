"""Where a function of x is positive and where it is negative, with a proof.

The roots of a polynomial are known exactly. For any other function sympy only suggests the places
where the sign may change, and ball arithmetic then proves that it changes nowhere else. So a zero,
a pole or a jump that sympy overlooks leads to a refusal, and never to a wrong sign.
"""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import sympy
from sympy import S

from symcub.errors import InputError, MomentError
from symcub.exact.balls import Precision, RealBall, known_sign
from symcub.exact.number import Expr
from symcub.marginals.densities.positivity import in_basic_functions, survey
from symcub.marginals.densities.subinterval import ROUGH
from symcub.marginals.functions.in_balls import value_at
from symcub.marginals.functions.order import (
    Undecided,
    X,
    between,
    breaks,
    compare,
    decide,
    middle,
    slope,
    zeros,
)


class Signed(NamedTuple):
    """A function has this sign from `low` to `high`, except perhaps at isolated points."""

    low: Expr
    high: Expr
    sign: int


def signs(function: Expr, low: Expr, high: Expr) -> list[Signed]:
    """The intervals of one sign, from left to right. Raise Undecided if they are not proved."""
    if not function.has(X):
        return [Signed(low, high, decide(function, S.Zero))]
    if line := _root_and_direction(function):
        root, direction = line
        if decide(root, low) <= 0:
            return [Signed(low, high, direction)]
        if decide(root, high) >= 0:
            return [Signed(low, high, -direction)]
        return [Signed(low, root, -direction), Signed(root, high, direction)]
    solved, rest, cuts = S.One, S.One, []
    for factor in _factors(function):
        if (roots := _exact_roots(factor)) is None:
            rest *= factor
        else:
            solved *= factor
            cuts += roots
    if rest != 1:
        cuts += _suggested_cuts(rest, low, high)
    return [
        Signed(a, b, decide(solved.subs(X, middle(a, b)), S.Zero) * _proved_sign(rest, a, b))
        for a, b in pairwise(between([low, *cuts, high], low, high))
    ]


@lru_cache(maxsize=64)
def _root_and_direction(function: Expr) -> tuple[Expr, int] | None:
    """The root of a linear function and the sign of its slope. None for any other function."""
    rate = slope(function)
    if rate is None or not (direction := decide(rate, S.Zero)):
        return None
    return -function.subs(X, 0) / rate, direction


def _factors(function: Expr) -> list[Expr]:
    """Functions whose product has the sign of the given one."""
    parts = function.as_numer_denom() if function.is_rational_function(X) else [function]
    return [factor for part in parts for factor in sympy.Mul.make_args(part)]


def _exact_roots(factor: Expr) -> list[Expr] | None:
    """All real roots of a whole power of a polynomial that is linear or has rational terms."""
    base = factor.base if factor.is_Pow and factor.exp.is_Integer else factor
    if not base.has(X):
        return []
    if line := _root_and_direction(base):
        return [line[0]]
    if not base.is_polynomial(X):
        return None
    polynomial = sympy.Poly(base, X)
    if not all(c.is_Rational for c in polynomial.coeffs()):
        return None
    return list(polynomial.real_roots())


def _suggested_cuts(function: Expr, low: Expr, high: Expr) -> list[Expr]:
    """The zeros, poles and branch points that sympy finds. It may miss some."""
    basic, cuts = in_basic_functions(function), []
    for form in dict.fromkeys([function, basic]):
        with suppress(Undecided):
            cuts += between(zeros(form, low, high), low, high)
            break
    with suppress(Undecided):
        cuts += between(breaks(basic, low, high), low, high)
    return cuts


def _proved_sign(function: Expr, low: Expr, high: Expr) -> int:
    """The one sign of a function on an interval."""
    if not function.has(X):
        return decide(function, S.Zero)
    with suppress(InputError, MomentError):  # The function has no error bounds, or a proof fails.
        side = known_sign(_value(function, middle(low, high)))
        if side != 0:
            with suppress(MomentError):
                if _is_positive(side * function, low, high):
                    return side
            if _rises_from_zero(side * function, low, high):
                return side
    raise Undecided


def _is_positive(function: Expr, low: Expr, high: Expr) -> bool:
    """Whether it is, but for isolated points. `survey` proves that it is not negative."""
    starts = {stretch.start for stretch in survey(function, low, high)}
    # It is analytic on each stretch, so its zeros there are isolated unless it is 0 throughout.
    return all(_value(function, start) > 0 for start in starts)


def _rises_from_zero(function: Expr, low: Expr, high: Expr) -> bool:
    """Whether the function is 0 at one end, continuous, and rising away from that end.

    This serves where the zero is evident only as it is written, as for asin(x) - 1/2 at sin(1/2).
    """
    for end, direction in ((low, 1), (high, -1)):
        if end.is_finite and compare(function.subs(X, end), S.Zero) == 0:
            # The survey of its exponential proves it analytic between the ends of the stretches.
            stretches = survey(sympy.exp(function, evaluate=False), low, high)
            joints = {stretch.end for stretch in stretches} - {low, high}
            continuous = all(_value(function, x).is_finite() for x in (end, *joints))
            return continuous and _is_positive(direction * function.diff(X), low, high)
    return False


def _value(function: Expr, x: Expr) -> RealBall:
    with Precision(ROUGH):
        return value_at(in_basic_functions(function), X, x)
