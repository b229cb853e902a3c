"""Gauss rules of any order, from exact moments."""

from __future__ import annotations

from collections.abc import Sequence

from symcub import limits
from symcub.errors import InputError, MomentError
from symcub.exact.number import ONE, Exact, is_symbolic
from symcub.exact.read import as_list
from symcub.exact.rounded import rounding_of
from symcub.functionals.base import measure_of
from symcub.functionals.marginal import Marginal, read_moments
from symcub.functionals.measures import Line
from symcub.functionals.rounded import warn_of
from symcub.gauss.recurrence import Recurrence, chebyshev
from symcub.gauss.sensitivity import Sensitivity
from symcub.gauss.two_point import two_point
from symcub.rules.rule import Rule, rule_of
from symcub.rules.scheme import Scheme, plural


def gauss_rule(moments: Sequence[object]) -> Rule:
    """The m-node Gauss rule of the 2m moments ∫x^k, k = 0, 1, ..., with its nodes ascending.

    Its weights are positive and its degree is 2m - 1. A measure of fewer than m atoms gives those
    atoms. `parameters` holds the "alpha" and "beta" of p_(k+1) = (x - α_k)·p_k - β_k·p_(k-1),
    where β_0 is the mass. Rounded moments get a warning of how much they determine.

    >>> gauss_rule([1, 1, 2, 6]).nodes
    ((2 - sqrt(2),), (sqrt(2) + 2,))
    """
    given = as_list(moments, "the moments")
    limits.GAUSS_NODES.check(len(given) // 2)
    if len(given) % 2:
        raise MomentError(
            f"m nodes need 2m moments, counted from the mass, but {len(given)} were given; "
            "add the next one or drop the last"
        )
    values = read_moments(given)
    recurrence, fault = chebyshev(values)
    rounding = None if any(map(is_symbolic, values)) else rounding_of(given)
    sensitivity = rounding and Sensitivity(values, rounding, recurrence)
    if fault:
        cure = "check them, and give fractions in place of rounded decimals"
        if rounding and sensitivity:
            cure = (
                f"they look rounded to {rounding.digits} digits, and then support at most "
                f"{plural(sensitivity.most_nodes(), 'node')}; give exact moments, or more digits"
            )
        raise MomentError(f"no positive measure has these moments: {fault}; {cure}")
    nodes = _nodes(values, recurrence)
    if rounding and sensitivity:
        digits, most = sensitivity.digits(len(nodes)), sensitivity.most_nodes()
        support = plural(most, "node") if most < len(nodes) else "all its nodes"
        warn_of(rounding, digits, f"this {len(nodes)}-node rule", f", and support {support}")
    points, shares = [[(x, 1)] for x, _ in nodes], [share for _, share in nodes]
    line = measure_of(Line(1, Marginal(values, None)))
    return rule_of(Scheme.of(line, points, shares, "gauss", recurrence._asdict()))


def _nodes(moments: Sequence[Exact], recurrence: Recurrence) -> list[tuple[Exact, Exact]]:
    if len(recurrence.alpha) == 1:
        return [(recurrence.alpha[0], ONE)]
    if len(recurrence.alpha) == 2:
        return (two_point([moment / moments[0] for moment in moments[:4]]) or [])[::-1]
    if any(map(is_symbolic, moments)):
        raise InputError("moments with symbols give at most two nodes; substitute numbers")
    return recurrence.nodes()
