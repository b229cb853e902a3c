"""The last resort: a product of 2-point Gauss rules, whose nodes lie within the support.

A Dirichlet distribution is that of N = n + 1 independent gamma variables over their sum. A cubic
is a homogeneous one in those, so their product rule serves if each weight takes the cube of the
sum. Most of its 2^N nodes can go. A cubic sees only three moments of K, the number of variables at
the higher node, and those are also the moments of a K that is 0, j, j + 1 or N.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, product
from math import comb, perm, prod
from typing import TypeAlias

from sympy import S

from symcub import limits
from symcub.decomposition.axes import Axes
from symcub.decomposition.axis_recipe import AxisRecipe
from symcub.exact.number import ONE, ZERO, Exact, approximate, is_zero
from symcub.functionals.measure import Measure
from symcub.functionals.regions.simplex import rising
from symcub.gauss.two_point import two_point
from symcub.recipes.context import RecipeContext
from symcub.recipes.items import RecipeItem, Sentence
from symcub.rules.construction import Attempt, Construction, Request
from symcub.rules.scheme import Scheme
from symcub.verify.provers.tensor_product import joint_share

Nodes: TypeAlias = "dict[tuple[Exact, ...], Exact]"


def _independent(measure: Measure) -> tuple[int, Callable[[], Nodes]]:
    """The number of nodes, and what makes them."""

    def nodes() -> Nodes:
        axes, factors = Axes.of(measure), []
        for k, mean in enumerate(axes.mean, 1):
            rule = two_point(axes.moments(k, ONE)) or []
            factors.append([(tau + mean, share) for tau, share in rule])
        choices = (zip(*choice) for choice in product(*factors))
        return {point: joint_share(shares) for point, shares in choices}

    return 2**measure.n, nodes


def _dirichlet(size: int, alpha: Exact) -> tuple[int, Callable[[], Nodes]]:
    (high, p), (low, _) = two_point([rising(alpha, k) for k in range(4)]) or []
    j = 1 + int(approximate(p, 64) * (size - 2))
    counts = size, j + 1, j, 0
    f1, f2, f3 = (p**i * perm(size, i) for i in (1, 2, 3))  # The falling moments of a binomial K.
    m1, m2, m3 = f1, f2 + f1, f3 + 3 * f2 + f1

    def nodes() -> Nodes:
        found: Nodes = defaultdict(lambda: ZERO)  # Both 0 and N give the centre.
        for k in counts:
            a, b, c = others = [other for other in counts if other != k]
            cubic = m3 - m2 * (a + b + c) + m1 * (a * b + a * c + b * c) - a * b * c
            chance = cubic / prod(k - other for other in others)  # By Lagrange's polynomial.
            whole = high * k + low * (size - k)
            share = chance * whole**3 / (rising(size * alpha, 3) * comb(size, k))
            values = low / whole, high / whole
            for highs in () if is_zero(share) else combinations(range(size), k):
                found[tuple(values[i in highs] for i in range(size - 1))] += share
        return found

    return comb(size + 1, j + 1) + 1, nodes


def _scheme(measure: Measure, count: int, make: Callable[[], Nodes]) -> Scheme | None:
    if count > limits.PRODUCT_NODES.most:
        return None
    nodes = make()
    points = ([(x, 1) for x in point] for point in nodes)
    return Scheme.of(measure, points, nodes.values(), PRODUCT)


class TwoPointProduct(Construction):
    name = "product"
    file_version = 2

    def attempts(self, request: Request) -> Iterator[Attempt]:
        measure, alpha = request.measure, request.measure.dirichlet_parameter
        if request.degree > 3 or measure.n == 1:
            return
        if measure.marginals:
            count, make = _independent(measure)
        elif alpha is not None and not measure.is_volume:  # The simplex always has its frame.
            count, make = _dirichlet(measure.n + 1, alpha)
        else:
            return
        description = "the product of 2-point rules"
        if count > limits.PRODUCT_NODES.most:
            description += f" (past its limit of {limits.PRODUCT_NODES.most:,} nodes)"
        yield Attempt(description, count, partial(_scheme, measure, count, make), last_resort=True)

    def has_recipe(self, scheme: Scheme) -> bool:
        """Return whether the measure is given by the distributions of independent variables."""
        return bool(scheme.measure.base.marginals)

    def recipe(self, scheme: Scheme, context: RecipeContext) -> Iterator[RecipeItem]:
        return _recipe(scheme, context)


PRODUCT = TwoPointProduct()


def _recipe(scheme: Scheme, context: RecipeContext) -> Iterator[RecipeItem]:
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
