"""The proof that a density is real, finite and not negative, between the ends of its stretches."""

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
from symcub.marginals.densities.endpoint_bounds import D, End, Unbounded
from symcub.marginals.densities.subinterval import DEPTHS, ROUGH, Stretch
from symcub.marginals.functions.in_balls import compiled
from symcub.marginals.functions.order import Undecided, X, between, breaks, compare, middle, zeros

_MOST_BALLS = 20_000
_SEARCHED = 32  # The depth, where an end has no bound.
_NARROWEST = RealBall((1, -60))
_WITHIN_ONE = sympy.sin, sympy.cos, sympy.erf
_REWRITTEN = (
    (sympy.exp, [sympy.sinh, sympy.cosh, sympy.tanh, sympy.coth, sympy.sech, sympy.csch]),
    (sympy.log, [sympy.asinh, sympy.acosh, sympy.atanh]),
    ("sincos", [sympy.tan, sympy.cot, sympy.sec, sympy.csc]),
)


class _Unproved(Exception):
    """Its argument says where."""


def survey(density: Expr, low: Expr, high: Expr) -> list[Stretch]:
    """The stretches of an interval. MomentError unless the density is proved to be one there."""
    density = in_basic_functions(density)
    doubtful = doubtful_factor(density)
    try:
        return _surveyed(density, doubtful, low, high, [])
    except _Unproved as error:
        place = str(error)
    # Balls cannot pass a zero or a singularity, so each is made an end.
    cuts = []
    for find, function in ((zeros, doubtful), (breaks, density)):
        with suppress(Undecided):
            cuts += find(function, low, high)
    with suppress(Undecided, _Unproved):
        return _surveyed(density, doubtful, low, high, cuts)
    raise MomentError(
        f"the density cannot be proved real, finite and not negative {place}; check it, write it "
        "as a product of simpler factors, or give its moments"
    )


def in_basic_functions(function: Expr) -> Expr:
    """The same function in terms of those that `evaluate` and `germ` can bound."""
    for target, functions in _REWRITTEN:
        function = function.rewrite(functions, target)
    function = function.replace(_has_exponential_below, sympy.together)  # 1 - tanh(x) cancels.
    function = function.replace(sympy.asin, lambda z: 2 * atan(z / (1 + sqrt(1 - z**2))))
    return function.replace(sympy.acos, lambda z: 2 * atan(sqrt(1 - z) / sqrt(1 + z)))


def _has_exponential_below(expr: Expr) -> bool:
    return expr.is_Add and any(
        part.is_Add and part.has(sympy.exp)
        for term in expr.args
        for part in sympy.Mul.make_args(sympy.denom(term))
    )


def doubtful_factor(density: Expr) -> Expr:
    """What is left without the factors that cannot be negative, wherever they are analytic."""
    doubtful = [factor for factor in sympy.Mul.make_args(density) if not _is_never_negative(factor)]
    # A power that is left is odd. It has the sign of its base, whose balls are far narrower.
    return sympy.Mul(*(f.base if f.is_Pow and f.exp.is_positive else f for f in doubtful))


def _is_never_negative(expr: Expr) -> bool:
    if not expr.has(X):
        return compare(expr, S.Zero) in (0, 1)
    if expr.is_Pow:
        return not (expr.exp.is_Integer and expr.exp % 2) or _is_never_negative(expr.base)
    if expr.is_Mul:
        return doubtful_factor(expr) == 1
    if isinstance(expr, atan | sympy.erf):
        return _is_never_negative(expr.args[0])
    if isinstance(expr, sympy.log):
        return _is_never_negative(expr.args[0] - 1)
    if not expr.is_Add:
        return isinstance(expr, sympy.exp | sympy.Abs | sympy.erfc)
    least = S.Zero
    for term in expr.args:
        scale, rest = term.as_independent(X, as_Add=False)
        if rest == 1:
            least += scale
        elif isinstance(rest, _WITHIN_ONE) and (side := compare(scale, S.Zero)):
            least -= side * scale
        elif not _is_never_negative(term):
            return False
    return _is_never_negative(least)


def _surveyed(
    density: Expr, doubtful: Expr, low: Expr, high: Expr, cuts: list[Expr]
) -> list[Stretch]:
    stretches: list[Stretch] = []
    for a, b in pairwise(between([low, S.Zero, *cuts, high], low, high)):
        start = 2 * a + 1 if b == oo else 2 * b - 1 if a == -oo else middle(a, b)
        _require_real(density, start)
        stretches += Stretch(density, start, a), Stretch(density, start, b)
    unproved = []
    for stretch in stretches:  # All are searched, as a negative value is the better news.
        try:
            with Precision(ROUGH):
                _prove(stretch, stretch.of_d(doubtful))
        except _Unproved as error:
            unproved.append(error)
    if unproved:
        raise unproved[0]
    return stretches


def _require_real(density: Expr, x: Expr) -> None:
    """Sympy would write the root of what is negative throughout with an i."""
    radicands = [p.base for p in density.atoms(sympy.Pow) if not p.exp.is_Integer]
    radicands += [log.args[0] for log in density.atoms(sympy.log)]
    if any(compare(radicand.subs(X, x), S.Zero) == -1 for radicand in radicands):
        raise MomentError(f"the density is not real at x = {x}; check it, and its support")


def _prove(stretch: Stretch, doubtful: Expr) -> None:
    """Germs serve near the end, and balls in s = -log d for the rest."""
    depth = next((s for s in DEPTHS if _holds_beyond(s, stretch.weight, doubtful)), None)
    x, weight, sign = (compiled(f, D) for f in (stretch.x, stretch.weight, doubtful))
    marks = [0, *(s for s in DEPTHS if s <= (depth or _SEARCHED))]
    pending, stuck = deque(RealBall(a).union(RealBall(b)) for a, b in pairwise(marks)), None
    for _ in range(_MOST_BALLS):
        if not pending:
            break
        s = pending.popleft()
        d, centre = acb((-s).exp()), acb((-s.mid()).exp())
        if weight(d).is_finite() and (value := sign(d)).is_finite() and value.real > 0:
            continue
        place = x(centre).real.str(6, radius=False)
        if (value := weight(centre)).is_finite() and value.real < 0:
            raise MomentError(f"the density is negative at x = {place}; check it, and its support")
        if s.rad() < _NARROWEST:
            stuck = place
        else:
            pending += s.lower().union(s.mid()), s.mid().union(s.upper())
    if pending or stuck:
        raise _Unproved(f"near x = {stuck or place}")
    if depth is None:
        raise _Unproved(f"as x goes to {stretch.end}")


def _holds_beyond(s: int, weight: Expr, doubtful: Expr) -> bool:
    try:
        return End(s).germ(weight).unit.is_finite() and End(s).germ(doubtful).unit > 0
    except Unbounded:
        return False
