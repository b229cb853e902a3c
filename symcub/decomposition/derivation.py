"""The derivation, step by step, as sympy formulas."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import sympy

from symcub.decomposition.levels import Levels
from symcub.decomposition.split import choose_split, levels_of, solve_level
from symcub.errors import InputError, SplitError, brief
from symcub.exact.formula import Formula
from symcub.exact.number import ONE, ZERO, Exact, Expr, is_symbolic
from symcub.exact.read import Reader
from symcub.exact.text import expr_text
from symcub.functionals.base import Functional, Measure, measure_of
from symcub.functionals.moments import Means
from symcub.functionals.substitution import Substitution
from symcub.gauss.two_point import pair, quadratic
from symcub.hooks import Displayed
from symcub.limits import is_whole


@dataclass(frozen=True, repr=False)
class Level(Displayed):
    """A one-dimensional moment problem, its Gauss rule, and that rule's points in n dimensions.

    Node i lifts to `alpha[i]`, `beta[i]` and `gamma`, repeated `counts` times. Level 1 has no β.
    """

    k: int | Expr
    moments: tuple[Expr, ...]
    nodes: tuple[Expr, ...]
    weights: tuple[Expr, ...]
    alpha: tuple[Expr, ...]
    beta: tuple[Expr, ...]
    gamma: Expr
    counts: tuple[Expr, ...]
    _derivation: Derivation | None = field(default=None, compare=False)

    def subs(self, values: object, value: object = None) -> Level:
        """The same level of the derivation with values for its symbols, k among them."""
        if self._derivation is None:
            raise InputError("this level has lost its derivation; take it from derive(...) again")
        k = Substitution(values, value)(sympy.S(self.k))
        return self._derivation.subs(values, value).level(k)

    def __repr__(self) -> str:
        return f"<Level {self.k}: moments, nodes, weights, alpha, beta, gamma, counts>"


@dataclass(frozen=True, repr=False)
class Derivation(Displayed):
    """The decomposition of a functional into n levels.

    `split` holds the t's. It is None for the equal split of a symbolic n, and an IndexedBase for
    a general one.
    """

    functional: Functional
    split: tuple[Expr, ...] | sympy.IndexedBase | None
    c_n: Expr
    c: Expr
    gamma: Expr

    def __repr__(self) -> str:
        constants = [f"{name}={expr_text(getattr(self, name))}" for name in ("c_n", "c", "gamma")]
        shown = ": " + ", ".join(constants)
        return f"<Derivation for {self.functional}{shown if len(shown) < 100 else ''}>"

    def level(self, k: int | Expr) -> Level:
        """Level k, from 1. A symbol other than n stands for any level from 2 to n - 1."""
        k, exact, outer = self._level_number(k), self._levels, self._measure.symbols.outer
        numbers = {name: Formula(x) for name, x in vars(exact).items() if name != "means"}
        levels = Levels(means=Means(*map(Formula, exact.means)), **numbers)
        index, mass = Formula(self._exact(k)), Formula(self._measure.mass)
        t, used = map(Formula, self._masses(k))
        moments = levels.moments(index, t / levels.n, 1 - used / levels.n)
        rule = _solve(exact.n, k, moments)
        points = [levels.lift(index, tau) for tau, _ in rule]
        counts = [outer((count + Formula(ZERO)).expr) for _, count in points[0]]
        return Level(
            k,
            moments=tuple(outer((mass * moment).expr) for moment in moments),
            nodes=tuple(outer(tau.expr) for tau, _ in rule),
            weights=tuple(outer((mass * share).expr) for _, share in rule),
            alpha=tuple(outer(point[0][0].expr) for point in points),
            beta=tuple(outer(point[1][0].expr) for point in points if len(point) > 1),
            gamma=self.gamma,
            counts=(*counts, sympy.S.Zero, sympy.S.Zero)[:3],
            _derivation=self,
        )

    def subs(self, values: object, value: object = None) -> Derivation:
        """The derivation with values for its symbols: `subs(n, 5)`, or `subs({n: 5})`.

        The equal split stays equal. A split of numbers is checked as `cubature` checks it.
        """
        put, split = Substitution(values, value), self.split
        functional = put.functional(self._measure)
        n = functional.n
        if isinstance(split, sympy.IndexedBase):
            if not any(name.startswith(f"{split}[") for name in put.values):
                return derive(functional, split)
            if not isinstance(n, int):
                raise InputError(f"{put} needs a number for {n}; give that too")
            split = tuple(split[k] for k in range(1, n + 1))
        if split is None:
            return derive(functional, [1] * n if isinstance(n, int) else None)
        return derive(functional, list(map(put, split)))

    def __reduce__(self) -> tuple[type[Derivation], tuple[object, ...]]:
        return Derivation, tuple(getattr(self, part.name) for part in fields(self))

    def __setstate__(self, state: Mapping[str, object]) -> None:
        """A pickle of release 1.0 holds the fields, and caches too."""
        vars(self).update({part.name: state[part.name] for part in fields(self)})

    @property
    def _measure(self) -> Measure:
        return measure_of(self.functional)

    def _exact(self, value: int | Expr) -> Exact:
        return self._measure.read(value, Reader("the derivation"))

    @cached_property
    def _levels(self) -> Levels[Exact]:
        c_n, c, gamma = map(self._exact, (self.c_n, self.c, self.gamma))
        return replace(levels_of(self._measure), c_n=c_n, c=c, gamma=gamma)

    def _level_number(self, k: object) -> int | Expr:
        n = self.functional.n
        if isinstance(k, sympy.Expr) and k.free_symbols:
            if not ((excess := k - n).is_number and excess > 0):
                return k
        elif is_whole(k) and 1 <= (whole := int(k)) <= (n if isinstance(n, int) else whole):
            return whole
        raise InputError(f"there is no level {brief(k)}; levels count from 1 to {n}")

    def _masses(self, k: int | Expr) -> tuple[Exact, Exact]:
        """t_k, and the sum of the t's before it."""
        if isinstance(self.split, sympy.IndexedBase):
            i = sympy.Symbol("i", integer=True)
            before = sympy.Sum(self.split[i], (i, 1, k - 1))
            return self._exact(self.split[k]), self._exact(
                before.doit() if isinstance(k, int) else before
            )
        if self.split is None or set(self.split) == {1}:
            return ONE, self._exact(k) - 1
        if not isinstance(k, int):
            raise InputError(f"level {k} needs the equal split, or split=sympy.IndexedBase('t')")
        return self._exact(self.split[k - 1]), self._exact(sympy.Add(*self.split[: k - 1]))


