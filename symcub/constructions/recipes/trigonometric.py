"""The recipe of Stroud's trigonometric rule: its coordinates as cosines and sines."""

from __future__ import annotations

from collections.abc import Iterator

import sympy
from sympy import S

from symcub.constructions.trigonometric import is_trigonometric
from symcub.decomposition.axis_recipe import AxisRecipe
from symcub.exact.number import Expr
from symcub.functionals.central import central_moment, means_of
from symcub.recipes.context import RecipeContext
from symcub.recipes.formulas import DOTS, FunctionCall, OrderedProduct, OrderedSum, SideBySide
from symcub.recipes.items import NamedFormulas, RecipeItem, Sentence
from symcub.rules.scheme import Scheme


def has_recipe(scheme: Scheme) -> bool:
    """Return whether the rule's numbers are indeed those of the trigonometric rule."""
    return is_trigonometric(scheme)


def recipe(scheme: Scheme, context: RecipeContext) -> Iterator[RecipeItem]:
    """Yield the means and variances, the coordinates of node j, and the common weight."""
    measure = scheme.measure.base
    n = measure.n
    if measure.marginals:
        yield from AxisRecipe(measure, context).variables()
        mean, deviation = sympy.IndexedBase("mu"), sympy.IndexedBase("sigma")
    else:
        mean = measure.show(means_of(measure)[0])
        variance = measure.show(central_moment(measure, (0, 0)))
        if mean.is_Rational and variance.is_Rational:
            deviation = sympy.sqrt(variance)
        else:
            mu, sigma = context.symbols("mu sigma")
            yield "Each variable has the mean and the variance"
            yield NamedFormulas([(mu, mean), (sigma**2, variance)])
            mean, deviation = mu, sigma

    def coordinate(index: Expr | int, amplitude: Expr, wave: Expr) -> tuple[Expr, Expr]:
        """Return the equation x_i = μ + amplitude·σ·wave."""
        centre, scale = (mean[index], deviation[index]) if measure.marginals else (mean, deviation)
        offset = OrderedProduct(amplitude * scale, wave)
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
