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

from symcub import limits
from symcub.constructions.construction import Attempt, Construction
from symcub.decomposition.axes import Axes
from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import ONE, ZERO, Exact, approximate, is_zero
from symcub.functionals.base import Measure
from symcub.functionals.independent import factors_of
from symcub.functionals.measures import Dirichlet
from symcub.functionals.regions import rising
from symcub.gauss.two_point import two_point
from symcub.rules.grid import joint_share
from symcub.rules.scheme import Scheme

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
    return Scheme.of(measure, points, nodes.values(), "product")


def _attempts(measure: Measure) -> Iterator[Attempt]:
    if isinstance(functional := measure.functional, Dirichlet):
        count, make = _dirichlet(measure.n + 1, from_sympy(functional.alpha))
    else:
        count, make = _independent(measure)
    most = limits.PRODUCT_NODES.most
    name = "the product of 2-point rules" + f" (past its limit of {most:,} nodes)" * (count > most)
    yield Attempt(name, count, partial(_scheme, measure, count, make), last_resort=True)


PRODUCT = Construction(
    lambda m: m.n > 1 and (isinstance(m.functional, Dirichlet) or bool(factors_of(m))), _attempts
)
