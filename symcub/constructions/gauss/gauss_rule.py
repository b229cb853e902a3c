"""The public function for Gauss, Radau and Lobatto rules.

This file reads what a user gives into a `Measure`, the library's form of an integral, here in one
variable. `gauss_scheme` then finds the exact nodes and weights.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import sympy

from symcub import limits
from symcub.constructions.gauss.construction import BUDGET_FOR_A_LIST, gauss_scheme
from symcub.errors import InputError, MomentError, brief
from symcub.exact.kinds.atom import is_random
from symcub.exact.number import Exact
from symcub.exact.reading.reader import as_list
from symcub.exact.reading.rounded_input import rounding_of
from symcub.functionals.distributions.line import Line
from symcub.functionals.functional import Functional, measure_of
from symcub.functionals.measure import Measure
from symcub.gauss.fixed import read_fixed
from symcub.marginals.marginal import Marginal
from symcub.marginals.moment_lists import read_moments
from symcub.marginals.reading import read_marginal
from symcub.rule import Rule, rule_of
from symcub.rules.scheme import Scheme


def gauss_rule(moments: object, nodes: int | None = None, *, fixed: object = ()) -> Rule:
    """Return the Gauss rule of m nodes, in ascending order, which has the degree 2m - 1.

    Its weights are positive. A measure on fewer than m points gives those points. The rule's
    `parameters` hold the "alpha" and "beta" of the recurrence of the orthogonal polynomials,
    p_(k+1) = (x - α_k)·p_k - β_k·p_(k-1), where β_0 is the mass. Numbers whose closed forms would
    be very long are enclosed: they print as decimals, and have any number of digits.

    Args:
        moments: The list of ∫x^k from k = 0, of which 2m give m nodes; or a `Density`, a
            `sympy.stats` variable, a frozen `scipy.stats` distribution, or a functional of one
            variable. Rounded moments get a warning of how much of the rule they determine.
        nodes: The number m. For a list of moments it is by default as many as they allow.
        fixed: One node that the rule must have, for Radau's rule, or two, for Lobatto's. They
            count among the m, and each costs a degree.

    Raises:
        InputError: An argument is unusable, or past a limit.
        MomentError: Moments are missing or belong to no positive measure, or no rule with
            positive weights has the fixed nodes.

    >>> gauss_rule([1, 1, 2, 6]).nodes
    ((2 - sqrt(2),), (sqrt(2) + 2,))
    >>> from symcub import Cube
    >>> gauss_rule(Cube(1), nodes=3, fixed=[-1, 1]).weights
    (1/3, 4/3, 1/3)
    """
    fixed_nodes = read_fixed(fixed)
    count = None if nodes is None else limits.GAUSS_NODES.count(nodes)
    if _is_function(moments):
        raise InputError(
            f"{brief(moments)} is a function, not a measure; give it with its interval, as in "
            "Density(exp(-x**3), (x, 0, oo))"
        )
    if isinstance(moments, Iterable) or hasattr(moments, "__getitem__"):
        return rule_of(_of_list(as_list(moments, "the moments"), count, fixed_nodes))
    measure = _measure_on_the_line(moments)
    if count is None:
        raise InputError(f"{measure} has rules of any size; give one, as in nodes=5")
    return rule_of(gauss_scheme(measure, count, fixed_nodes))


def _of_list(moments: Sequence[object], count: int | None, fixed: Sequence[Exact]) -> Scheme:
    count = _node_count(len(moments), count, len(fixed))
    measure = measure_of(Line(1, Marginal(read_moments(moments), None)))
    rounding = rounding_of(moments[: 2 * count - len(fixed)])
    return gauss_scheme(measure, count, fixed, rounding, BUDGET_FOR_A_LIST)


def _node_count(moments: int, wanted: int | None, fixed: int) -> int:
    """Return the number of nodes, once it is known that there are enough moments for them."""
    needed = f"2m - {fixed}" if fixed else "2m"
    shortage = f"nodes need {needed} moments, counted from the mass, but {moments} were given"
    if wanted is None:
        count, odd = divmod(moments + fixed, 2)
        limits.GAUSS_NODES.check(count)
        if odd:
            raise MomentError(f"m {shortage}; add the next one or drop the last")
        return count
    if moments + fixed < 2 * wanted:
        raise MomentError(f"m = {wanted} {shortage}; give more, or lower nodes")
    return wanted


def _is_function(given: object) -> bool:
    """Whether a user gave a weight function, where a measure is needed."""
    if isinstance(given, sympy.Expr) and not given.is_Matrix:
        return bool(given.free_symbols) and not any(map(is_random, given.free_symbols))
    return getattr(given, "__name__", "") == "<lambda>"


def _measure_on_the_line(given: object) -> Measure:
    """Return the measure of a functional of one variable, or of one variable's distribution."""
    if isinstance(given, Functional) and given.n == 1:
        measure = measure_of(given)
        if not (measure.map or measure.has_unlike_variables):
            return measure
    return measure_of(Line(1, read_marginal(given)))
