"""What all derivations share: a split, levels by their numbers, and values for symbols."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields
from typing import Self, TypeAlias

import sympy

from symcub.decomposition.axes import Axes
from symcub.decomposition.levels import Levels
from symcub.decomposition.split import choose_split, solve_level
from symcub.errors import InputError, SplitError, brief
from symcub.exact.kinds.formula import Formula
from symcub.exact.number import Exact, Expr, is_symbolic
from symcub.exact.reading.reader import NumberReader
from symcub.functionals.functional import Functional, measure_of
from symcub.functionals.measure import Measure
from symcub.functionals.substitution import Substitution
from symcub.gauss.two_point import pair, quadratic
from symcub.hooks import Displayed
from symcub.limits import is_whole

GivenSplit: TypeAlias = "Sequence[object] | sympy.IndexedBase | None"
Split: TypeAlias = "tuple[Expr, ...] | sympy.IndexedBase | None"


@dataclass(frozen=True, repr=False)
class Step(Displayed):
    """A level: a one-dimensional moment problem, and its Gauss rule."""

    k: int | Expr
    moments: tuple[Expr, ...]
    nodes: tuple[Expr, ...]
    weights: tuple[Expr, ...]
    _derivation: Steps | None = field(default=None, compare=False, kw_only=True)

    def subs(self, values: object, value: object = None) -> Step:
        """The same level of the derivation with values for its symbols, k among them."""
        if self._derivation is None:
            raise InputError("this level has lost its derivation; take it from derive(...) again")
        k = Substitution(values, value)(sympy.S(self.k))
        return self._derivation.subs(values, value).level(k)

    def __repr__(self) -> str:
        names = [part.name for part in fields(self)[1:] if part.compare]
        return f"<Level {self.k}: {', '.join(names)}>"


@dataclass(frozen=True, repr=False)
class Steps(Displayed):
    """The decomposition of a functional into n levels.

    `split` holds the t's. It is None for the equal split of a symbolic n, and an IndexedBase for
    a general one.
    """

    functional: Functional
    split: Split

    @classmethod
    def _of(cls, functional: Functional, split: GivenSplit) -> Self:
        raise NotImplementedError

    def level(self, k: int | Expr) -> Step:
        raise NotImplementedError

    def subs(self, values: object, value: object = None) -> Self:
        """The derivation with values for its symbols: `subs(n, 5)`, or `subs({n: 5})`.

        The equal split stays equal. A split of numbers is checked as `cubature` checks it.
        """
        put, split = Substitution(values, value), self.split
        functional = put.functional(self._measure)
        n = functional.n
        if isinstance(split, sympy.IndexedBase):
            if not any(name.startswith(f"{split}[") for name in put.values):
                return self._of(functional, split)
            if not isinstance(n, int):
                raise InputError(f"{put} needs a number for {n}; give that too")
            split = tuple(split[k] for k in range(1, n + 1))
        if split is None:
            return self._of(functional, [1] * n if isinstance(n, int) else None)
        return self._of(functional, list(map(put, split)))

    def __reduce__(self) -> tuple[type[Steps], tuple[object, ...]]:
        return type(self), tuple(getattr(self, part.name) for part in fields(self))

    def __setstate__(self, state: Mapping[str, object]) -> None:
        """A pickle of release 1.0 holds the fields, and caches too."""
        vars(self).update({part.name: state[part.name] for part in fields(self)})

    @property
    def _measure(self) -> Measure:
        return measure_of(self.functional)

    def _exact(self, value: int | Expr) -> Exact:
        return self._measure.read(value, NumberReader("the derivation"))

    def _whole_level(self, k: object) -> int:
        n = self.functional.n
        if is_whole(k) and 1 <= (whole := int(k)) <= (n if isinstance(n, int) else whole):
            return whole
        raise InputError(f"there is no level {brief(k)}; levels count from 1 to {n}")


def derivation_of(level: Step) -> Steps | None:
    """None for a level that release 1.0 pickled."""
    return level._derivation


def shown_split(measure: Measure, levels: Levels[Exact] | Axes, split: GivenSplit) -> Split:
    """A user's split, checked as far as it is numbers, or the default one."""
    if isinstance(split, sympy.IndexedBase):
        return split
    if not isinstance(measure.n, int):
        if split is None:
            return None
        raise SplitError(
            f"{brief(split)} cannot split a symbolic n; give sympy.IndexedBase('t'), or None "
            "for the equal split"
        )
    numbers = choose_split(measure, split)
    for k, moments in levels.problems([] if split is None else numbers):
        if not any(map(is_symbolic, moments)):
            solve_level(levels.n, k, moments)
    return tuple(map(measure.show, numbers))


def solved(n: Exact, k: int | Expr, moments: Sequence[Formula]) -> list[tuple[Formula, Formula]]:
    """A level's nodes τ and shares."""
    with suppress(ZeroDivisionError):
        centre, rho = quadratic(moments)
        if rho.closed is None or is_symbolic(rho.closed):
            return pair(moments, centre, rho.sqrt())
    rule = solve_level(n, k, [m.closed for m in moments if m.closed is not None])
    return [(Formula(tau), Formula(share)) for tau, share in rule]
