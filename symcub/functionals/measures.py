"""Probability distributions, and functionals given by their moments."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from math import prod

import sympy
from gmpy2 import double_fac, mpq

from symcub.errors import InputError, MomentError, brief
from symcub.exact.balls import Ball
from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import ONE, ZERO, Exact, Expr, is_zero, sign
from symcub.exact.read import Reader
from symcub.exact.text import expr_text, short_text
from symcub.exact.to_sympy import to_sympy
from symcub.functionals.base import Functional, measure_of
from symcub.functionals.marginal import Marginal, read_marginal, read_moment
from symcub.functionals.moments import (
    SEVEN,
    Exponents,
    Means,
    monomial_text,
    read_exponents,
    require_mass,
    require_measure,
    shape,
)
from symcub.functionals.regions import SIMPLEX, is_even, rising
from symcub.functionals.rounded import check_rounding
from symcub.functionals.support import Support
from symcub.functionals.symbols import Symbols


class Gaussian(Functional):
    """The standard normal distribution: density exp(-|x|²/2)/(2π)^(n/2), mass 1, variance 1.

    This is not the Gauss-Hermite weight exp(-|x|²), which has mass π^(n/2) and variance 1/2.
    """

    def _support(self) -> Support:
        return Support()

    def _mean(self, exponents: Exponents) -> Exact:
        return mpq(prod(double_fac(a - 1) for a in exponents)) if is_even(exponents) else ZERO


@dataclass(frozen=True, repr=False)
class Dirichlet(Functional):
    """The n free coordinates of a Dirichlet distribution with n + 1 parameters `alpha`. Mass 1."""

    alpha: Expr = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        alpha = Reader("alpha")(self.alpha)
        if sign(alpha) in (0, -1):
            raise MomentError(f"alpha is {short_text(alpha)}, but must be positive")
        object.__setattr__(self, "alpha", to_sympy(alpha))

    def _positive(self) -> list[object]:
        return [self.n, self.alpha]

    def _arguments(self) -> tuple[Expr]:
        return (self.alpha,)

    def _labels(self) -> list[str]:
        return [f"alpha={expr_text(self.alpha)}"]

    def _support(self) -> Support:
        return SIMPLEX

    def _mean(self, exponents: Exponents) -> Exact:
        alpha = from_sympy(self._measure.symbols.inner(self.alpha))
        top = prod((rising(alpha, a) for a in exponents), start=ONE)
        return top / rising((self._measure.size + 1) * alpha, sum(exponents))


@dataclass(frozen=True, repr=False, init=False)
class Iid(Functional):
    """n independent variables with one distribution.

    `marginal` is a `sympy.stats` variable, a frozen `scipy.stats` distribution, a `Density`, or
    the moments m0, m1, m2, m3, ... of one variable. `support` is the (lower, upper) of those
    moments, with None for an open end.

    >>> Iid(3, [1, 1, 2, 6], support=(0, None)).moment((2, 1))
    2
    """

    _marginal: Marginal

    def __init__(self, n: int | sympy.Symbol, marginal: object, support: object = None) -> None:
        super().__init__(n)
        object.__setattr__(self, "_marginal", read_marginal(marginal, support))
        self._check()

    def _check(self) -> None:
        _require_measure(self)

    def _arguments(self) -> tuple[Marginal]:
        return (self._marginal,)

    def _labels(self) -> list[str]:
        return [str(self._marginal)]

    def _source(self) -> Marginal:
        return self._marginal

    def _support(self) -> Support | None:
        return self._marginal.support

    def _mass(self) -> Exact:
        mass = self._marginal.moment(0)
        if isinstance(self.n, int):
            return mass**self.n
        return from_sympy(to_sympy(mass) ** self._measure.symbols.inner(self.n))

    def _mean(self, exponents: Exponents) -> Exact:
        return prod(map(self._marginal.scaled, exponents), start=ONE)


class Line(Iid):
    """The one variable of a Gauss rule. Its moments may be few, or those of a single atom."""

    def __repr__(self) -> str:
        return f"{self._marginal} on the line"

    def _check(self) -> None:
        pass

    def _require_decomposable(self) -> None:
        Iid(1, self._marginal)


@dataclass(frozen=True, repr=False, init=False, eq=False)
class Moments(Functional):
    """A functional given by its moments. The key (2, 1) stands for L(x1²·x2).

    The seven moments up to degree 3 are needed, less those in more than n variables. Higher
    ones let `verify` find the exact degree.
    """

    _table: dict[Exponents, Exact] = field()

    def __init__(self, n: int | sympy.Symbol, mapping: Mapping[Exponents, object]) -> None:
        super().__init__(n)
        if not isinstance(mapping, Mapping):
            raise InputError(
                f"the moments must be a dict like {{(): 1, (1,): 0, ...}}, not {brief(mapping)}"
            )
        table: dict[Exponents, Exact] = {}
        keys: dict[Exponents, Exponents] = {}
        reader, symbols = Reader("a moment", quiet=True), Symbols([self.n])
        for key, given in mapping.items():
            name = shape(read_exponents(key))
            given = symbols.inner(given) if isinstance(given, sympy.Expr) else given
            value = read_moment(given, f"L({monomial_text(name)})", reader)
            keys.setdefault(name, key)
            if not is_zero(table.setdefault(name, value) - value):
                raise MomentError(
                    f"the functional is not symmetric: the keys {keys[name]} and {key} name the "
                    f"same moment, but give {short_text(table[name])} and {short_text(value)}"
                )
        needed = [name for name in SEVEN if not isinstance(self.n, int) or len(name) <= self.n]
        if missing := [name for name in needed if name not in table]:
            raise MomentError(f"moments are missing; add the keys {', '.join(map(str, missing))}")
        object.__setattr__(self, "_table", table)
        require_mass(table[()])
        values = [table[name] for name in needed]
        check_rounding([mapping[keys[name]] for name in needed], values, partial(_means, needed))
        _require_measure(self)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Moments)
            and (self.n, self._table.keys()) == (other.n, other._table.keys())
            and all(is_zero(value - other._table[name]) for name, value in self._table.items())
        )

    def __hash__(self) -> int:
        return hash((self.n, frozenset(self._table)))

    def _arguments(self) -> tuple[dict[Exponents, Expr]]:
        outer = Symbols([self.n]).show
        return ({name: outer(value) for name, value in self._table.items()},)

    def _labels(self) -> list[str]:
        return [f"{len(self._table)} moments"]

    def _source(self) -> Mapping[Exponents, Exact]:
        return self._table

    def _mass(self) -> Exact:
        return self._table[()]

    def _mean(self, exponents: Exponents) -> Exact:
        if exponents in self._table:
            return self._table[exponents] / self._table[()]
        if exponents in SEVEN:  # In more than n variables, so that any value serves.
            return self._mean(exponents[:1]) * self._mean(exponents[1:])
        raise MomentError(f"L({monomial_text(exponents)}) is unknown; add the key {exponents}")


def _require_measure(functional: Functional) -> None:
    measure = measure_of(functional)
    require_measure(measure.means, measure.size, lambda: measure.mass)


def _means(names: list[Exponents], moments: list[Ball]) -> Means[Ball]:
    known = {name: moment / moments[0] for name, moment in zip(names, moments)}
    for name in SEVEN:
        if name not in known:
            known[name] = known[name[:1]] * known[name[1:]]
    return Means(*(known[name] for name in SEVEN[1:]))
