"""What every functional has in common."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import sympy

from symcub import limits
from symcub.display import Displayed
from symcub.errors import InputError, MomentError, brief
from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import ONE, Exact, Expr, is_symbolic, is_zero, sign
from symcub.exact.read import Reader, as_list
from symcub.exact.text import short_text
from symcub.exact.to_sympy import to_sympy
from symcub.functionals.support import Runs, Support

Exponents = tuple[int, ...]

SEVEN: tuple[Exponents, ...] = ((), (1,), (2,), (1, 1), (3,), (2, 1), (1, 1, 1))


class Means(NamedTuple):
    """The six moments that decide a rule, each divided by the mass: m21 is L(x1²x2)/L(1)."""

    m1: Any
    m2: Any
    m11: Any
    m3: Any
    m21: Any
    m111: Any

    @property
    def d(self) -> Any:
        return self.m2 - self.m11

    @property
    def e(self) -> Any:
        return self.m3 - 3 * self.m21 + 2 * self.m111

    def centred(self) -> Means:
        """The same for x - m1. Floats of these keep their digits, however far off the mean is."""
        m1, m2, m11, m3, m21, m111 = self
        square, cube = m1 * m1, 2 * m1 * m1 * m1
        thirds = m3 - 3 * m1 * m2, m21 - m1 * (m2 + 2 * m11), m111 - 3 * m1 * m11
        return Means(0 * m1, m2 - square, m11 - square, *(third + cube for third in thirds))

    def of_sum(self, n: Any, shift: Any) -> tuple[Any, Any, Any]:
        """The means of l, l² and l³, for l = x1 + … + xn + shift."""
        first = n * self.m1
        second = n * (self.m2 + (n - 1) * self.m11)
        third = n * (self.m3 + (n - 1) * (3 * self.m21 + (n - 2) * self.m111))
        return (
            first + shift,
            second + shift * (2 * first + shift),
            third + shift * (3 * second + shift * (3 * first + shift)),
        )


def shape(exponents: Iterable[int]) -> Exponents:
    """The one name of all monomials that differ by a permutation: (0, 1, 2) is (2, 1)."""
    return tuple(sorted(filter(None, exponents), reverse=True))


def read_exponents(exponents: Any) -> Exponents:
    powers = as_list(exponents, "the exponents of a monomial")
    if any(isinstance(p, bool) or not hasattr(p, "__index__") or p < 0 for p in powers):
        raise InputError(f"exponents must be whole numbers from 0 up, not {brief(exponents)}")
    limits.DEGREE.check(sum(powers))
    return tuple(map(operator.index, powers))


def monomial_text(exponents: Sequence[int]) -> str:
    powers = [(i, p) for i, p in enumerate(exponents, 1) if p]
    return "*".join(f"x{i}" if p == 1 else f"x{i}^{p}" for i, p in powers) or "1"


@dataclass(frozen=True, repr=False)
class Functional(Displayed):
    """An integral L over n variables.

    A subclass gives `_mass`, which is L(1); `_mean`, which is L(x^a)/L(1); and `_support`.
    """

    n: Any

    _support: ClassVar[Support | None] = None
    _is_volume: ClassVar[bool] = False  # Whether an affine map scales it by its determinant.

    def __post_init__(self) -> None:
        if not isinstance(self.n, sympy.Symbol):
            object.__setattr__(self, "n", limits.DIMENSION.count(self.n))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join([str(self.n), *self._arguments()])})"

    def moment(self, exponents: Sequence[int]) -> Expr:
        """The exact value of L(x1^a1·x2^a2·…). Exponents left off the end are 0."""
        powers = read_exponents(exponents)
        if isinstance(self.n, int) and len(powers) > self.n:
            raise InputError(f"{brief(exponents)} has more exponents than {self} has variables")
        return self._shown(self._mass * self._mean_of(powers))

    def _arguments(self) -> list[str]:
        return []

    @cached_property
    def _mass(self) -> Exact:
        return ONE

    def _mean(self, exponents: Exponents) -> Exact:
        """For a shape. Raises MomentError if the moment is unknown or infinite."""
        raise NotImplementedError

    def _mean_of(self, exponents: Exponents) -> Exact:
        return self._mean(shape(exponents))

    @cached_property
    def _means(self) -> Means:
        return Means(*map(self._mean, SEVEN[1:]))

    def _pulled_back(self, points: Sequence[Runs]) -> tuple[Functional, Sequence[Runs]]:
        """The symmetric functional of which this one is an image, and the points there."""
        return self, points

    # A root sheds its square factors only if their signs are known. So inside the library a
    # symbol that must be positive is replaced by a twin that says so.

    def _positive_symbols(self) -> set[Any]:
        return {self.n} if isinstance(self.n, sympy.Symbol) else set()

    @cached_property
    def _twins(self) -> dict[Any, Any]:
        return {s: sympy.Symbol(s.name, positive=True) for s in self._positive_symbols()}

    def _inner(self, expr: Any) -> Expr:
        return (sympy.Integer(expr) if isinstance(expr, int) else expr).xreplace(self._twins)

    def _read(self, value: Any, reader: Reader) -> Exact:
        return reader(self._inner(value) if isinstance(value, sympy.Expr) else value)

    def _outer(self, expr: Expr) -> Expr:
        return expr.xreplace({twin: symbol for symbol, twin in self._twins.items()})

    def _shown(self, x: Exact) -> Expr:
        return self._outer(to_sympy(x)) if is_symbolic(x) else to_sympy(x)

    @cached_property
    def _n(self) -> Exact:
        return from_sympy(self._inner(self.n))

    def _require_measure(self) -> None:
        """Refuse moments up to degree 3 that no positive measure has."""
        m, n = self._means, self._n
        if sign(m.d) in (0, -1):
            name = "the variance" if self.n == 1 else "D = L(x1^2) - L(x1*x2)"
            raise MomentError(
                f"{name} is {short_text(m.d * self._mass)}, but must be positive; check the "
                "second moments, and note that a measure on the diagonal needs gauss_rule"
            )
        variance = m.of_sum(n, -n * m.m1)[1]
        if sign(variance) == -1:
            raise MomentError(
                f"the covariance is not positive: x1 + ... + xn has variance "
                f"{short_text(variance)}; check L(x1), L(x1^2) and L(x1*x2)"
            )
        if is_zero(variance) and not (
            is_zero(m.m3 + (n - 1) * m.m21 - n * m.m1 * m.m2)
            and is_zero(2 * m.m21 + (n - 2) * m.m111 - n * m.m1 * m.m11)
        ):
            raise MomentError(
                "the second moments confine the measure to the hyperplane x1 + ... + xn = "
                f"{short_text(n * m.m1)}, but the third moments do not fit it; check them"
            )


def require_mass(mass: Exact) -> None:
    if sign(mass) in (0, -1):
        raise MomentError(f"the mass L(1) is {short_text(mass)}, but must be positive")


def require_functional(value: Any) -> Functional:
    if not isinstance(value, Functional):
        raise InputError(f"{brief(value)} is not a functional; give one such as Simplex(3)")
    return value


def require_dimension(functional: Any) -> int:
    """The dimension of a functional, which must be a number."""
    if not isinstance(require_functional(functional).n, int):
        raise InputError(f"{functional} has a symbolic dimension; give an integer, or use derive")
    return functional.n
