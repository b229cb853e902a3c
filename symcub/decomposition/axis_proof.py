"""The identities behind the decomposition of independent variables.

The forms l_i = x_i - μ_i are affine coordinates. Property (P) says that each of their mixed
moments up to degree 3 is zero, as it is for nodes on the axes. The moments of one form alone are
those of its level.

The left side of each identity is computed here, from the functional's own moments.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import comb, prod

from symcub.decomposition.axis_derivation import AxisDerivation, shown_axes
from symcub.decomposition.claims import Claim, symbols
from symcub.exact.number import ONE, ZERO, Exact, is_zero
from symcub.exact.sums import total
from symcub.functionals.base import measure_of
from symcub.recipes.formulas import Verbatim
from symcub.recipes.items import RecipeItem, Sentence

INTRODUCTION: tuple[RecipeItem, ...] = (
    Sentence(
        "Here ",
        Verbatim(r"\ell_i = x_i - \mu_i"),
        "; ",
        Verbatim("i"),
        ", ",
        Verbatim("j"),
        " and ",
        Verbatim("k"),
        " differ; ",
        "and ",
        Verbatim("L(1)"),
        " is scaled to 1.",
    ),
)
CONDITIONS = (
    (
        "the variables are independent, L(1) > 0 and each variance is positive",
        r"L(1) > 0,\quad \sigma_i^2 > 0",
    ),
    ("each level has a mass M0 > 0", r"M_0 > 0"),
)
_MIXED_MONOMIALS = {
    (1, 1): r"\ell_i\,\ell_j",
    (2, 1): r"\ell_i^2\,\ell_j",
    (1, 1, 1): r"\ell_i\,\ell_j\,\ell_k",
}


def axis_claims(derivation: AxisDerivation) -> Iterator[Claim]:
    """Yield the claims. Each stands for all choices of distinct variables i, j and k."""
    measure, axes = measure_of(derivation.functional), shown_axes(derivation)
    n, (mass,) = measure.n, symbols("xi")

    def central_moment(i: int, p: int) -> Exact:
        """Return the mean of l_i^p, by the binomial theorem."""
        moment, shift = measure.marginals[i].scaled, -axes.mean[i]
        return total(moment(k) * shift ** (p - k) * comb(p, k) for k in range(p + 1))

    central = [[central_moment(i, p) for p in range(4)] for i in range(n)]
    for exponents, monomial in _MIXED_MONOMIALS.items():
        if len(exponents) <= n:
            # The mean of a product is the product of the means. For each factor we take a variable
            # whose mean is not zero, if there is one, so that the product is the worst case.
            factors = (_first_nonzero(row[p] for row in central) for p in exponents)
            yield "Property (P)", f"L({monomial}) = 0", prod(factors, start=ONE)
    levels = [axes.moments(i + 1, mass) for i in range(n)]
    yield "Each level", r"M_0 = \xi_i", _first_nonzero(level[0] - mass for level in levels)
    for p in (1, 2, 3):
        errors = (row[p] - level[p] for row, level in zip(central, levels))
        yield "Each level", rf"M_{p} = L(\ell_i^{p})", _first_nonzero(errors)


def _first_nonzero(residuals: Iterable[Exact]) -> Exact:
    """Return a number that is zero only if all these are."""
    return next((x for x in residuals if not is_zero(x)), ZERO)
