"""Affine maps, and the moments of their coordinates."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import comb, prod

from symcub.exact.matrices import Matrix, Vector
from symcub.exact.number import ONE, ZERO, Exact, is_zero, sign
from symcub.exact.sums import total
from symcub.exact.surd import sqrt
from symcub.functionals.marginal import Marginal
from symcub.functionals.moments import Exponents, shape


@dataclass(frozen=True, eq=False)
class AffineMap:
    """x → matrix·x + shift. The matrix may have more rows than columns."""

    matrix: Matrix
    shift: Vector

    @cached_property
    def constant(self) -> bool:
        return all(is_zero(x) for row in self.matrix.rows for x in row)

    @property
    def invertible(self) -> bool:
        """Of a map that is constant or one to one."""
        return len(self.matrix.rows) == len(self.matrix.rows[0]) and not self.constant

    @cached_property
    def volume(self) -> Exact:
        """The factor by which it stretches a volume. That is 0 unless it is one to one."""
        if not self.invertible:
            return sqrt(self._gram.determinant)
        known = sign(determinant := self.matrix.determinant)
        return sqrt(determinant**2) if known is None else known * determinant

    @cached_property
    def _gram(self) -> Matrix:
        return Matrix(map(self._against_columns, zip(*self.matrix.rows)))

    def _against_columns(self, vector: Vector) -> Vector:
        columns = zip(*self.matrix.rows)
        return [total(a * x for a, x in zip(column, vector) if a and x) for column in columns]

    def equals(self, other: AffineMap) -> bool:
        rows = zip((*self.matrix.rows, self.shift), (*other.matrix.rows, other.shift))
        return all(a == b or is_zero(a - b) for mine, theirs in rows for a, b in zip(mine, theirs))

    def after(self, first: AffineMap) -> AffineMap:
        return AffineMap(self.matrix @ first.matrix, self.push([first.shift])[0])

    def push(self, points: Sequence[Vector]) -> list[Vector]:
        return [[x + b for x, b in zip(point, self.shift)] for point in self.matrix.times(points)]

    def pull(self, points: Sequence[Vector]) -> list[Vector]:
        """For each point, one whose image is the nearest to it."""
        offsets: list[Vector] = [[x - b for x, b in zip(point, self.shift)] for point in points]
        if self.invertible:
            return self.matrix.solve(offsets)
        sums = list(map(self._against_columns, offsets))
        return sums if self.constant else self._gram.solve(sums)

    def mean(
        self,
        exponents: Exponents,
        mean: Callable[[Exponents], Exact],
        marginals: Sequence[Marginal],
    ) -> Exact:
        """Of a monomial in the image, from the original's `marginals` or `mean` of each shape.

        Each variable in turn takes some of the factors. Only what is left of each exponent, and
        the shape so far, need be remembered, so the cost is linear in the dimension.
        """
        used = [i for i, power in enumerate(exponents) if power]
        terms: dict[tuple[Exponents, Exponents], Exact] = {
            (tuple(exponents[i] for i in used), ()): ONE
        }
        for j, column in enumerate(zip(*(self.matrix.rows[i] for i in used))):
            before, terms = terms, defaultdict(lambda: ZERO)
            for (left, so_far), c in before.items():
                for taken in product(*(range(p + 1 if a else 1) for a, p in zip(column, left))):
                    factors = (a**k * comb(p, k) for a, p, k in zip(column, left, taken) if k)
                    rest = tuple(p - k for p, k in zip(left, taken))
                    if marginals:
                        terms[rest, ()] += prod(factors, start=c * marginals[j].scaled(sum(taken)))
                    else:
                        terms[rest, shape([*so_far, sum(taken)])] += prod(factors, start=c)
        return total(
            prod((self.shift[i] ** p for i, p in zip(used, left)), start=c * mean(so_far))
            for (left, so_far), c in terms.items()
        )
