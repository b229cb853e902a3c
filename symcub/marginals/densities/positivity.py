"""Prove that a density is real, finite and not negative on an interval.

A density is a user's weight function of x, as a sympy expression in `X`. The proof guards against
invalid input, and yields the subintervals over which `quadrature` integrates. *Analytic* means
having a convergent power series; `ball_function` gives a finite value only where that is proved.

1. Factors that cannot be negative by their form, such as exponentials and squares, are set aside.
   What is left is the *sign factor*.
2. The interval is cut into subintervals, on each of which a variable d runs from 1 at an ordinary
   point to 0 at an end, where the density may be zero or singular (see `subinterval`).
3. For d below exp(-depth), the asymptotic forms of `endpoint_bounds` prove the sign.
4. The rest is bisected until balls (FLINT's intervals) show on each part that the density is
   analytic and its sign factor is positive.

Step 4 cannot pass a zero or a singularity. If it fails, the proof is tried once more, with cuts at
those that sympy finds. So the density is proved analytic except at the ends of the subintervals.
"""

from __future__ import annotations

from collections import deque
from contextlib import suppress
from itertools import pairwise

import sympy
from flint import acb
from sympy import S, atan, oo, sqrt

from symcub.errors import MomentError
from symcub.exact.balls import Precision, RealBall
from symcub.exact.number import Expr
from symcub.marginals.densities.endpoint_bounds import D, NearZero, NoBound
from symcub.marginals.densities.subinterval import BOUND_BITS, DEPTHS, Subinterval
from symcub.marginals.functions.in_balls import ball_function, value_at
from symcub.marginals.functions.order import (
    NotEstablished,
    X,
    between,
    compare,
    middle,
    singular_points,
    zeros,
)

_MOST_BALLS = 20_000  # The bisection of one subinterval gives up after so many.
_NARROWEST_BALL = RealBall((1, -60))  # That is 2^-60.
_SEARCH_DEPTH = 32  # Where no sign is proved near an end, a negative value is sought this deep.
_RANGES = {sympy.sin: (-1, 1), sympy.cos: (-1, 1), sympy.erf: (-1, 1), sympy.erfc: (0, 2)}
# The target of sympy's `rewrite`, and the functions that are rewritten in terms of it.
_REWRITTEN = (
    (sympy.exp, [sympy.sinh, sympy.cosh, sympy.tanh, sympy.coth, sympy.sech, sympy.csch]),
    (sympy.log, [sympy.asinh, sympy.acosh, sympy.atanh]),
    ("sincos", [sympy.tan, sympy.cot, sympy.sec, sympy.csc]),
)


class _SignNotProved(Exception):
    """The proof failed, though no negative value was found. `where` is a phrase for the user."""

    def __init__(self, where: str) -> None:
        super().__init__(where)
        self.where = where


def proved_subintervals(density: Expr, low: Expr, high: Expr) -> list[Subinterval]:
    """Return subintervals that cover an interval, once the density is proved valid on each.

    MomentError if it is negative or not real somewhere, or if the proof fails.
    """
    density = in_basic_functions(density)
    factor = sign_factor(density)
    try:
        return _prove_between_cuts(density, factor, low, high, [])
    except _SignNotProved as error:
        where = error.where
    cuts = []
    with suppress(NotEstablished):
        cuts += zeros(factor, low, high)
    with suppress(NotEstablished):
        cuts += singular_points(density, low, high)
    with suppress(NotEstablished, _SignNotProved):
        return _prove_between_cuts(density, factor, low, high, cuts)
    raise MomentError(
        f"the density cannot be proved real, finite and not negative {where}; check it, write it "
        "as a product of simpler factors, or give its moments"
    )


def in_basic_functions(function: Expr) -> Expr:
    """Return a function in terms of those that `in_balls` and `endpoint_bounds` can bound."""
    for target, functions in _REWRITTEN:
        function = function.rewrite(functions, target)
    # Over one denominator, 1 - tanh(x) no longer cancels for large x.
    function = function.replace(_is_sum_with_exponential_denominator, sympy.together)
    function = function.replace(lambda expr: expr.is_Add and expr.has(sympy.erf), _with_erfc)
    # These are the half-angle formulas for asin and acos.
    function = function.replace(sympy.asin, lambda z: 2 * atan(z / (1 + sqrt(1 - z**2))))
    return function.replace(sympy.acos, lambda z: 2 * atan(sqrt(1 - z) / sqrt(1 + z)))


def rough_value(function: Expr, x: Expr) -> RealBall:
    """Return a ball around one value of a function; nan unless the function is analytic there."""
    with Precision(BOUND_BITS):
        return value_at(in_basic_functions(function), X, x)


def _with_erfc(terms: Expr) -> Expr:
    """Return erfc(x) for 1 - erf(x), which cancels for large x. Other sums are left as they are."""
    rewritten = terms.replace(sympy.erf, lambda z: 1 - sympy.erfc(z))
    return terms if rewritten.is_Add else rewritten


def _is_sum_with_exponential_denominator(expr: Expr) -> bool:
    """Return whether this is a sum in which a term is divided by a sum that holds exponentials."""
    return expr.is_Add and any(
        factor.is_Add and factor.has(sympy.exp)
        for term in expr.args
        for factor in sympy.Mul.make_args(sympy.denom(term))
    )


def sign_factor(density: Expr) -> Expr:
    """Return a simpler function that has the density's sign; 1 if no factor can be negative."""
    kept = []
    for factor in sympy.Mul.make_args(density):
        if _is_never_negative(factor):
            continue
        if factor.is_Pow and factor.exp.is_positive:
            # This power is odd. It has the sign of its base, whose balls are far narrower.
            kept.append(factor.base)
        else:
            kept.append(factor)
    return sympy.Mul(*kept)


