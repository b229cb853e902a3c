"""Products of short rules: their weights, and their errors from their factors alone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import combinations
from math import prod
from typing import Self

from gmpy2 import mpq

from symcub.errors import MomentError
from symcub.exact.kinds.sums import total
from symcub.exact.kinds.surd import Surd
from symcub.exact.kinds.unexpanded import Product, unexpanded_product
from symcub.exact.number import ONE, Exact, Number, is_symbolic, is_zero
from symcub.exact.parts import atoms_of
from symcub.functionals.geometry.points import coordinates
from symcub.functionals.measure import Measure
from symcub.functionals.monomials import Monomial
from symcub.rules.scheme import Scheme
from symcub.verify.prover import Failure, Prover

Factor = Sequence[tuple[Exact, Exact]]  # The (node, share)s of a rule for one variable.

_FEW_ROOTS = 3  # A product in k roots has 2^k terms.


def joint_share(shares: Sequence[Exact]) -> Exact:
    """Their product, which is held whole if it would be long."""
    if len({x.root for x in shares if isinstance(x, Surd)}) > _FEW_ROOTS:
        return unexpanded_product(*shares)
    return _multiplied(frozenset(Counter(shares).items()))


@lru_cache(maxsize=1024)
def _multiplied(powers: frozenset[tuple[Exact, int]]) -> Exact:
    return prod((x**p for x, p in sorted(powers, key=lambda pair: str(pair[0]))), start=ONE)


class TensorProductProver(Prover):
    """The errors of a product rule. Once the lower degrees pass, only a pure power can fail."""

    def __init__(self, measure: Measure, factors: Sequence[Factor]) -> None:
        self._measure, self._factors = measure, factors

    @classmethod
    def recognise(cls, scheme: Scheme) -> Self | None:
        factors = _factors_of(scheme)
        return cls(scheme.measure, factors) if factors else None

    def mean(self, monomial: Monomial) -> Exact:
        """The rule's value over L(1). Its weights may be held whole, and would not add up."""
        powers = Counter(monomial).items()
        return prod((total(w * x**p for x, w in self._factors[i]) for i, p in powers), start=ONE)

    def first_failure(self, degree: int) -> Failure | None:
        unknown = None
        for i in range(len(self._factors)):
            try:
                error = self.mean((i,) * degree) - _moment(self._measure, i, degree)
            except MomentError as missing:
                unknown = missing
            else:
                if not is_zero(error):
                    return Failure((i,) * degree, error)
        if unknown:
            raise unknown
        return None


def _factors_of(scheme: Scheme) -> list[Factor] | None:
    """Return the rule of each variable, if the whole is shown to be their product."""
    measure, values, rows, shares = scheme.measure, scheme.values, scheme.rows, scheme.shares
    if measure.n < 2 or not measure.independent or len(rows).bit_length() <= measure.n:
        return None
    nodes = list(map(coordinates, rows))
    columns = [sorted(set(column)) for column in zip(*nodes)]
    if not len(rows) == len(set(rows)) == prod(map(len, columns)):
        return None
    sides: list[dict[int, Exact]] = []
    for axis, column in enumerate(columns):
        if (found_shares := _shares(measure, axis, [values[i] for i in column])) is None:
            return None
        sides.append(dict(zip(column, found_shares)))
    same = cache(lambda x, y: is_zero(x - y))
    for node, share in zip(nodes, shares):
        wanted = [side[i] for side, i in zip(sides, node)]
        long = [x for x in wanted if isinstance(x, Number)]
        found = _held_factors(share)
        if found and len(found) == len(long) and all(map(same, found, long)):
            wanted = [*(x for x in wanted if not isinstance(x, Number)), *found]
        if not same(share, joint_share(wanted)):
            return None
    return [[(values[i], w) for i, w in side.items()] for side in sides]


def _shares(measure: Measure, axis: int, points: Sequence[Exact]) -> list[Exact] | None:
    """By Lagrange's polynomials, for two points; or for three, if they hold only square roots."""
    plain = len(points) == 3 and all(isinstance(x, mpq | Surd) for x in points)
    if not (len(points) == 2 or plain) or any(is_zero(a - b) for a, b in combinations(points, 2)):
        return None
    mean = _moment(measure, axis, 1)
    if plain:
        square = _moment(measure, axis, 2)
        turns = (points, [*points[1:], points[0]], [points[2], *points[:2]])
        shares = [(square - (b + c) * mean + b * c) / ((a - b) * (a - c)) for a, b, c in turns]
    else:
        shares = [1 - (share := (mean - points[0]) / (points[1] - points[0])), share]
    return None if any(map(is_symbolic, shares)) else shares


def _moment(measure: Measure, axis: int, power: int) -> Exact:
    return measure.mean((0,) * axis + (power,))


def _held_factors(x: Exact) -> Sequence[Exact]:
    """Equal factors may differ in form, and then make products that algebra cannot compare."""
    systems = [getattr(atom.expr, "system", None) for atom in atoms_of(x)]
    return systems[0].factors if len(systems) == 1 and isinstance(systems[0], Product) else ()
