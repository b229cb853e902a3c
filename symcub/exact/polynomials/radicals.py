"""Write the real roots of a polynomial as simply as we can, to show them to a user.

A rational polynomial is factored. The roots of a linear or quadratic factor are written with square
roots, and so are those of a quartic that is symmetric about the mean of its roots. Any other root
is named by its irreducible factor.
"""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq_poly

from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.surd import sqrt
from symcub.exact.number import Exact, are_equal, is_positive, is_zero
from symcub.exact.polynomials.roots import RealRoots
from symcub.exact.polynomials.univariate import DensePolynomial

_HIGHEST_DEGREE_TO_FACTOR = 31  # Sympy's CRootOf is slow on the factors of a higher one.


class RootOfFactor(NamedTuple):
    """A root, named by an irreducible polynomial and its place, from 0, among the real roots."""

    factor: fmpq_poly
    place: int


def closed_forms(roots: RealRoots) -> list[Exact | RootOfFactor | None]:
    """Return the simplest form of each real root, in ascending order; None where none is found."""
    polynomial, indices = roots.polynomial, range(len(roots.brackets))
    if polynomial.rational is None or polynomial.degree > _HIGHEST_DEGREE_TO_FACTOR:
        # Without factoring we can still recognise the middle node of a symmetric rule.
        centre = _mean_of_roots(polynomial)
        return [centre if are_equal(Algebraic(roots, i), centre) else None for i in indices]
    forms: dict[int, Exact | RootOfFactor] = {}
    _, factors = polynomial.rational.factor()
    for irreducible, _ in factors:
        factor = DensePolynomial.of(irreducible).monic()
        radicals = _roots_in_radicals(factor)
        own_indices = [i for i in indices if roots.is_root_of(i, factor)]
        for place, i in enumerate(own_indices):
            forms[i] = radicals[place] if radicals else RootOfFactor(irreducible, place)
    return [forms[i] for i in indices]


def _mean_of_roots(monic: DensePolynomial) -> Exact:
    return -monic.coefficients[-2] / monic.degree  # That coefficient is minus their sum.


def _roots_in_radicals(factor: DensePolynomial) -> list[Exact]:
    """Return the real roots of a monic irreducible polynomial, ascending; [] if we cannot.

    With y = x - centre, we solve y = 0, y² + c = 0, and y⁴ + 2h·y² + c = 0. The centre is
    the mean of the roots, so the shift removes the second-highest power of y.
    """
    if factor.degree not in (1, 2, 4):
        return []
    centre = _mean_of_roots(factor)
    if factor.degree == 1:
        return [centre]
    c = factor(centre)
    if factor.degree == 2:
        squares = [-c]
    else:
        has_linear_term = not is_zero(factor.derivative(centre))
        h = factor.derivative.derivative(centre) / 4
        discriminant = h * h - c
        if has_linear_term or not is_positive(discriminant):
            return []
        squares = [-h + side * sqrt(discriminant) for side in (-1, 1)]
    offsets = [sqrt(square) for square in squares if is_positive(square)]
    return [centre - y for y in reversed(offsets)] + [centre + y for y in offsets]
