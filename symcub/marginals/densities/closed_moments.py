"""Moments that have quick closed forms: those of polynomials times a classical kernel."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache
from typing import TypeAlias

import sympy
from sympy import S, oo

from symcub.exact.kinds.sums import total
from symcub.exact.number import ONE, ZERO, Exact, Expr
from symcub.exact.reading.from_sympy import from_sympy
from symcub.marginals.functions.order import X, compare

Moment: TypeAlias = Callable[[int], Exact]

_HIGH_POWER = 16  # From here on, a power of the distance from an end is not multiplied out.


def closed_moments(density: Expr, low: Expr, high: Expr) -> Moment | None:
    """None unless every term of the density has a known form, and is integrable."""
    terms = []
    for term in sympy.Add.make_args(_spread(density)):
        if (found := _polynomial_and_kernel(term, low, high)) is None:
            return None
        polynomial, kernel = found
        terms += [(from_sympy(c), j, kernel) for (j,), c in polynomial.terms()]
    return lambda k: total(c * kernel(k + j) for c, j, kernel in terms)


def _polynomial_and_kernel(term: Expr, low: Expr, high: Expr) -> tuple[sympy.Poly, Moment] | None:
    """A product as a polynomial times a kernel, which takes in high powers where it can."""
    factors = sympy.Mul.make_args(term)
    needed = [factor for factor in factors if not factor.is_polynomial(X)]
    powers = [f for f in factors if f not in needed and _is_high_power_at_an_end(f, low, high)]
    choices = [needed + powers, needed] if powers else [needed]
    for in_kernel in choices:
        if (kernel := _kernel(in_kernel, low, high)) is not None:
            return _multiplied_out(sympy.Mul(*(f for f in factors if f not in in_kernel))), kernel
    return None


def _is_high_power_at_an_end(factor: Expr, low: Expr, high: Expr) -> bool:
    base, power = factor.as_base_exp()
    if not (base.is_Add and base.has(X) and power >= _HIGH_POWER):
        return False
    return _at_the_ends(base, low, high) is not None


def _multiplied_out(polynomial: Expr) -> sympy.Poly:
    """By the arithmetic of polynomials, which is far quicker than sympy's `expand`."""
    if polynomial == X or not polynomial.has(X):
        return sympy.Poly(polynomial, X)
    if polynomial.is_Pow:
        return _multiplied_out(polynomial.base) ** int(polynomial.exp)
    first, *rest = map(_multiplied_out, polynomial.args)
    return sum(rest, first) if polynomial.is_Add else math.prod(rest, start=first)


def _spread(density: Expr) -> Expr:
    """With the sums that are no polynomials multiplied out."""
    factors = sympy.Mul.make_args(density)
    for i, factor in enumerate(factors):
        if factor.is_Add and not factor.is_polynomial(X):
            rest = sympy.Mul(*factors[:i], *factors[i + 1 :])
            return sympy.Add(*(_spread(term * rest) for term in factor.args))
    return density


def _kernel(factors: list[Expr], low: Expr, high: Expr) -> Moment | None:
    """The moments of (x - low)^p·(high - x)^q·log(x)^logs·exp(exponent), where they are known."""
    scale, p, q, logs, exponent = S.One, S.Zero, S.Zero, 0, S.Zero
    for base, power in (factor.as_base_exp() for factor in factors):
        if base == S.Exp1:
            exponent += power
        elif base == sympy.log(X) and power.is_Integer and power > 0:
            logs += int(power)
        elif not power.has(X) and (found := _at_the_ends(base, low, high)):
            scale, p, q = scale * found[0] ** power, p + found[1] * power, q + found[2] * power
        else:
            return None
    if compare(p, -S.One) != 1 or compare(q, -S.One) != 1:
        return None
    moment: Moment | None = None
    if logs:
        if low == 0 and high != oo and q == exponent == 0:
            moment = _logarithmic(p, logs, high)
    elif exponent == 0:
        if low != -oo and high != oo:
            moment = _beta(p, q, low, high)
    elif p == q == 0 and exponent.is_polynomial(X) and sympy.degree(exponent, X) <= 2:
        moment = _gaussian(sympy.Poly(exponent, X), low, high)
    elif low == -oo or high == oo:
        moment = _exponential(p + q, exponent, low, high)
    factor = from_sympy(scale)
    return moment and cache(lambda k: factor * moment(k))


def _at_the_ends(base: Expr, low: Expr, high: Expr) -> tuple[Expr, int, int] | None:
    """(c, i, j) such that the base is c·(x - low)^i·(high - x)^j, with c positive."""
    if not base.is_polynomial(X):
        return None
    rest, orders = _multiplied_out(base), [0, 0]
    for i, (end, distance) in enumerate(((low, X - low), (high, high - X))):
        while rest.degree() > 0 and end.is_finite and compare(rest.eval(end), S.Zero) == 0:
            rest, orders[i] = rest.quo(sympy.Poly(distance, X)), orders[i] + 1
    positive = rest.degree() == 0 and compare(rest.as_expr(), S.Zero) == 1
    return (rest.as_expr(), orders[0], orders[1]) if positive else None


