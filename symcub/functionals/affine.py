"""Affine maps, and the moments of their coordinates."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from math import comb, prod

from symcub.exact.matrices import Matrix, Vector
from symcub.exact.number import ONE, ZERO, Exact, is_zero
from symcub.exact.sums import total
from symcub.functionals.moments import Exponents, shape


@dataclass(frozen=True, eq=False)
class AffineMap:
    """x → matrix·x + shift."""

    matrix: Matrix
    shift: Vector

    def equals(self, other: AffineMap) -> bool:
        rows = zip((*self.matrix.rows, self.shift), (*other.matrix.rows, other.shift))
        return all(a == b or is_zero(a - b) for mine, theirs in rows for a, b in zip(mine, theirs))

    def after(self, first: AffineMap) -> AffineMap:
        return AffineMap(self.matrix @ first.matrix, self.push([first.shift])[0])

    def push(self, points: Sequence[Vector]) -> list[Vector]:
        return [[x + b for x, b in zip(point, self.shift)] for point in self.matrix.times(points)]

    def pull(self, points: Sequence[Vector]) -> list[Vector]:
        return self.matrix.solve([[x - b for x, b in zip(point, self.shift)] for point in points])

    def mean(self, exponents: Exponents, mean: Callable[[Exponents], Exact]) -> Exact:
        """Of a monomial in the image, given the `mean` of each shape in a symmetric original.

        Each variable in turn takes some of the factors. Only what is left of each exponent, and
        the shape so far, need be remembered, so the cost is linear in the dimension.
        """
        used = [i for i, power in enumerate(exponents) if power]
        terms: dict[tuple[Exponents, Exponents], Exact] = {
            (tuple(exponents[i] for i in used), ()): ONE
        }
        for column in zip(*(self.matrix.rows[i] for i in used)):
            before, terms = terms, defaultdict(lambda: ZERO)
            for (left, so_far), c in before.items():
                for taken in product(*(range(p + 1 if a else 1) for a, p in zip(column, left))):
                    factors = (a**k * comb(p, k) for a, p, k in zip(column, left, taken) if k)
                    rest = tuple(p - k for p, k in zip(left, taken))
                    terms[rest, shape([*so_far, sum(taken)])] += prod(factors, start=c)
        return total(
            prod((self.shift[i] ** p for i, p in zip(used, left)), start=c * mean(so_far))
            for (left, so_far), c in terms.items()
        )
