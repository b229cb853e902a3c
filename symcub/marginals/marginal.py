"""The distribution of one variable: its moments and its support, however it is given."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import sympy

from symcub.errors import InputError, MomentError, brief
from symcub.exact.balls import RealBall, known_sign
from symcub.exact.kinds.atom import constant_ball, is_random
from symcub.exact.kinds.sums import total
from symcub.exact.kinds.unexpanded import compact_mean, unexpanded_product
from symcub.exact.number import ONE, Exact, Expr, Number, is_symbolic, is_zero, sign
from symcub.exact.parts import enclosed_in
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.reading.reader import NumberReader, as_list
from symcub.exact.writing.text import short_text
from symcub.exact.writing.to_sympy import to_sympy
from symcub.marginals.interval import Interval
from symcub.marginals.rounded_moments import CentralMoments, check_rounding
from symcub.pickling import stable_name

Ends: TypeAlias = "list[Expr | None] | None"

_NOT_FINITE = (sympy.oo, -sympy.oo, sympy.zoo, sympy.nan)
_CANCELLED_BITS = 200  # Sympy's N gives up on a sum that cancels in about 330.
_CHECKED_MOMENTS = 12  # Tested against the support. A rule of degree 3 uses four.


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

    def substituted(self, put: Callable[[Expr], Expr]) -> Marginal:
        """The marginal with `put` applied to whatever holds symbols."""
        if not any(map(is_symbolic, self.moments)):
            return self
        ends = ends_of(self.support)
        ends = ends and [None if end is None else put(end) for end in ends]
        return read_marginal(self._definition(put), ends)

    def _definition(self, put: Callable[[Expr], Expr]) -> object:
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


def read_moment(value: object, name: str, reader: NumberReader) -> Exact:
    if (isinstance(value, sympy.Expr) and value.has(*_NOT_FINITE)) or (
        isinstance(value, float) and not math.isfinite(value)
    ):
        raise MomentError(f"{name} is infinite or undefined; a rule needs finite moments")
    return reader(value)


def read_moments(given: Sequence[object]) -> list[Exact]:
    """Moments whose first is a mass. The caller warns of any rounding."""
    reader = NumberReader("a moment", quiet=True)
    moments = [read_moment(value, f"moment {k}", reader) for k, value in enumerate(given)]
    if not moments:
        raise MomentError("the moments are missing; give m0, m1, ..., where m0 is the mass")
    require_mass(moments[0])
    return moments


def read_marginal(marginal: object, support: object = None) -> Marginal:
    """From a list of moments, `sympy.stats`, `scipy.stats`, or a functional of one variable."""
    if isinstance(marginal, OneVariable):
        marginal = marginal._as_marginal()
    if isinstance(marginal, Marginal):
        if support is None:
            return marginal
        result = copy.copy(marginal)
    elif _is_of_scipy(marginal) and type(marginal).__name__ in ("rv_sample", "rv_histogram"):
        raise InputError("scipy's tables of values cannot be read exactly; give their moments")
    elif callable(marginal) and not isinstance(marginal, sympy.Expr):
        example = "norm(0, 1)" if _is_of_scipy(marginal) else "Exponential('x', 1)"
        raise InputError(
            f"{brief(getattr(marginal, 'name', marginal))} is a family, not a variable; call it, "
            f"as in {example}"
        )
    elif isinstance(marginal, sympy.Expr) or _is_of_scipy(marginal):
        from symcub.marginals.variables.variable import read_variable  # sympy.stats loads slowly.

        result = read_variable(marginal)
    else:
        given = as_list(marginal, "the moments")
        if variables := list(filter(_is_distribution, given)):
            raise InputError(
                f"among the moments, {brief(variables[0])} is a random variable, not a number; for "
                "variables with different distributions, use Independent([...])"
            )
        result = Marginal(read_moments(given), None)
        if len(given) >= 4:
            check_rounding(given[:4], result.moments[:4], _central_moments)
    if support is not None:
        result.support = _read_support(support)
    _require_fit(result.moments[:_CHECKED_MOMENTS], result.support or Interval())
    return result


def _is_distribution(value: object) -> bool:
    """Whether a value stands for a marginal, and not for a number."""
    if isinstance(value, sympy.Expr):
        return any(map(is_random, value.free_symbols))
    return isinstance(value, list | tuple | OneVariable | Marginal) or _is_of_scipy(value)


def _is_of_scipy(value: object) -> bool:
    return str(type(value).__module__).startswith("scipy.stats")  # It is None for a sympy Function.


def require_mass(mass: Exact) -> None:
    """Raise MomentError unless a mass is positive, as far as symbols let that be known."""
    if sign(mass) in (0, -1):
        raise MomentError(f"the mass L(1) is {short_text(mass)}, but must be positive")


def _central_moments(moments: Sequence[RealBall]) -> CentralMoments:
    m1, m2, m3 = (moment / moments[0] for moment in moments[1:])
    variance = m2 - m1 * m1
    return CentralMoments(variance, [(m1, 1), (variance, 2), (m3 - 3 * m1 * m2 + 2 * m1**3, 3)])


def _read_support(support: object) -> Interval:
    ends = support.args[:2] if isinstance(support, sympy.Interval) else as_list(support, "support")
    if len(ends) != 2:
        raise InputError(f"support must be (lower, upper), not {brief(support)}")
    lower, upper = (
        None
        if end is None or end in (side * math.inf, side * sympy.oo)
        else NumberReader("support")(end)
        for side, end in zip((-1, 1), ends)
    )
    if lower is not None and upper is not None and sign(upper - lower) in (0, -1):
        raise InputError(f"the support {brief(support)} is empty; put the lower end first")
    return Interval(lower, upper)


def _require_fit(moments: Sequence[Exact], support: Interval) -> None:
    """L(g·p²) ≥ 0 for every polynomial p, where g is any product of the support's conditions."""

    def times(sequence: Sequence[Exact], end: Exact, side: int) -> list[Exact]:
        return [side * (b - end * a) for a, b in zip(sequence, sequence[1:])]

    conditions = {"": moments}
    for end, side, text in ((support.lower, 1, "x - lower"), (support.upper, -1, "upper - x")):
        if end is not None:
            conditions |= {f"{g}({text})*": times(m, end, side) for g, m in conditions.items()}
    for g, sequence in conditions.items():
        if not _is_semidefinite(sequence):
            where = "do not fit the stated support" if g else "belong to no positive measure"
            raise MomentError(
                f"the moments {', '.join(map(short_text, moments[:4]))}, ... {where}: their "
                f"Hankel matrix makes L({g}p(x)^2) negative for some polynomial p; check them"
            )


def _is_semidefinite(sequence: Sequence[Exact]) -> bool:
    """Whether the Hankel matrix of a sequence is, as far as symbols let that be known."""
    size = (len(sequence) + 1) // 2
    matrix = [list(sequence[i : i + size]) for i in range(size)]
    while matrix:
        (pivot, *edge), *rest = matrix
        known = sign(pivot)
        if known is None:
            break
        if known < 0 or (known == 0 and any(map(sign, edge))):
            return False
        pivot = pivot if known else ONE
        matrix = [[x - row[0] * y / pivot for x, y in zip(row[1:], edge)] for row in rest]
    return True
