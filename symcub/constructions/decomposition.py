"""Meng and Luo's rule of degree 3, with 2n nodes in n variables (arXiv:1301.5988).

Their decomposition turns an integral (a `Measure`) into n problems in one variable, the *levels*,
each of which gives two nodes. A *split* is n numbers that say how the levels divide the total
weight, and each split gives another rule (a `Scheme`).

The mathematics is in symcub/decomposition/. This file offers the rule to `cubature`, and gives its
*recipe*: the formulas that are printed for it. If a rule was moved by an affine map, `measure.map`,
then the integral that was decomposed is `measure.base`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from symcub.decomposition.independent.recipe import AxisRecipe
from symcub.decomposition.inside_split import inside_split
from symcub.decomposition.split import decomposition_of, read_split
from symcub.decomposition.symmetric.decomposition import SymmetricDecomposition
from symcub.decomposition.symmetric.derivation import derive_symmetric
from symcub.decomposition.symmetric.recipe import SymmetricRecipe
from symcub.exact.number import Exact, is_symbolic
from symcub.functionals.measure import Measure
from symcub.recipes.context import RecipeContext
from symcub.recipes.items import RecipeItem
from symcub.rules.construction import Attempt, Construction, Request
from symcub.rules.scheme import Scheme


class DecompositionConstruction(Construction):
    """Offers the rule of a split that keeps all nodes inside, if there is one."""

    name = "decomposition"
    file_version = 1
    nodes_have_own_numbers = True

    def attempts(self, request: Request) -> Iterator[Attempt]:
        measure = request.measure

        def make() -> Scheme | None:
            split = inside_split(measure)
            return None if split is None else decompose(measure, split)

        if request.suits_low_degree_formulas:
            yield Attempt(f"every split of {2 * measure.n} nodes", 2 * measure.n, make)

    def holds_symbols(self, scheme: Scheme) -> bool:
        measure = scheme.measure
        if not measure.permutation_symmetric or "split" not in scheme.parameters:
            return super().holds_symbols(scheme)
        # The rule is made of its measure and its split, which are far fewer numbers.
        return any(map(is_symbolic, (*measure.means, measure.mass, *scheme.parameters["split"])))

    def substitute(self, scheme: Scheme, measure: Measure, put: Callable[[Exact], Exact]) -> Scheme:
        """Solve the levels again, so that the new split is checked as any other is."""
        split = read_split(measure.base, list(map(put, scheme.parameters["split"])))
        solved = decompose(measure.base, split)
        return solved.mapped(measure.map) if measure.map else solved

    def has_recipe(self, scheme: Scheme) -> bool:
        """Return whether a rule has a split, and two nodes at each level as the recipe assumes."""
        n = scheme.measure.base.n
        return len(scheme.parameters.get("split", ())) == n and len(scheme) >= 2 * n

    def recipe(self, scheme: Scheme, context: RecipeContext) -> Iterator[RecipeItem]:
        """Yield the recipe of a rule that was made from a split."""
        measure, split = scheme.measure.base, scheme.parameters["split"]
        if measure.permutation_symmetric:
            derivation = derive_symmetric(measure.functional, split)
            # A rule's heading names its region. After a map, that is not the region decomposed.
            yield from SymmetricRecipe(derivation, context).items(
                name_region=bool(scheme.measure.map)
            )
        else:
            shown_split = tuple(map(measure.show, split))
            context.reserve(shown_split)
            axis_recipe = AxisRecipe(measure, context)
            if scheme.measure.map:
                yield axis_recipe.introduction()
            yield from axis_recipe.decomposition(shown_split)


DECOMPOSITION = DecompositionConstruction()


def decompose(measure: Measure, split: Sequence[Exact]) -> Scheme:
    """Return the rule of a split, or raise SplitError if it has none that is real."""
    return decomposition_of(measure).rule(split, DECOMPOSITION)


def middle_level(measure: Measure, split: Sequence[Exact]) -> Scheme:
    """Return two nodes of a symmetric measure's rule, by which its length can be foreseen."""
    return SymmetricDecomposition(measure).middle_level(split)