def _is_never_negative(expr: Expr) -> bool:
    """Return whether its form shows that a function is not negative wherever it is analytic."""
    if not expr.has(X):
        return compare(expr, S.Zero) in (0, 1)
    if expr.is_Pow:
        # A power that is not whole is real and analytic only where its base is positive.
        is_odd_power = expr.exp.is_Integer and expr.exp % 2 == 1
        return not is_odd_power or _is_never_negative(expr.base)
    if expr.is_Mul:
        return sign_factor(expr) == 1
    if expr.is_Add:
        return _is_sum_never_negative(expr)
    if isinstance(expr, atan | sympy.erf):
        return _is_never_negative(expr.args[0])
    if isinstance(expr, sympy.log):
        return _is_never_negative(expr.args[0] - 1)
    return isinstance(expr, sympy.exp | sympy.Abs | sympy.erfc)


def _is_sum_never_negative(terms: Expr) -> bool:
    """Return whether lower bounds on the terms, as in 1 - cos(x) + x², add up to at least 0."""
    lower_bound = S.Zero
    for term in terms.args:
        coefficient, function = term.as_independent(X, as_Add=False)
        if function == 1:
            lower_bound += coefficient
            continue
        sign = compare(coefficient, S.Zero) if function.func in _RANGES else None
        if sign in (1, -1):
            least, greatest = _RANGES[function.func]
            lower_bound += coefficient * (least if sign == 1 else greatest)
        elif not _is_never_negative(term):
            return False
    return _is_never_negative(lower_bound)


def _prove_between_cuts(
    density: Expr, factor: Expr, low: Expr, high: Expr, cuts: list[Expr]
) -> list[Subinterval]:
    """Carry out steps 2 to 4, with cuts at 0 and at `cuts`. `factor` is the sign factor."""
    subintervals: list[Subinterval] = []
    for a, b in pairwise(between([low, S.Zero, *cuts, high], low, high)):
        start = _inner_point(a, b)
        _require_real(density, start)
        subintervals += [Subinterval(density, start, a), Subinterval(density, start, b)]
    failures = []
    # Go on after a failure: a negative value elsewhere would make a more useful message.
    for subinterval in subintervals:
        try:
            with Precision(BOUND_BITS):
                _prove_on(subinterval, subinterval.in_terms_of_d(factor))
        except _SignNotProved as error:
            failures.append(error)
    if failures:
        raise failures[0]
    return subintervals


def _inner_point(low: Expr, high: Expr) -> Expr:
    """Return a point within an interval that lies on one side of 0, at the scale of its ends."""
    if high == oo:
        return 2 * low + 1
    if low == -oo:
        return 2 * high - 1
    return middle(low, high)


def _require_real(density: Expr, x: Expr) -> None:
    """Refuse a root or logarithm of what is negative at x, before sympy writes it with an i."""
    arguments = [power.base for power in density.atoms(sympy.Pow) if not power.exp.is_Integer]
    arguments += [log.args[0] for log in density.atoms(sympy.log)]
    if any(compare(argument.subs(X, x), S.Zero) == -1 for argument in arguments):
        raise MomentError(f"the density is not real at x = {x}; check it, and its support")


def _prove_on(subinterval: Subinterval, factor: Expr) -> None:
    """Carry out steps 3 and 4 on one subinterval. `factor` is the sign factor, in terms of d."""
    for depth in DEPTHS:
        if _is_proved_beyond(depth, subinterval.weight, factor):
            _prove_by_bisection(subinterval, factor, depth)
            return
    _prove_by_bisection(subinterval, factor, _SEARCH_DEPTH)
    raise _SignNotProved(f"as x goes to {subinterval.end}")


def _is_proved_beyond(depth: int, weight: Expr, factor: Expr) -> bool:
    """Return whether the weight is finite and the sign factor positive for d < exp(-depth)."""
    near_zero = NearZero(depth)
    try:
        is_finite = near_zero.asymptotic_form(weight).coefficient.is_finite()
        return is_finite and near_zero.asymptotic_form(factor).coefficient > 0
    except NoBound:
        return False


def _prove_by_bisection(subinterval: Subinterval, factor: Expr, depth: int) -> None:
    """Prove the sign for s = -log d from 0 to `depth`, by balls in s.

    `subinterval.weight` is the density times |dx/dd|, and so has the density's sign.
    """
    x_at = ball_function(subinterval.x, D)
    weight_at = ball_function(subinterval.weight, D)
    factor_at = ball_function(factor, D)
    first_cuts = [0, *(s for s in DEPTHS if s <= depth)]
    pending = deque(RealBall(a).union(RealBall(b)) for a, b in pairwise(first_cuts))
    stuck_at = None
    for _ in range(_MOST_BALLS):
        if not pending:
            break
        s = pending.popleft()
        d = acb((-s).exp())
        if weight_at(d).is_finite():
            value = factor_at(d)
            if value.is_finite() and value.real > 0:
                continue
        centre = acb((-s.mid()).exp())
        x = x_at(centre).real.str(6, radius=False)
        value = weight_at(centre)
        if value.is_finite() and value.real < 0:
            raise MomentError(f"the density is negative at x = {x}; check it, and its support")
        if s.rad() < _NARROWEST_BALL:
            stuck_at = x
        else:
            pending += [s.lower().union(s.mid()), s.mid().union(s.upper())]
    if stuck_at is not None:
        raise _SignNotProved(f"near x = {stuck_at}")
    if pending:
        raise _SignNotProved(f"near x = {x}")
