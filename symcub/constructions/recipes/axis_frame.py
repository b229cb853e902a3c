"""The recipe of an axis frame: two nodes on some axes, and the others from a matrix of signs."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import S

from symcub.constructions.axis_frame import frame_signs
from symcub.decomposition.axis_recipe import AxisRecipe
from symcub.recipes.context import RecipeContext
from symcub.recipes.formulas import PLUS_MINUS, OrderedSum
from symcub.recipes.items import NamedFormulas, RecipeItem, Sentence, SignMatrix
from symcub.rules.scheme import Scheme


def has_recipe(scheme: Scheme) -> bool:
    """Return whether the variables are independent, and the rule has an f and a ξ for each."""
    measure = scheme.measure.base
    counts = [len(scheme.parameters.get(name, ())) for name in ("f", "xi")]
    return bool(measure.marginals) and counts == [measure.n, measure.n]


def recipe(scheme: Scheme, context: RecipeContext) -> Iterator[RecipeItem]:
    """Yield the recipe. An axis carries the share ξ of the mass, and f of its own variance."""
    measure = scheme.measure.base
    variance_shares, mass_shares = scheme.parameters["f"], scheme.parameters["xi"]
    axis_recipe = AxisRecipe(measure, context)
    x, mu, sigma, xi, f, s, matrix = context.symbols("x mu sigma xi f s H")
    if scheme.measure.map:
        yield axis_recipe.introduction()

    if any(mass_shares):
        columns = {
            f: [measure.show(share) for share in variance_shares],
            xi: [measure.show(share) for share in mass_shares],
        }
        yield from axis_recipe.variables(columns)
        start = Sentence("Each variable with ", xi, " above 0 has two nodes. They are")
        yield from axis_recipe.nodes_on_axis(start, f * sigma**2)
        frame_share = S.One - sum(columns[xi])
        coordinates = [
            (x, OrderedSum(mu, PLUS_MINUS * s)),
            (s**2, OrderedSum(S.One, -f) * sigma**2 / frame_share),
        ]
    else:
        yield from axis_recipe.variables()
        frame_share = S.One
        coordinates = [(x, OrderedSum(mu, PLUS_MINUS * sigma))]

    signs = frame_signs(variance_shares)
    weight = axis_recipe.mass * frame_share / (2 * len(signs))
    yield Sentence(
        "Each row of ",
        matrix,
        ", and its negative, gives a node of the weight ",
        weight,
        ". Its signs are those in",
    )
    yield NamedFormulas(coordinates, end=",")
    has_column = signs.any(axis=0)
    if has_column.all():
        yield "with a column for each variable:"
    else:
        yield Sentence("with a column for each variable with ", f, " below 1:")
    yield SignMatrix(matrix, (signs[:, has_column] > 0).tolist())
