"""Turn what a user gives for one variable into a `Marginal`."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Sequence

import sympy

from symcub.errors import InputError, MomentError, brief
from symcub.exact.balls import RealBall
from symcub.exact.kinds.atom import is_random
from symcub.exact.number import ONE, Exact, Expr, is_symbolic, sign
from symcub.exact.reading.reader import NumberReader, as_list
from symcub.exact.writing.text import short_text
from symcub.marginals.interval import Interval
from symcub.marginals.marginal import Marginal, OneVariable, ends_of, marginal_behind
from symcub.marginals.moment_lists import read_moments
from symcub.marginals.rounded_moments import CentralMoments, check_rounding

_CHECKED_MOMENTS = 12  # Tested against the support. A rule of degree 3 uses four.


def read_marginal(marginal: object, support: object = None) -> Marginal:
    """From a list of moments, `sympy.stats`, `scipy.stats`, or a functional of one variable."""
    if isinstance(marginal, OneVariable):
        marginal = marginal_behind(marginal)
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


def substituted_marginal(marginal: Marginal, put: Callable[[Expr], Expr]) -> Marginal:
    """Return the marginal with `put` applied to whatever holds symbols, read and checked again."""
    if not any(map(is_symbolic, marginal.moments)):
        return marginal
    ends = ends_of(marginal.support)
    if ends is not None:
        ends = [None if end is None else put(end) for end in ends]
    return read_marginal(marginal.definition(put), ends)
