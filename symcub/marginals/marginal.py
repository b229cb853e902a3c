"""The distribution of one variable: its moments and its support, however it is given."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

from symcub.errors import InputError, MomentError
from symcub.exact.balls import known_sign
from symcub.exact.kinds.atom import constant_ball
from symcub.exact.kinds.sums import total
from symcub.exact.kinds.unexpanded import compact_mean, unexpanded_product
from symcub.exact.number import Exact, Expr, Number, is_zero, sign
from symcub.exact.parts import enclosed_in
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.writing.text import short_text
from symcub.exact.writing.to_sympy import to_sympy
from symcub.marginals.interval import Interval
from symcub.pickling import stable_name

Ends: TypeAlias = "list[Expr | None] | None"

_CANCELLED_BITS = 200  # Sympy's N gives up on a sum that cancels in about 330.


@stable_name("Marginal")
class Marginal:
    """Moments from m0 on, with the smallest interval that holds the measure, if it is known.

    `name` identifies a distribution that has further moments than those listed.
    """

    def __init__(self, moments: Sequence[Exact], support: Interval | None, name: str = "") -> None:
        self.moments, self.support, self.name = tuple(moments), support, name

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Marginal)
            and (self.name, self.support) == (other.name, other.support)
            and (bool(self.name) or len(self.moments) == len(other.moments))
            and all(is_zero(a - b) for a, b in zip(self.moments, other.moments))
        )

    def __hash__(self) -> int:
        return hash(self.name)

    def __str__(self) -> str:
        return self.name or f"{len(self.moments)} moments"

    def __reduce__(self) -> tuple[object, ...]:
        return _unpickle, (list(map(to_sympy, self.moments)), ends_of(self.support), self.name)

    def definition(self, put: Callable[[Expr], Expr]) -> object:
        return [put(to_sympy(moment)) for moment in self.moments]

    def moment(self, k: int) -> Exact:
        if k >= len(self.moments):
            raise MomentError(
                f"moment {k} is missing: the list has {len(self.moments)}, counted from m0, the "
                "mass; give at least m0, m1, m2 and m3"
            )
        return self.moments[k]

    def scaled(self, k: int) -> Exact:
        """The mean of x^k."""
        known = vars(self).setdefault("_scaled", {})
        if k not in known:
            mean = compact_mean(self.moment, k)
            # A held number is evaluated by balls, where sympy would print wrong digits.
            known[k] = unexpanded_product(mean) if _cancels(mean) else mean
        return known[k]

    @property
    def mean(self) -> Exact:
        return self.scaled(1)

    def central(self, k: int) -> Exact:
        """The mean of (x - mean)^k."""
        known, shift = vars(self).setdefault("_central", {}), -self.mean
        if k not in known:
            terms = (self.scaled(j) * math.comb(k, j) * shift ** (k - j) for j in range(k + 1))
            known[k] = total(terms)
        return known[k]


class OneVariable:
    """A functional, which may stand for a marginal."""

    def _as_marginal(self) -> Marginal:
        raise NotImplementedError


def marginal_behind(functional: OneVariable) -> Marginal:
    """Return the marginal that a functional stands for, or raise InputError if it has none."""
    return functional._as_marginal()


def _cancels(x: Exact) -> bool:
    """Whether a closed form cancels in very many digits, as that of a far tail does."""
    if not isinstance(x, Number) or x.symbolic or enclosed_in(x):
        return False
    try:
        return not known_sign(constant_ball(to_sympy(x), _CANCELLED_BITS))
    except InputError:  # It holds the root of a polynomial, which evaluates itself by balls.
        return False


def ends_of(support: Interval | None) -> Ends:
    """An interval as a pickle holds it."""
    if support is None:
        return None
    return [None if end is None else to_sympy(end) for end in (support.lower, support.upper)]


def support_of(ends: Ends) -> Interval | None:
    if ends is None:
        return None
    lower, upper = (None if end is None else from_sympy(end) for end in ends)
    return Interval(lower, upper)


@stable_name("marginal_of_moments")
def _unpickle(moments: list[Expr], ends: Ends, name: str) -> Marginal:
    return Marginal(list(map(from_sympy, moments)), support_of(ends), name)


def require_mass(mass: Exact) -> None:
    """Raise MomentError unless a mass is positive, as far as symbols let that be known."""
    if sign(mass) in (0, -1):
        raise MomentError(f"the mass L(1) is {short_text(mass)}, but must be positive")
