"""Moments by integration by parts, for sums of terms x^n·exp(-a·x² + b·x + c).

A `Piece` is a part of a random variable's distribution. It adds to moment k the integral of
value^k·density from `low` to `high`, where `value` and `density` are sympy expressions in `X`.

Normal, lognormal and exponential variables give such terms when they are confined to an interval or
put into an Abs, a Min or the like. Sympy's `integrate` takes minutes over them.
"""

from __future__ import annotations

import sympy
from sympy import S

from symcub.exact.number import Expr
from symcub.marginals.functions.order import X, compare
from symcub.marginals.functions.piece import Piece
from symcub.marginals.gaussian_moments import gaussian_moments


def moment_by_parts(piece: Piece, k: int) -> Expr | None:
    """Return moment k of a continuous piece if integration by parts gives it, and else None."""
    integrand = piece.value**k * piece.density
    if not integrand.has(sympy.exp, sympy.sinh, sympy.cosh):
        return None  # A high power would be multiplied out in vain.
    # The constant factor is kept apart, since it would hide the form if it were multiplied out.
    factor, rest = integrand.as_independent(X, as_Add=False)
    integral = _integral_by_parts(rest, piece.low, piece.high)
    if integral is None and integrand.has(sympy.log(X)) and compare(piece.low, S.Zero) in (0, 1):
        # The substitution x = exp(u) turns a lognormal density into a normal one.
        low, high = (-sympy.oo if end == 0 else sympy.log(end) for end in (piece.low, piece.high))
        integral = _integral_by_parts((rest * X).xreplace({X: sympy.exp(X)}), low, high)
    return None if integral is None else factor * integral


def _integral_by_parts(integrand: Expr, low: Expr, high: Expr) -> Expr | None:
    """Return the integral if `_integral_of_term` knows each term of the integrand, or None."""
    expanded = integrand.rewrite([sympy.sinh, sympy.cosh], sympy.exp).expand(power_exp=False)
    integrals = [_integral_of_term(term, low, high) for term in sympy.Add.make_args(expanded)]
    return None if None in integrals else sympy.Add(*integrals)


def _integral_of_term(term: Expr, low: Expr, high: Expr) -> Expr | None:
    """Return the integral of a multiple of x^n·exp(-a·x² + b·x + c).

    Return None for any other term, and for one that does not decay as x goes to +∞.
    """
    factor, rest = term.as_independent(X, as_Add=False)
    powers = [part.as_base_exp() for part in sympy.Mul.make_args(rest)]
    if any(base not in (X, sympy.E) for base, _ in powers):
        return None
    n = sympy.Add(*(power for base, power in powers if base == X))
    exponent = sympy.Add(*(power for base, power in powers if base == sympy.E)).expand()
    if not (n.is_Integer and n >= 0):
        return None
    if not exponent.is_polynomial(X) or sympy.degree(exponent, X) not in (1, 2):
        return None
    polynomial = sympy.Poly(exponent, X)
    a, b, c = -polynomial.nth(2), polynomial.nth(1), polynomial.nth(0)
    if a == 0 and low.is_finite and compare(b, S.Zero) == -1:
        return factor * _exponential_integral(int(n), exponent, b, low, high)
    if a != 0 and compare(a, S.Zero) == 1:
        return factor * _gaussian_integral(int(n), exponent, a, b, c, low, high)
    return None


def _exponential_integral(n: int, exponent: Expr, b: Expr, low: Expr, high: Expr) -> Expr:
    """Return the integral of x^n·exp(exponent), where the exponent is b·x + c with b < 0."""

    def antiderivative(x: Expr) -> Expr:
        if x.is_infinite:
            return S.Zero
        # By parts, that of x^j·exp(b·x + c) is q_j·exp(b·x + c), with q_j = (x^j - j·q_(j-1))/b.
        q, power = S.Zero, S.One
        for j in range(n + 1):
            q = ((power - j * q) / b).expand()
            power *= x
        return (q * sympy.exp(exponent.subs(X, x))).expand()

    return antiderivative(high) - antiderivative(low)


def _gaussian_integral(
    n: int, exponent: Expr, a: Expr, b: Expr, c: Expr, low: Expr, high: Expr
) -> Expr:
    """Return the integral of x^n·exp(exponent), where that is -a·x² + b·x + c with a > 0."""

    def increase(function: Expr, limit: int) -> Expr:
        """Return function(high) - function(low), for one that tends to ±limit at ±∞."""
        at_high = limit if high.is_infinite else function.subs(X, high)
        at_low = -limit if low.is_infinite else function.subs(X, low)
        return at_high - at_low

    def boundary_term(j: int) -> Expr:
        return increase(X**j * sympy.exp(exponent), limit=0)

    # Completing the square gives the integral for n = 0, the `mass`, by the error function.
    # `gaussian_moments` then raises n one step at a time.
    half_area = sympy.sqrt(sympy.pi / a) / 2 * sympy.exp((c + b**2 / (4 * a)).expand())
    mass = half_area * increase(sympy.erf(sympy.sqrt(a) * (X - b / (2 * a))), limit=1)
    return gaussian_moments(mass, a, b, boundary_term, sympy.expand)(n)
