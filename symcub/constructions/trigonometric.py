"""Stroud's rule of degree 3 and 2n equal weights, for uncorrelated variables without skew.

It takes an integral in n variables (a `Measure`) whose third central moments are zero, and gives
exact nodes and weights (a `Scheme`), or the formulas printed in their place (the *recipe*).

With μ a variable's mean and σ its standard deviation, node k = 0 … 2n - 1 has the coordinates

    x_(2r-1) = μ + √2·σ·cos((2r - 1)·kπ/n),    x_2r = μ + √2·σ·sin((2r - 1)·kπ/n).

Here r runs from 1 to n/2. For an odd n the last coordinate is μ + (-1)^k·σ. No coordinate is more
than √2·σ from its mean, so the rule stays inside the cube in every dimension.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, lru_cache

import sympy
from gmpy2 import mpq
from sympy import S

from symcub import limits
from symcub.decomposition.independent.recipe import AxisRecipe
from symcub.exact.kinds.cosines import cosines
from symcub.exact.kinds.surd import sqrt
from symcub.exact.number import ZERO, Exact, Expr, is_zero
from symcub.functionals.geometry.points import runs_of
from symcub.functionals.measure import Measure
from symcub.recipes.context import RecipeContext
from symcub.recipes.formulas import DOTS, FunctionCall, OrderedProduct, OrderedSum, SideBySide
from symcub.recipes.items import NamedFormulas, RecipeItem, Sentence
from symcub.rules.construction import Attempt, Construction, Request
from symcub.rules.scheme import Scheme
from symcub.verify.equality import are_equal_rules


class Trigonometric(Construction):
    """Offers this rule when the fewest nodes are asked for."""

    name = "trigonometric"
    file_version = 2
    nodes_share_few_numbers = True
    always_by_recipe_in_text = True

    def attempts(self, request: Request) -> Iterator[Attempt]:
        measure = request.measure
        if request.fewest and request.degree in (2, 3) and _applies_to(measure):
            yield Attempt("the trigonometric rule", 2 * measure.n, lambda: _rule(measure))

    def has_recipe(self, scheme: Scheme) -> bool:
        """Return whether the rule's numbers are indeed those of the trigonometric rule."""
        return _is_trigonometric(scheme)

    def recipe(self, scheme: Scheme, context: RecipeContext) -> Iterator[RecipeItem]:
        return _recipe(scheme, context)


TRIGONOMETRIC = Trigonometric()


def _applies_to(measure: Measure) -> bool:
    """Whether there are three or more variables, none skewed and no two correlated."""
    axes = range(1 if measure.permutation_symmetric else measure.n)
    has_no_skew = all(is_zero(measure.central_moment((i, i, i))) for i in axes)
    return measure.n > 2 and has_no_skew and measure.is_uncorrelated()


def _rule(measure: Measure) -> Scheme:
    n = measure.n
    limits.TRIGONOMETRIC_DIMENSION.check(n)

    @cache
    def coordinate(mean: Exact, amplitude: Exact, angle: int) -> Exact:
        """Return mean + amplitude·cos(angle·π/2n)."""
        return cosines([(ZERO, mean), (mpq(angle, 2 * n), amplitude)])

    columns = []
    for i, mean in enumerate(measure.variable_means()):
        frequency = i // 2 * 2 + 1
        delay = n if i % 2 else 0  # A sine is a cosine that is a quarter of a turn late.
        # (i, i) stands for x_i². Only the last coordinate of an odd n has the frequency n.
        amplitude = sqrt(measure.central_moment((i, i)) * (1 if frequency == n else 2))
        angles = ((2 * frequency * k - delay) % (4 * n) for k in range(2 * n))
        columns.append([coordinate(mean, amplitude, angle) for angle in angles])
    points = map(runs_of, zip(*columns))
    return Scheme.of(measure, points, [mpq(1, 2 * n)] * (2 * n), TRIGONOMETRIC)


@lru_cache(maxsize=4)
def _is_trigonometric(scheme: Scheme) -> bool:
    """Whether a rule has the numbers of this construction, whatever its label says."""
    measure = scheme.measure.base
    if len(scheme) != 2 * measure.n or not _applies_to(measure):
        return False
    return are_equal_rules(_rule(measure), scheme.unmapped)


def _recipe(scheme: Scheme, context: RecipeContext) -> Iterator[RecipeItem]:
    """Yield the means and variances, the coordinates of node j, and the common weight."""
    measure = scheme.measure.base
    n = measure.n
    if measure.has_unlike_variables:
        yield from AxisRecipe(measure, context).variables()
        mean, deviation = sympy.IndexedBase("mu"), sympy.IndexedBase("sigma")
    else:
        mean = measure.show(measure.variable_means()[0])
        variance = measure.show(measure.central_moment((0, 0)))
        if mean.is_Rational and variance.is_Rational:
            deviation = sympy.sqrt(variance)
        else:
            mu, sigma = context.symbols("mu sigma")
            yield "Each variable has the mean and the variance"
            yield NamedFormulas([(mu, mean), (sigma**2, variance)])
            mean, deviation = mu, sigma

    def coordinate(index: Expr | int, amplitude: Expr, oscillation: Expr) -> tuple[Expr, Expr]:
        """Return the equation x_i = μ + amplitude·σ·oscillation."""
        centre, scale = (
            (mean[index], deviation[index]) if measure.has_unlike_variables else (mean, deviation)
        )
        offset = OrderedProduct(amplitude * scale, oscillation)
        return sympy.IndexedBase("x")[index], OrderedSum.of_nonzero(centre, offset)

    j, r, w = context.symbols("j r w")
    angle = sympy.Mul(OrderedSum(2 * r, -S.One), j, sympy.pi, sympy.Rational(1, n))
    coordinates = [
        coordinate(2 * r - 1, sympy.sqrt(2), FunctionCall("cos", angle)),
        coordinate(2 * r, sympy.sqrt(2), FunctionCall("sin", angle)),
    ]
    if n % 2 == 1:
        coordinates.append(coordinate(n, S.One, S.NegativeOne**j))
    nodes = SideBySide(j, " = 0, ", DOTS, ", ", 2 * n - 1)
    pairs = SideBySide(r, " = 1, ", DOTS, ", ", n // 2) if n > 3 else SideBySide(r, " = 1")
    yield Sentence("For ", nodes, " there is a node whose coordinates, for ", pairs, ", are")
    yield NamedFormulas(coordinates, abbreviate=False)
    yield "Each has the weight"
    yield NamedFormulas([(w, measure.show(measure.mass / (2 * n)))])
