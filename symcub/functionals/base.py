"""A functional, which users hold, and its measure, with which the library works."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import ClassVar

import sympy

from symcub import limits
from symcub.errors import InputError, brief
from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import ONE, Exact, Expr
from symcub.functionals.affine import AffineMap
from symcub.functionals.marginal import Marginal, OneVariable
from symcub.functionals.moments import SEVEN, Exponents, Means, read_exponents, shape
from symcub.functionals.support import Box, Support
from symcub.functionals.symbols import Symbols
from symcub.hooks import Displayed


@dataclass(frozen=True, repr=False)
class Functional(Displayed, OneVariable):
    """An integral L over n variables.

    A subclass gives `_mass`, `_mean` and `_support`, which others read through its `Measure`.
    """

    n: int | sympy.Symbol

    _is_volume: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if not isinstance(self.n, sympy.Symbol):
            object.__setattr__(self, "n", limits.DIMENSION.count(self.n))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join([str(self.n), *self._labels()])})"

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return type(self), (self.n, *self._arguments())

    def __setstate__(self, state: Mapping[str, object]) -> None:
        """A pickle of release 1.0 holds the fields, and caches too."""
        vars(self).update({field.name: state[field.name] for field in fields(self)})

    def moment(self, exponents: Sequence[int]) -> Expr:
        """The exact value of L(x1^a1·x2^a2·…). Exponents left off the end are 0."""
        powers, measure = read_exponents(exponents), self._measure
        if isinstance(self.n, int) and len(powers) > self.n:
            raise InputError(f"{brief(exponents)} has more exponents than {self} has variables")
        return measure.show(measure.mass * measure.mean_of(powers))

    @cached_property
    def _measure(self) -> Measure:
        return Measure(self)

    def _mass(self) -> Exact:
        """L(1)."""
        return ONE

    def _mean(self, exponents: Exponents) -> Exact:
        """L(x^a)/L(1). The exponents are a shape, if the functional is symmetric."""
        raise NotImplementedError

    def _support(self) -> Support | Box | None:
        return None

    def _source(self) -> Marginal | Mapping[Exponents, Exact] | None:
        """The user's moments, if it is made from any."""
        return None

    def _marginals(self) -> tuple[Marginal, ...]:
        """Those of its variables, if they are independent and may differ."""
        return ()

    def _as_marginal(self) -> Marginal:
        source = self._marginals()[0] if self._marginals() else self._source()
        if self.n != 1 or not isinstance(source, Marginal):
            raise InputError(
                f"{self} is not the distribution of one variable; give a sympy.stats variable, a "
                "frozen scipy.stats distribution, a Density or a list of moments"
            )
        return source

    def _origin(self) -> tuple[Functional, AffineMap] | None:
        """The functional of which this one is an image, and the map."""
        return None

    def _require_decomposable(self) -> None:
        """Raise an error if the seven moments do not describe it, or cannot be decomposed."""

    def _positive(self) -> list[object]:
        """The arguments that must be positive, and may be symbols."""
        return [self.n]

    def _arguments(self) -> tuple[object, ...]:
        """Those after n with which the class makes it again."""
        return ()

    def _with(self, n: int | sympy.Symbol, *arguments: object) -> Functional:
        """One of its kind, from another n and other arguments."""
        return type(self)(n, *arguments)

    def _labels(self) -> list[str]:
        """What its name shows after n."""
        return []


class Measure:
    """All that the library may know of a functional, in exact numbers.

    functional  what a user holds
    n           the dimension, as given; `size` is the same as an exact number
    is_volume   whether an affine map scales it by its determinant
    source      the marginal or the table of moments that it was made from, if any
    marginals   those of an `Independent`, and otherwise none
    map, base   the affine map and the measure of which it is the image; or None and itself
    symmetric   whether a monomial's mean depends only on its shape
    arguments   those after n with which its class makes it again
    symbols     the way between its symbols and a user's; `read` and `show` take it
    """

    def __init__(self, functional: Functional) -> None:
        self.functional, self.n = functional, functional.n
        self.is_volume, self.source = functional._is_volume, functional._source()
        origin = functional._origin()
        self.map: AffineMap | None = None if origin is None else origin[1]
        self.base: Measure = self if origin is None else origin[0]._measure
        self.marginals = functional._marginals()
        self.symmetric = not (self.map or self.marginals)
        self.symbols = Symbols(functional._positive())
        self.read, self.show = self.symbols.read, self.symbols.show

    def __str__(self) -> str:
        return str(self.functional)

    @property
    def arguments(self) -> tuple[object, ...]:
        return self.functional._arguments()

    def remade(self, n: int | sympy.Symbol, *arguments: object) -> Functional:
        return self.functional._with(n, *arguments)

    @cached_property
    def size(self) -> Exact:
        return from_sympy(self.symbols.inner(self.n))

    @cached_property
    def support(self) -> Support | Box | None:
        """None if it is unknown. That of a mapped measure is the image of its base's."""
        return self.functional._support()

    @cached_property
    def mass(self) -> Exact:
        """L(1)."""
        return self.functional._mass()

    @cached_property
    def means(self) -> Means[Exact]:
        """What the decomposition of a symmetric measure needs. An error if there can be none."""
        self.functional._require_decomposable()
        return Means(*map(self.mean, SEVEN[1:]))

    def mean(self, exponents: Exponents) -> Exact:
        """L(x^a)/L(1) for a shape a. MomentError if that is unknown or infinite."""
        return self.functional._mean(exponents)

    def mean_of(self, exponents: Exponents) -> Exact:
        """The same for any exponents, and for any measure."""
        return self.mean(shape(exponents) if self.symmetric else exponents)


def measure_of(functional: object) -> Measure:
    if not isinstance(functional, Functional):
        raise InputError(f"{brief(functional)} is not a functional; give one such as Simplex(3)")
    return functional._measure


def require_dimension(functional: object) -> int:
    """The dimension of a functional, which must be a number."""
    n = measure_of(functional).n
    if not isinstance(n, int):
        raise InputError(f"{functional} has a symbolic dimension; give an integer, or use derive")
    return n
