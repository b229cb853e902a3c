"""The recipe of a product of two-point Gauss rules, one for each independent variable."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import S

from symcub.decomposition.axis_recipe import AxisRecipe
from symcub.functionals.independent import factors_of
from symcub.recipes.context import RecipeContext
from symcub.recipes.items import RecipeItem, Sentence
from symcub.rules.scheme import Scheme


def has_recipe(scheme: Scheme) -> bool:
    """Return whether the measure is given by the distributions of independent variables."""
    return bool(factors_of(scheme.measure.base))


def recipe(scheme: Scheme, context: RecipeContext) -> Iterator[RecipeItem]:
    """Yield the moments of each variable, its two-point rule, and how those rules combine."""
    axis_recipe = AxisRecipe(scheme.measure.base, context)
    x, p, sigma = context.symbols("x p sigma")
    if scheme.measure.map:
        yield axis_recipe.introduction()
    yield from axis_recipe.variables()
    yield Sentence("It takes two values ", x, ", which have the shares ", p, ":")
    yield axis_recipe.two_point_rule(p, mass=S.One, share=S.One, variance=sigma**2)
    times_mass = [] if axis_recipe.mass == 1 else [", times ", axis_recipe.mass]
    yield Sentence(
        "Each choice of a value for every variable is a node. ",
        "Its weight is the product of their shares",
        *times_mass,
        ".",
    )