def derivation_of(level: Level) -> Derivation | None:
    """None for a level that release 1.0 pickled."""
    return level._derivation


def shown_levels(derivation: Derivation) -> Levels[Exact]:
    """The levels, built on the constants as a user sees them."""
    return derivation._levels


def _solve(n: Exact, k: int | Expr, moments: Sequence[Formula]) -> list[tuple[Formula, Formula]]:
    with suppress(ZeroDivisionError):
        centre, rho = quadratic(moments)
        if rho.closed is None or is_symbolic(rho.closed):
            return pair(moments, centre, rho.sqrt())
    rule = solve_level(n, k, [m.closed for m in moments if m.closed is not None])
    return [(Formula(tau), Formula(share)) for tau, share in rule]


def derive(
    functional: Functional, split: Sequence[object] | sympy.IndexedBase | None = None
) -> Derivation:
    """Decompose a functional, whose dimension and moments may be symbols.

    `split` is as for `cubature`, or `sympy.IndexedBase("t")` for the general t_1, ..., t_n.

    >>> from symcub import Simplex
    >>> derive(Simplex(sympy.Symbol("n"))).c_n
    -(n + 2)/(n + 3)
    """
    measure = measure_of(functional)
    shown, levels = measure.show, levels_of(measure)
    if not isinstance(split, sympy.IndexedBase):
        if isinstance(functional.n, int):
            numbers = choose_split(measure, split)
            if split is not None:
                for k, moments in levels.problems(numbers):
                    if not any(map(is_symbolic, moments)):
                        solve_level(levels.n, k, moments)
            split = tuple(map(shown, numbers))
        elif split is not None:
            raise SplitError(
                f"{brief(split)} cannot split a symbolic n; give sympy.IndexedBase('t'), or None "
                "for the equal split"
            )
    return Derivation(functional, split, shown(levels.c_n), shown(levels.c), shown(levels.gamma))
