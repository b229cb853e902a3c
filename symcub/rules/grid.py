"""Products of 2-point rules: their weights, and their errors from their factors alone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cache, lru_cache
from math import prod

from symcub.errors import MomentError
from symcub.exact.held import Product, held
from symcub.exact.number import ONE, Exact, Number, is_symbolic, is_zero
from symcub.exact.parts import atoms_of
from symcub.exact.sums import total
from symcub.exact.surd import Surd
from symcub.functionals.base import Measure
from symcub.functionals.independent import factors_of
from symcub.functionals.marginal import Marginal
from symcub.functionals.support import Runs, coordinates
from symcub.rules.residual import Monomial

Factor = Sequence[tuple[Exact, Exact]]  # The (node, share)s of a rule for one variable.

_FEW_ROOTS = 3  # A product in k roots has 2^k terms.


def joint_share(shares: Sequence[Exact]) -> Exact:
    """Their product, which is held whole if it would be long."""
    if len({x.root for x in shares if isinstance(x, Surd)}) > _FEW_ROOTS:
        return held(*shares)
    return _multiplied(frozenset(Counter(shares).items()))


@lru_cache(maxsize=1024)
def _multiplied(powers: frozenset[tuple[Exact, int]]) -> Exact:
    return prod((x**p for x, p in sorted(powers, key=lambda pair: str(pair[0]))), start=ONE)


class Grid:
    """The errors of a product rule. Once the lower degrees pass, only a pure power can fail."""

    def __init__(self, marginals: Sequence[Marginal], factors: Sequence[Factor]) -> None:
        self._pairs = list(zip(marginals, factors))

    def mean(self, monomial: Monomial) -> Exact:
        """The rule's value over L(1). Its weights may be held whole, and would not add up."""
        powers = Counter(monomial).items()
        return prod((total(w * x**p for x, w in self._pairs[i][1]) for i, p in powers), start=ONE)

    def first_failure(self, degree: int) -> tuple[Monomial, Exact] | None:
        """As that of `Offsets`."""
        unknown = None
        for i, (marginal, _) in enumerate(self._pairs):
            try:
                error = self.mean((i,) * degree) - marginal.scaled(degree)
            except MomentError as missing:
                unknown = missing
            else:
                if not is_zero(error):
                    return (i,) * degree, error
        if unknown:
            raise unknown
        return None


def as_grid(
    measure: Measure, values: Sequence[Exact], rows: Sequence[Runs[int]], shares: Sequence[Exact]
) -> Grid | None:
    """None unless each node and weight is shown to be that of a product with the right mean."""
    marginals = factors_of(measure)
    if len(marginals) < 2 or not len(rows) == len(set(rows)) == 2 ** len(marginals):
        return None
    nodes = list(map(coordinates, rows))
    sides: list[dict[int, Exact]] = []
    for marginal, column in zip(marginals, zip(*nodes)):
        a, *others = set(column)
        if len(others) != 1 or is_zero(gap := values[b := others[0]] - values[a]):
            return None
        if is_symbolic(share := (marginal.mean - values[a]) / gap):
            return None
        sides.append({a: 1 - share, b: share})
    same = cache(lambda x, y: is_zero(x - y))
    for node, share in zip(nodes, shares):
        wanted = [side[i] for side, i in zip(sides, node)]
        long = [x for x in wanted if isinstance(x, Number)]
        found = _held_factors(share)
        if found and len(found) == len(long) and all(map(same, found, long)):
            wanted = [*(x for x in wanted if not isinstance(x, Number)), *found]
        if not same(share, joint_share(wanted)):
            return None
    return Grid(marginals, [[(values[i], w) for i, w in side.items()] for side in sides])


def _held_factors(x: Exact) -> Sequence[Exact]:
    """Equal factors may differ in form, and then make products that algebra cannot compare."""
    systems = [getattr(atom.expr, "system", None) for atom in atoms_of(x)]
    return systems[0].factors if len(systems) == 1 and isinstance(systems[0], Product) else ()
