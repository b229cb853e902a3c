"""The last resort for a rule of degree 3 inside the region: a product of 2-point Gauss rules.

Each of n independent variables gets the two nodes that integrate its cubics exactly. Each choice of
one of them for every variable is a node of the product. Its *share*, the weight divided by the
integral of 1, is the product of their shares.

Gauss nodes always lie within a variable's range, but the product has 2^n of them. It serves
independent variables, whose distributions are `measure.marginals`, and through them the Dirichlet
distribution.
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
from symcub.decomposition.independent.axes import Axes
from symcub.decomposition.independent.recipe import AxisRecipe
from symcub.exact.number import ONE, ZERO, Exact, approximate, is_zero
from symcub.functionals.geometry.points import runs_of
from symcub.functionals.measure import Measure
from symcub.functionals.regions.simplex import rising
from symcub.gauss.two_point import two_point
from symcub.recipes.context import RecipeContext
from symcub.recipes.items import RecipeItem, Sentence
from symcub.rules.construction import Attempt, Construction, Request
from symcub.rules.scheme import Scheme
from symcub.verify.provers.tensor_product import joint_share

ShareByNode: TypeAlias = "dict[tuple[Exact, ...], Exact]"
"""The coordinates of each node, with its share."""


class TwoPointProduct(Construction):
    """Offers the product, to be made only after all other attempts."""

    name = "product"
    file_version = 2

    def attempts(self, request: Request) -> Iterator[Attempt]:
        measure, alpha = request.measure, request.measure.dirichlet_parameter
        if request.degree > 3 or measure.n == 1:
            return
        if measure.marginals:
            count, make = 2**measure.n, partial(_independent_nodes, measure)
        elif alpha is not None and not measure.is_volume:  # The simplex always has its frame.
            nodes = _DirichletNodes(measure.n + 1, alpha)
            count, make = nodes.count, partial(nodes.make)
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


def _scheme(measure: Measure, count: int, make: Callable[[], ShareByNode]) -> Scheme | None:
    if count > limits.PRODUCT_NODES.most:
        return None
    shares = make()
    return Scheme.of(measure, map(runs_of, shares), shares.values(), PRODUCT)


def _independent_nodes(measure: Measure) -> ShareByNode:
    axes, factors = Axes.of(measure), []
    for k, mean in enumerate(axes.mean, 1):
        rule = two_point(axes.moments(k, ONE)) or []
        factors.append([(tau + mean, share) for tau, share in rule])
    nodes: ShareByNode = {}
    for choice in product(*factors):
        point, shares = zip(*choice)
        nodes[point] = joint_share(shares)
    return nodes


class _DirichletNodes:
    """The rule for the Dirichlet distribution in N = `size` barycentric coordinates.

    That is the distribution of N independent gamma variables divided by their sum. A cubic on the
    simplex is a homogeneous cubic in those, so their product rule serves if each weight is
    multiplied by the cube of the sum.

    Most of its 2^N nodes can go. Let K be the number of variables that are at the higher of their
    two nodes; it has a binomial distribution. A cubic sees only three moments of K, and those are
    also the moments of a K that takes just the values 0, j, j + 1 and N, with j near its mean.
    """

    def __init__(self, size: int, alpha: Exact) -> None:
        self._size, self._alpha = size, alpha
        # A gamma variable of shape α has the moments α·(α + 1)·…·(α + k - 1).
        gamma_moments = [rising(alpha, k) for k in range(4)]
        (self._high, self._chance_of_high), (self._low, _) = two_point(gamma_moments) or []
        j = 1 + int(approximate(self._chance_of_high, 64) * (size - 2))
        self._values_of_k = size, j + 1, j, 0
        self.count = comb(size + 1, j + 1) + 1

    def make(self) -> ShareByNode:
        size = self._size
        shares: ShareByNode = defaultdict(lambda: ZERO)  # K = 0 and K = N both give the centre.
        for k in self._values_of_k:
            total = self._high * k + self._low * (size - k)
            share = self._chance(k) * total**3 / (rising(size * self._alpha, 3) * comb(size, k))
            if is_zero(share):
                continue
            low, high = self._low / total, self._high / total
            for at_high in combinations(range(size), k):
                shares[tuple(high if i in at_high else low for i in range(size - 1))] += share
        return shares

    def _chance(self, k: int) -> Exact:
        """Return the probability that K = k: the mean of Lagrange's cubic that is 1 there."""
        # These are the means of K, K(K - 1) and K(K - 1)(K - 2), and then those of K, K² and K³.
        f1, f2, f3 = (self._chance_of_high**i * perm(self._size, i) for i in (1, 2, 3))
        m1, m2, m3 = f1, f2 + f1, f3 + 3 * f2 + f1
        a, b, c = others = [other for other in self._values_of_k if other != k]
        cubic = m3 - m2 * (a + b + c) + m1 * (a * b + a * c + b * c) - a * b * c
        return cubic / prod(k - other for other in others)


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