def _recurrent(first: Exact, following: Callable[[int, Exact, Exact], Exact]) -> Moment:
    """The moments m_0 = first and m_(k+1) = following(k, m_k, m_(k-1)), where m_(-1) = 0."""
    # A moment is stored whole and under its own order, so an interrupt or a second thread can at
    # worst make it be computed twice.
    known = {0: first}

    def moment(order: int) -> Exact:
        for k in range(len(known) - 1, order):
            known[k + 1] = following(k, known[k], known.get(k - 1, ZERO))
        return known[order]

    return moment


def _shifted(moment: Moment, origin: Expr, side: int) -> Moment:
    """The moments of x = origin + side·u, from those of u."""
    if origin == 0:
        return lambda k: moment(k) * side**k
    a = from_sympy(origin)
    return lambda k: total(
        moment(j) * (a ** (k - j) * (math.comb(k, j) * side**j)) for j in range(k + 1)
    )


def _gamma(x: Expr) -> Exact:
    return from_sympy(sympy.gamma(x, evaluate=False))


def _beta(p: Expr, q: Expr, low: Expr, high: Expr) -> Moment:
    """Of (x - low)^p·(high - x)^q, by parts."""
    scale = from_sympy((high - low) ** (p + q + 1))
    mass = scale * _gamma(p + 1) * _gamma(q + 1) / _gamma(p + q + 2)
    a, b, alpha, beta = map(from_sympy, (low, high, p + 1, q + 1))

    def following(k: int, now: Exact, before: Exact) -> Exact:
        return (((alpha + k) * b + (beta + k) * a) * now - k * a * b * before) / (alpha + beta + k)

    means = _recurrent(ONE, following)
    return lambda k: mass * means(k)


def _logarithmic(p: Expr, logs: int, high: Expr) -> Moment:
    """Of x^p·log(x)^logs from 0, by parts."""
    h, first, edge, log = map(from_sympy, (high, p + 1, high ** (p + 1), sympy.log(high)))

    def moment(k: int) -> Exact:
        value: Exact = ZERO
        for j in range(logs + 1):
            value = ((log**j if j else ONE) - j * value) / (first + k)
        return value * edge * h**k

    return moment


def _gaussian(exponent: sympy.Poly, low: Expr, high: Expr) -> Moment | None:
    """Of exp(-a·x² + b·x + c), by parts."""
    a, b, c = -exponent.nth(2), exponent.nth(1), exponent.nth(0)
    rising = compare(b, S.Zero)
    decays = (low != -oo or rising == 1) and (high != oo or rising == -1)
    if not (compare(a, S.Zero) == 1 or (a == 0 and decays)):
        return None
    finite = [(end, side) for end, side in ((high, 1), (low, -1)) if end.is_finite]
    edges = [(from_sympy(x), side * from_sympy(sympy.exp(exponent.eval(x)))) for x, side in finite]
    slope, curvature = from_sympy(b), from_sympy(2 * a)

    def edge(k: int) -> Exact:
        return total(height * x**k if k else height for x, height in edges)

    if a == 0:
        return _recurrent(edge(0) / slope, lambda k, now, _: (edge(k + 1) - (k + 1) * now) / slope)
    upper, lower = (sympy.erf(sympy.sqrt(a) * (x - b / (2 * a))) for x in (high, low))
    area = sympy.sqrt(sympy.pi / a) / 2 * sympy.exp(c + b**2 / (4 * a))
    mass = from_sympy(area) * from_sympy(upper - lower)
    return _recurrent(mass, lambda k, now, before: (k * before + slope * now - edge(k)) / curvature)


def _exponential(p: Expr, exponent: Expr, low: Expr, high: Expr) -> Moment | None:
    """Of u^p·exp(c - s·u^r), where u is the distance from the finite end, or from 0."""
    if low == -oo and high == oo:
        left, right = (_exponential(p, exponent, *ends) for ends in ((low, S.Zero), (S.Zero, high)))
        return left and right and (lambda k: left(k) + right(k))
    origin, side = (low, 1) if high == oo else (high, -1)
    u = sympy.Dummy(positive=True)
    c, rest = exponent.subs(X, origin + side * u).expand().as_independent(u, as_Add=True)
    s, r = (-rest).as_coeff_exponent(u)
    if s.has(u) or r.has(u) or compare(s, S.Zero) != 1 or compare(r, S.Zero) != 1:
        return None
    scale = from_sympy(sympy.exp(c) / r)

    @cache
    def moment(k: int) -> Exact:
        order = (p + k + 1) / r
        return scale * _gamma(order) / from_sympy(s**order)

    return _shifted(moment, origin, side)
