"""Any degree from 4 up, by a product of Gauss rules. In one variable that is Gauss's rule."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import product

from gmpy2 import mpq

from symcub import limits
from symcub.constructions.construction import Attempt, Construction
from symcub.errors import InputError, MomentError
from symcub.exact.enclosed import Undecided
from symcub.exact.number import Exact, is_symbolic
from symcub.exact.surd import sqrt
from symcub.functionals.base import Measure
from symcub.gauss.product import GaussProduct, factor_moments, shape_of
from symcub.gauss.rule import gauss_rule
from symcub.rules.grid import Factor, joint_share
from symcub.rules.rule import scheme_of
from symcub.rules.scheme import Scheme


def has_product(measure: Measure) -> bool:
    return not measure.map and (measure.n == 1 or shape_of(measure) is not None)


def gauss_product(degree: int) -> Construction:
    m = degree // 2 + 1

    def attempts(measure: Measure) -> list[Attempt]:
        name = f"the product of {m}-point Gauss rules"
        return [Attempt(name, m**measure.n, partial(_rule, measure, m))]

    return Construction(has_product, attempts)


def _rule(measure: Measure, m: int) -> Scheme | None:
    limits.GAUSS_PRODUCT.check(m**measure.n)
    try:
        moments = factor_moments(measure, 2 * m)
    except MomentError as error:
        raise MomentError(
            f"degrees {2 * m - 2} and {2 * m - 1} need each variable's moments up to m{2 * m - 1}, "
            f"but {str(error).partition('; ')[0]}; give those, or ask for a lower degree"
        ) from None
    if any(is_symbolic(x) for factor in moments for x in factor):
        raise InputError(f"{measure} holds symbols; give numbers for a degree above 3")
    if measure.n == 1:
        line = scheme_of(gauss_rule(measure.functional, m))
        return Scheme.of(measure, line.points, line.shares, line.construction, line.parameters)
    short = [factor for factor in map(_three_point, moments) if factor]
    if (shape := shape_of(measure)) == "box" and len(short) == measure.n:
        choices = (zip(*choice) for choice in product(*short))
        nodes = [(point, joint_share(shares)) for point, shares in choices]
    else:
        try:
            nodes = GaussProduct(str(shape), moments).solution()
        except Undecided:  # A variable takes fewer than m values.
            return None
    points = ([(x, 1) for x in point] for point, _ in nodes)
    return Scheme.of(measure, points, [share for _, share in nodes], "gauss product")


def _three_point(moments: Sequence[Exact]) -> Factor | None:
    """The Gauss rule of six rational moments that are even, which is short enough to write out."""
    if len(moments) != 6 or any(moments[1::2]) or not all(isinstance(x, mpq) for x in moments):
        return None
    m0, m2, m4 = moments[::2]
    end, share = sqrt(m4 / m2), m2 * m2 / (2 * m0 * m4)
    return [(-end, share), (mpq(0), 1 - 2 * share), (end, share)]
