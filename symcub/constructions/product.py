"""The last resort: a product of 2-point Gauss rules, whose nodes lie within the support.

A Dirichlet distribution is such a product in two ways. Its coordinates are the pieces that
independent beta variables break off a stick, which gives 2^n nodes in n different roots. They are
also n + 1 independent gamma variables over their sum, which gives 2^(n+1) - 1 nodes in one root:
a cubic is a homogeneous one in those, so a node's weight takes the cube of the sum.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from math import prod

from symcub import limits
from symcub.constructions.construction import Attempt, Construction
from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import ONE, ZERO, Exact
from symcub.functionals.base import Measure
from symcub.functionals.independent import factors_of
from symcub.functionals.measures import Dirichlet
from symcub.functionals.regions import rising
from symcub.gauss.two_point import two_point
from symcub.rules.grid import Factor, joint_share
from symcub.rules.scheme import Scheme

Nodes = Iterator[tuple[Sequence[Exact], Exact]]

_MOST_BREAKS = 4  # The exact proof of a stick's rule costs ten times more with each root.


def _product(factors: Sequence[Factor]) -> Nodes:
    for choice in product(*factors):
        yield [x for x, _ in choice], joint_share([share for _, share in choice])


def _independent(measure: Measure) -> Nodes:
    factors = []
    for marginal in factors_of(measure):
        rule = two_point([ONE, ZERO, marginal.central(2), marginal.central(3)]) or []
        factors.append([(tau + marginal.mean, share) for tau, share in rule])
    return _product(factors)


def _stick(n: int, alpha: Exact) -> Nodes:
    moments = ([rising(alpha, p) / rising(k * alpha, p) for p in range(4)] for k in range(2, n + 2))
    for choice in product(*(two_point(each) or [] for each in reversed(list(moments)))):
        point: list[Exact] = []
        for part, _ in choice:
            point.append(part * (1 - sum(point, ZERO)))
        yield point, prod((share for _, share in choice), start=ONE)


def _gammas(n: int, alpha: Exact) -> Nodes:
    (high, p), (low, q) = two_point([rising(alpha, k) for k in range(4)]) or []

    @cache
    def orbit(highs: int) -> tuple[Exact, Exact, Exact]:
        lows = n + 1 - highs
        whole = high * highs + low * lows
        share = p**highs * q**lows * whole**3 / rising((n + 1) * alpha, 3)
        return low / whole, high / whole, share

    shares: dict[tuple[Exact, ...], Exact] = defaultdict(lambda: ZERO)  # The centre comes twice.
    for choice in product((1, 0), repeat=n + 1):
        *values, share = orbit(sum(choice))
        shares[tuple(values[i] for i in choice[:-1])] += share
    return iter(shares.items())


def _attempts(measure: Measure) -> Iterator[Attempt]:
    n, functional = measure.n, measure.functional
    by_gammas = isinstance(functional, Dirichlet) and n > _MOST_BREAKS
    count, most = 2 ** (n + 1) - 1 if by_gammas else 2**n, limits.PRODUCT_NODES.most

    def make() -> Scheme | None:
        if count > most:
            return None
        if isinstance(functional, Dirichlet):
            nodes = list((_gammas if by_gammas else _stick)(n, from_sympy(functional.alpha)))
        else:
            nodes = list(_independent(measure))
        points = ([(x, 1) for x in point] for point, _ in nodes)
        return Scheme.of(measure, points, (share for _, share in nodes), "product")

    past = f" (it is past the limit of {most:,} nodes)" * (count > most)
    yield Attempt(f"the product of 2-point rules{past}", count, make, last_resort=True)


PRODUCT = Construction(
    lambda m: m.n > 1 and (isinstance(m.functional, Dirichlet) or bool(factors_of(m))), _attempts
)
