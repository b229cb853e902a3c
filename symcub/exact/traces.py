"""Sums of a rational function over all the roots of a polynomial, without finding them."""

from __future__ import annotations

from functools import lru_cache

from symcub.exact.dense import UNIT, Dense, X, product_modulo
from symcub.exact.number import ZERO, Exact


@lru_cache(maxsize=64)
def trace(top: Dense, bottom: Dense, modulus: Dense) -> Exact | None:
    """Σ top(θ)/bottom(θ). None if bottom is zero at a root, or would cost too much to invert.

    By Lagrange's formula, Σ g(θ)/Q'(θ) is the coefficient of x^(m-1) in g modulo Q.
    """
    slope = modulus.derivative
    factor = exact_quotient(bottom, slope)
    if factor is not None and factor.degree == 0:
        g = product_modulo(top, Dense([1 / factor.coefficients[0]]), modulus)
    elif factor is not None and (sums := _power_sums(factor, modulus)):
        g = top if top.degree < len(sums) else divmod(top, modulus)[1]
        return sum((c * total for c, total in zip(g.coefficients, sums)), ZERO)
    elif modulus.rational is None and bottom.degree > modulus.degree:
        return None
    else:
        common, inverse = bottom.euclid(modulus)
        if common.degree > 0:
            return None
        g = product_modulo(top, product_modulo(slope, inverse, modulus), modulus)
    return _next_to_top(g, modulus)


@lru_cache(maxsize=64)
def exact_quotient(top: Dense, bottom: Dense) -> Dense | None:
    if top.degree < bottom.degree:
        return None
    quotient, remainder = divmod(top, bottom)
    return None if remainder else quotient


def _next_to_top(g: Dense, modulus: Dense) -> Exact:
    """The sum of the residues of g/modulus, for a reduced g and a monic modulus."""
    return g.coefficients[-1] if g.degree == modulus.degree - 1 else ZERO


@lru_cache(maxsize=4)
def _power_sums(factor: Dense, modulus: Dense) -> list[Exact] | None:
    """Σ θ^k/(F·Q')(θ), from the residues of x^k/(F·Q) at the roots of F, if F is rational.

    All residues add up to zero. Over the short factors of F they cost far less than inverting F.
    """
    if (rational := factor.monic().rational) is None:
        return None
    sums: list[Exact] = [ZERO] * (factor.degree + modulus.degree - 1)
    for irreducible, times in rational.factor()[1]:
        f = Dense.of(irreducible).monic()
        rest = product_modulo(divmod(factor, f)[0], product_modulo(modulus, UNIT, f), f)
        if times > 1 or not rest:
            return None
        common, term = rest.euclid(f)
        if common.degree > 0:
            return None
        for k in range(len(sums)):
            sums[k] -= _next_to_top(term, f)
            term = product_modulo(term, X, f)
    return sums
