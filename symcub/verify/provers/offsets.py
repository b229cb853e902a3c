"""The exact error of a rule for independent variables on every monomial.

The work is done in the offsets y_i = x_i - μ_i, where most moments vanish, and most coordinates
of a node on an axis. Once the lower degrees pass, a monomial in y has the error of that in x.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, reduce
from heapq import merge
from itertools import combinations_with_replacement, groupby
from math import prod
from operator import itemgetter, xor
from typing import Self

from symcub.errors import MomentError
from symcub.exact.kinds.sums import gather, lazy_sum
from symcub.exact.number import ONE, Exact, is_zero
from symcub.functionals.geometry.points import coordinates
from symcub.functionals.monomials import Monomial
from symcub.rules.scheme import Scheme
from symcub.verify.prover import Failure, Prover

Sizes = tuple[tuple[int, Exact], ...]  # The axes along which a node is off the mean, and how far.
Signs = tuple[bool, ...]  # For each of those, whether the offset is minus its size.
Term = tuple[Monomial, "Exact | MomentError"]


class _Family:
    """Nodes of one share that differ only in the signs of their offsets, so are summed in bits."""

    def __init__(self, share: Exact, sizes: Sizes, rows: Sequence[Signs]) -> None:
        self.share, self.sizes, self.count = share, dict(sizes), len(rows)
        masks = (sum(minus << k for k, minus in enumerate(column)) for column in zip(*rows))
        self.masks = dict(zip(self.sizes, masks))
        self.mirrored = Counter(rows) == Counter(tuple(not x for x in row) for row in rows)

    def terms(self, degree: int) -> Iterator[Term]:
        """The sums that are not zero, in order."""
        if degree % 2 and self.mirrored:
            return
        for monomial in combinations_with_replacement(self.sizes, degree):
            minus = reduce(xor, map(self.masks.__getitem__, monomial), 0).bit_count()
            if times := self.count - 2 * minus:
                yield monomial, prod((self.sizes[i] for i in monomial), start=self.share * times)


class OffsetProver(Prover):
    """Σ share·f(point) - L(f)/L(1), degree by degree."""

    @classmethod
    def recognise(cls, scheme: Scheme) -> Self | None:
        return cls(scheme) if scheme.measure.marginals else None

    def __init__(self, scheme: Scheme) -> None:
        marginals, values = scheme.measure.marginals, scheme.values
        self._marginals = marginals
        indices = {x: i for i, x in enumerate(values)}
        centre = [indices.get(marginal.mean) for marginal in marginals]
        sizes: dict[Exact, int] = {}

        @cache
        def offset(axis: int, index: int) -> tuple[tuple[int, int], bool]:
            y = values[index] - marginals[axis].mean
            minus = -y in sizes
            return (axis, sizes.setdefault(-y if minus else y, len(sizes))), minus

        found: dict[tuple[Exact, tuple[tuple[int, int], ...]], list[Signs]] = defaultdict(list)
        for row, share in zip(scheme.rows, scheme.shares):
            pairs = enumerate(zip(coordinates(row), centre))
            moved = [offset(axis, index) for axis, (index, mean) in pairs if index != mean]
            found[share, tuple(size for size, _ in moved)].append(tuple(m for _, m in moved))
        listed = list(sizes)
        self._families = [
            _Family(share, tuple((axis, listed[i]) for axis, i in key), signs)
            for (share, key), signs in found.items()
        ]

    def first_failure(self, degree: int) -> Failure | None:
        """The first monomial of this degree that is known to fail, and its error.

        Those of lower degree must have passed. MomentError if none is, but a moment is unknown.
        """
        streams = [family.terms(degree) for family in self._families]
        streams.append(map(self._less_mean, _repeating(0, len(self._marginals), degree)))
        unknown = None
        for monomial, group in groupby(merge(*streams, key=itemgetter(0)), itemgetter(0)):
            terms = []
            for _, term in group:
                if isinstance(term, MomentError):
                    unknown = term
                    break
                terms.append(term)
            else:
                if not is_zero(error := lazy_sum(gather(terms))):
                    return Failure(monomial, error)
        if unknown:
            raise unknown
        return None

    def _less_mean(self, monomial: Monomial) -> Term:
        try:
            powers = Counter(monomial).items()
            return monomial, prod((self._marginals[i].central(p) for i, p in powers), start=-ONE)
        except MomentError as error:
            return monomial, error


def _repeating(first: int, n: int, degree: int) -> Iterator[Monomial]:
    """In order, the monomials in which no variable stands alone. The others have the mean 0."""
    if degree == 0:
        yield ()
    for i in range(first, n) if degree > 1 else ():
        for power in range(degree, 1, -1):
            yield from ((i,) * power + rest for rest in _repeating(i + 1, n, degree - power))
