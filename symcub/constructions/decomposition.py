"""The paper's rule of degree 3: two nodes for each level of the decomposition."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from symcub.decomposition.axes import Axes
from symcub.decomposition.axis_recipe import AxisRecipe
from symcub.decomposition.derivation import Derivation, derive
from symcub.decomposition.inside_split import inside_split
from symcub.decomposition.levels import Levels
from symcub.decomposition.recipe import SymmetricRecipe
from symcub.decomposition.split import as_runs, levels_of, read_split, solve_level
from symcub.exact.kinds.surd import Surd, conjugate
from symcub.exact.number import ZERO, Exact, depth, is_symbolic, is_zero
from symcub.functionals.geometry.points import Runs
from symcub.functionals.measure import Measure
from symcub.progress import track
from symcub.recipes.context import RecipeContext
from symcub.recipes.items import RecipeItem
from symcub.rules.construction import Attempt, Construction, Request
from symcub.rules.scheme import Scheme


class Decomposition(Construction):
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
            derivation = derive(measure.functional, split)
            assert isinstance(derivation, Derivation)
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


DECOMPOSITION = Decomposition()


def decompose(measure: Measure, split: Sequence[Exact]) -> Scheme:
    """The paper's rule: level by level, the larger τ first, and then any extra node."""
    if measure.has_unlike_variables:
        return _on_axes(measure, split)
    levels = levels_of(measure)
    problems = track(list(levels.problems(split)), "solving the levels")
    points, shares = _lifted(levels, problems)
    if not is_zero(spare := 1 - sum(split, ZERO) / levels.n):
        points.append(as_runs(levels.spare_point()))
        shares.append(spare)
    return Scheme.of(measure, points, shares, DECOMPOSITION, {"split": split})


def _on_axes(measure: Measure, split: Sequence[Exact]) -> Scheme:
    axes = Axes.of(measure)
    problems = track(list(axes.problems(split)), "solving the levels")
    nodes = [((k, tau), w) for k, moments in problems for tau, w in solve_level(axes.n, k, moments)]
    if not is_zero(spare := 1 - sum(split, ZERO) / axes.n):
        nodes.append(((1, ZERO), spare))
    values, rows = axes.lift(node for node, _ in nodes)
    shares = [share for _, share in nodes]
    return Scheme(measure, values, rows, shares, DECOMPOSITION, {"split": split})


def middle_level(measure: Measure, split: Sequence[Exact]) -> Scheme:
    """The nodes of one level, by which the length of the whole rule can be foreseen."""
    levels, k = levels_of(measure), len(split) // 2 + 1
    moments = levels.moments(k, split[k - 1] / levels.n, 1 - sum(split[: k - 1], ZERO) / levels.n)
    return Scheme.of(measure, *_lifted(levels, [(k, moments)]))


def _lifted(
    levels: Levels[Exact], problems: Iterable[tuple[int, Sequence[Exact]]]
) -> tuple[list[Runs[Exact]], list[Exact]]:
    points, shares = [], []
    plain = max(map(depth, (levels.c_n, levels.c, levels.gamma))) == 0
    for k, moments in problems:
        (tau, share), *others = solve_level(levels.n, k, moments)
        points.append(first := as_runs(levels.lift(k, tau)))
        shares.append(share)
        for other, share in others:
            # Lifting is linear, so conjugate nodes lift to conjugate points, at no cost.
            if plain and isinstance(tau, Surd) and other == conjugate(tau, tau.root):
                points.append([(conjugate(x, tau.root), count) for x, count in first])
            else:
                points.append(as_runs(levels.lift(k, other)))
            shares.append(share)
    return points, shares
