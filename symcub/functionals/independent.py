"""Independent variables, each with its own distribution."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import prod

from symcub import limits
from symcub.errors import InputError, MomentError, brief
from symcub.exact.number import ONE, Exact, sign
from symcub.exact.read import as_list
from symcub.exact.text import short_text
from symcub.functionals.base import Functional, Measure
from symcub.functionals.marginal import Marginal, read_marginal
from symcub.functionals.measures import Gaussian
from symcub.functionals.moments import Exponents
from symcub.functionals.regions import Cube
from symcub.functionals.support import Box
from symcub.progress import track

_NAMED = 120  # Characters of its marginals that a name lists.


@dataclass(frozen=True, repr=False, init=False)
class Independent(Functional):
    """Independent variables, one for each of `marginals`.

    A marginal is a `sympy.stats` variable, a frozen `scipy.stats` distribution, a `Density`, or
    the moments m0, m1, m2, m3, ... of one variable. `Iid(1, moments, support)` gives those a
    support.

    >>> from sympy import stats
    >>> Independent([stats.Normal("a", 1, 2), [1, 1, 2, 6]]).moment((2, 3))
    30
    """

    _factors: tuple[Marginal, ...]

    def __init__(self, marginals: Iterable[object]) -> None:
        given = as_list(marginals, "the marginals")
        if not given:
            raise InputError("the list of marginals is empty; give one for each variable")
        limits.DIMENSION.check(len(given))
        super().__init__(len(given))
        read: dict[int, Marginal] = {}  # An object that is repeated is read once.
        for i, item in enumerate(track(given, "reading the marginals"), 1):
            if id(item) not in read:
                with _of_marginal(i):
                    read[id(item)] = _read(item)
        object.__setattr__(self, "_factors", tuple(read[id(item)] for item in given))

    def __repr__(self) -> str:
        names = ", ".join(map(str, self._factors))
        return f"Independent({names if len(names) <= _NAMED else f'{self.n} variables'})"

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return Independent, (self._factors,)

    def _with(self, n: object, *arguments: object) -> Functional:
        return Independent(arguments)

    def _arguments(self) -> tuple[Marginal, ...]:
        return self._factors

    def _marginals(self) -> tuple[Marginal, ...]:
        return self._factors

    def _support(self) -> Box | None:
        sides = [marginal.support for marginal in self._factors if marginal.support]
        return Box(tuple(sides)) if len(sides) == self.n else None

    def _mass(self) -> Exact:
        return prod((marginal.moment(0) for marginal in self._factors), start=ONE)

    def _mean(self, exponents: Exponents) -> Exact:
        pairs = zip(self._factors, exponents)
        return prod((m.scaled(a) for m, a in pairs if a), start=ONE)


def factors_of(measure: Measure) -> tuple[Marginal, ...]:
    """The marginals of an `Independent` or an `Iid`, and none of any other measure."""
    return (
        (measure.source,) * measure.n if isinstance(measure.source, Marginal) else measure.marginals
    )


def is_product(measure: Measure) -> bool:
    """Whether its variables are independent."""
    return isinstance(measure.functional, Cube | Gaussian) or bool(factors_of(measure))


def _read(given: object) -> Marginal:
    if isinstance(given, numbers.Number | str):
        raise InputError(
            f"{brief(given)} is not a distribution; give a list of them, in which moments are a "
            "list of their own, as in [Normal('a', 0, 1), [1, 1, 2, 6]]"
        )
    marginal = read_marginal(given)
    marginal.moment(3)
    if sign(variance := marginal.central(2)) in (0, -1):
        raise MomentError(
            f"the variance is {short_text(variance)}, but must be positive; leave a constant out "
            "of the variables"
        )
    return marginal


@contextmanager
def _of_marginal(number: int) -> Iterator[None]:
    try:
        yield
    except (InputError, MomentError) as error:
        raise type(error)(f"marginal {number}: {error}") from None
