"""The image of a functional under an affine map. It need not be symmetric."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from symcub.errors import InputError
from symcub.exact.from_sympy import from_sympy
from symcub.exact.matrices import Matrix, Vector
from symcub.exact.number import Exact, Expr, is_zero
from symcub.exact.to_sympy import to_sympy
from symcub.functionals.affine import AffineMap
from symcub.functionals.base import Functional, Measure, measure_of
from symcub.functionals.measures import Gaussian
from symcub.functionals.moments import Exponents


@dataclass(frozen=True, repr=False, eq=False)
class Mapped(Functional):
    """`base` carried along x → matrix·x + shift. A volume scales, a probability does not."""

    _base: Functional
    _matrix: tuple[Vector, ...]
    _shift: Vector

    def __post_init__(self) -> None:
        super().__post_init__()
        at_a_point = self._map.constant and isinstance(self._base, Gaussian)  # No covariance.
        if not at_a_point and is_zero(self._map.volume):
            raise InputError("the map is singular and flattens the region; give one of full rank")

    def __repr__(self) -> str:
        return f"an affine image of {self._base}"

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Mapped)
            and (self.n, self._base) == (other.n, other._base)
            and self._map.equals(other._map)
        )

    def __hash__(self) -> int:
        return hash(self._base)

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        rows = [list(map(to_sympy, row)) for row in (*self._matrix, self._shift)]
        return _unpickle, (self._base, rows)

    @cached_property
    def _map(self) -> AffineMap:
        return AffineMap(Matrix(self._matrix), self._shift)

    def _origin(self) -> tuple[Functional, AffineMap]:
        return self._base, self._map

    def _mass(self) -> Exact:
        base = measure_of(self._base)
        return base.mass * self._map.volume if base.is_volume else base.mass

    def _mean(self, exponents: Exponents) -> Exact:
        base = measure_of(self._base)
        return self._map.mean(exponents, base.mean, base.marginals)

    def _require_decomposable(self) -> None:
        raise InputError(f"{self} is not symmetric; make a rule for {self._base} and map that")


def image(measure: Measure, under: AffineMap) -> Measure:
    """Of a measure that may itself be an image."""
    whole = under.after(measure.map) if measure.map else under
    base = measure.base.functional
    return measure_of(Mapped(len(whole.shift), base, whole.matrix.rows, tuple(whole.shift)))


def _unpickle(base: Functional, rows: list[list[Expr]]) -> Mapped:
    *matrix, shift = (tuple(map(from_sympy, row)) for row in rows)
    return Mapped(len(shift), base, tuple(matrix), shift)
