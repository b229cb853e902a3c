"""Products of Gauss rules, which have the degree of their factors.

Independent variables need nothing more. On a simplex or a ball, let t_i be x_i over the room that
the earlier variables leave: 1 - Σx, or √(1 - Σx²). The t_i are independent, and t_i is distributed
as the first variable of the same measure in i - 1 fewer dimensions. A monomial in x is a product of
one polynomial in each t_i, of no higher degree; or, on the ball, it is odd in some t_i.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from math import prod
from operator import mul

from symcub import limits
from symcub.errors import InputError, MomentError
from symcub.exact.balls import Ball
from symcub.exact.cached import cached_property
from symcub.exact.enclosed import Argument, Enclosed, Undecided
from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import ONE, Exact, Expr, is_zero, near
from symcub.exact.surd import sqrt
from symcub.exact.to_sympy import to_sympy
from symcub.functionals import regions
from symcub.functionals.base import Measure, measure_of
from symcub.functionals.independent import factors_of, is_product
from symcub.functionals.measures import Dirichlet
from symcub.gauss.enclosed import Jacobi
from symcub.rules.warrant import Node, RuleSystem

_SHAPES = "box", "simplex", "ball"


def shape_of(measure: Measure) -> str | None:
    """None if no product serves."""
    if isinstance(measure.functional, regions.Simplex | Dirichlet):
        return "simplex"
    if isinstance(measure.functional, regions.Ball):
        return "ball"
    return "box" if is_product(measure) else None


def factor_moments(measure: Measure, count: int) -> list[tuple[Exact, ...]]:
    """The first few of each t_i. MomentError if one is unknown."""
    if marginals := factors_of(measure):
        return [tuple(map(marginal.moment, range(count))) for marginal in marginals]
    fewer = (measure.remade(measure.n - i, *measure.arguments) for i in range(measure.n))
    return [tuple(measure_of(part).mean_of((k,)) for k in range(count)) for part in fewer]


class GaussProduct(RuleSystem):
    """The product of the Gauss rules of some lists of moments. The last variable changes fastest.

    Of N nodes, number j is the share of node j, and number i·N + j is the room that its first i
    variables leave.
    """

    kind = "gauss product"
    basis = "its Gauss factors and interval arithmetic"

    def __init__(self, shape: str, moments: Sequence[Sequence[Exact]]) -> None:
        if shape not in _SHAPES or not moments:
            raise InputError("a product of Gauss rules needs a known shape and a factor")
        limits.GAUSS_PRODUCT.check(prod(len(factor) // 2 for factor in moments))
        self._shape, self._moments = shape, list(map(tuple, moments))
        factors = list(map(cache(lambda factor: Jacobi(factor, ())), self._moments))
        self._first = factors[0]
        self._choices = list(product(*(factor.nodes for factor in factors)))
        self._left = cache(lambda t: sqrt(1 - t * t) if shape == "ball" else 1 - t)
        self.exact = all(factor.exact for factor in factors)
        self.effort = min(factor.effort for factor in factors)

    def arguments(self) -> dict[str, Argument]:
        return {"shape": self._shape, "moments": self._moments}

    def number(self, index: int) -> Enclosed:
        if (
            not 0
            <= index
            < len(self._choices) * (1 if self._shape == "box" else len(self._moments))
        ):
            raise InputError(f"a product of {len(self._choices)} nodes has no number {index}")
        return super().number(index)

    def ball(self, index: int, bits: int) -> Ball:
        return prod((near(x, bits) for x in self._parts(index)), start=Ball(1))

    def closed_form(self, index: int) -> Exact:
        return prod((from_sympy(to_sympy(x).doit()) for x in self._parts(index)), start=ONE)

    def expression(self, index: int) -> Expr:
        return prod(to_sympy(x).doit() for x in self._parts(index))

    def solution(self) -> list[Node]:
        return self._solution

    def first_variable(self) -> list[Node]:
        return self._first.solution()

    def degree_for(self, measure: Measure) -> int:
        """As far as every factor has the right moments. The shares always add up to 1."""
        if (shape_of(measure), measure.n) != (self._shape, len(self._moments)):
            return 0
        count = min(map(len, self._moments))
        try:
            pairs = zip(zip(*self._moments), zip(*factor_moments(measure, count)))
            wrong = (k for k, pair in enumerate(pairs) if not all(map(_same, *pair)))
            return max(next(wrong, count) - 1, 0)
        except (MomentError, Undecided):
            return 0

    def _parts(self, index: int) -> list[Exact]:
        """The factors of one of its numbers."""
        variables, node = divmod(index, len(self._choices))
        if variables:
            return [self._left(t) for t, _ in self._choices[node][:variables]]
        return [share for _, share in self._choices[node]]

    @cached_property
    def _solution(self) -> list[Node]:
        known: dict[frozenset[tuple[Exact, int]], Exact] = {}

        def number(variables: int, node: int) -> Exact:
            """Equal products are one number."""
            parts = self._parts(index := variables * len(self._choices) + node)
            if (key := frozenset(Counter(parts).items())) not in known:
                known[key] = from_sympy(self.number(index))
            return known[key]

        def point(node: int) -> Iterator[Exact]:
            for i, (t, _) in enumerate(self._choices[node]):
                yield t if i == 0 or self._shape == "box" else times(t, number(i, node))

        times = cache(mul)
        return [(tuple(point(node)), number(0, node)) for node in range(len(self._choices))]


def _same(a: Exact, b: Exact) -> bool:
    return a == b or is_zero(a - b)
