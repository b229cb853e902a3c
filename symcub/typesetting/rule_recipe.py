"""The recipe of a rule whose numbers are too long to read: its construction's, then its map."""

from __future__ import annotations

from collections.abc import Iterator
from types import ModuleType

import sympy

from symcub.constructions.curve import recipe as curve
from symcub.constructions.recipes import axis_frame, gauss, product, trigonometric
from symcub.decomposition import recipe as decomposition
from symcub.functionals.affine import AffineMap
from symcub.functionals.base import Measure
from symcub.recipes.formulas import OrderedSum, Verbatim
from symcub.recipes.items import NamedFormulas, RecipeItem, Sentence
from symcub.rules.scheme import Scheme
from symcub.typesetting.blocks import Block, Style
from symcub.typesetting.options import is_long
from symcub.typesetting.recipe_setter import RecipeSetter

_RECIPES = {
    "gauss": gauss,
    "curve": curve,
    "trigonometric": trigonometric,
    "product": product,
    "axis frame": axis_frame,
}
_MOST_LISTED_NODES = 7  # Of a rule for independent variables that differ.


def _recipe_module(scheme: Scheme) -> ModuleType:
    return _RECIPES.get(scheme.construction, decomposition)


def has_recipe(scheme: Scheme) -> bool:
    """Return whether a rule's construction can say how the rule is made."""
    return _recipe_module(scheme).has_recipe(scheme)


def prefers_recipe(scheme: Scheme) -> bool:
    """Return whether a rule has a recipe that reads better than its nodes and weights."""
    if not has_recipe(scheme):
        return False
    # The nodes of these rules share few numbers, so even short numbers make a long list.
    if scheme.measure.base.marginals and len(scheme) > _MOST_LISTED_NODES:
        return True
    if scheme.construction in ("curve", "trigonometric") and scheme.measure.n > 3:
        return True
    return is_long(scheme)


def recipe_blocks(scheme: Scheme, style: Style) -> Iterator[Block]:
    """Yield the recipe of a rule for which `has_recipe` is true."""
    setter = RecipeSetter(style)
    yield from setter.blocks(_recipe_module(scheme).recipe(scheme, setter))
    if scheme.measure.map:
        image = "X" if scheme.construction == "curve" else "y"  # The curve has a y of its own.
        paragraph = _affine_map(scheme.measure.map, scheme.measure.base, image)
        yield from RecipeSetter(style).blocks(paragraph)


def _affine_map(affine: AffineMap, measure: Measure, image: str) -> Iterator[RecipeItem]:
    """Yield the map that takes a node x of the measure to the point that is called `image`."""
    x, y, show = sympy.IndexedBase("x"), sympy.IndexedBase(image), measure.show
    formulas = []
    for i, (row, shift) in enumerate(zip(affine.matrix.rows, affine.shift), 1):
        terms = [show(entry) * x[j] for j, entry in enumerate(row, 1)]
        formulas.append((y[i], OrderedSum.of_nonzero(*terms, show(shift))))
    yield Sentence("Last, each node ", Verbatim("x"), " moves to ", Verbatim(image), ", where")
    yield NamedFormulas(formulas)
    if measure.is_volume and affine.volume != 1:
        yield Sentence("The weights are multiplied by ", show(affine.volume), ".")
