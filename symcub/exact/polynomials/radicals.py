"""The simplest form of each real root of a polynomial."""

from __future__ import annotations

from flint import fmpq_poly

from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.surd import sqrt
from symcub.exact.number import Exact, is_positive, is_zero
from symcub.exact.polynomials.roots import RealRoots
from symcub.exact.polynomials.univariate import DensePolynomial

_WORTH_FACTORING = 31  # The degree. Sympy's CRootOf is slow on the factors of a higher one.


def closed_forms(roots: RealRoots) -> list[Exact | tuple[fmpq_poly, int] | None]:
    """For each root, its radicals; or its irreducible factor and its place in that; or None."""
    polynomial, indices = roots.polynomial, range(len(roots.brackets))
    if polynomial.rational is None or polynomial.degree > _WORTH_FACTORING:
        centre = -polynomial.coefficients[-2] / polynomial.degree
        return [centre if is_zero(Algebraic(roots, i) - centre) else None for i in indices]
    forms: dict[int, Exact | tuple[fmpq_poly, int]] = {}
    for irreducible, _ in polynomial.rational.factor()[1]:
        factor = DensePolynomial.of(irreducible).monic()
        radicals = _radicals(factor)
        for place, i in enumerate(i for i in indices if roots.is_root_of(i, factor)):
            forms[i] = radicals[place] if radicals else (irreducible, place)
    return [forms[i] for i in indices]


def _radicals(factor: DensePolynomial) -> list[Exact]:
    """The real roots, ascending, of a line, a quadratic or a quartic even about its centre."""
    if factor.degree not in (1, 2, 4):
        return []
    centre = -factor.coefficients[-2] / factor.degree
    constant, slope = factor(centre), factor.derivative(centre)
    if factor.degree == 1:
        return [centre]
    squares = [-constant]
    if factor.degree == 4:
        half = factor.derivative.derivative(centre) / 4
        if not is_zero(slope) or not is_positive(half * half - constant):
            return []
        squares = [-half + side * sqrt(half * half - constant) for side in (-1, 1)]
    offsets = [sqrt(square) for square in squares if is_positive(square)]
    return [centre - offset for offset in reversed(offsets)] + [centre + o for o in offsets]
