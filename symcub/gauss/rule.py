"""Gauss rules of any order, from exact moments."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np

from symcub import limits
from symcub.errors import InputError, MomentError
from symcub.exact.algebraic import Algebraic
from symcub.exact.dense import Dense
from symcub.exact.number import ONE, ZERO, Exact, is_symbolic, is_zero, sign
from symcub.exact.read import as_list
from symcub.exact.roots import RealRoots
from symcub.exact.rounding import to_float
from symcub.exact.text import short_text
from symcub.functionals.marginal import Marginal, read_moments
from symcub.functionals.measures import Line
from symcub.gauss.two_point import two_point
from symcub.progress import track
from symcub.rules.rule import Rule


def gauss_rule(moments: Sequence[Any]) -> Rule:
    """The m-node Gauss rule of the 2m moments ∫x^k, k = 0, 1, ..., with its nodes ascending.

    Its weights are positive and its degree is 2m - 1. A measure of fewer than m atoms gives those
    atoms. `parameters` holds the "alpha" and "beta" of p_(k+1) = (x - α_k)·p_k - β_k·p_(k-1),
    where β_0 is the mass.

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
    alpha, beta = _recurrence(values)
    if len(alpha) <= 2:
        first = [value / values[0] for value in values[:4]]
        nodes = [(alpha[0], ONE)] if len(alpha) == 1 else (two_point(first) or [])[::-1]
    elif any(map(is_symbolic, values)):
        raise InputError("moments with symbols give at most two nodes; substitute numbers")
    else:
        nodes = _algebraic_nodes(alpha, beta)
    points, shares = [[(x, 1)] for x, _ in nodes], [share for _, share in nodes]
    line = Line(1, Marginal(values, None))
    return Rule._of(line, points, shares, "gauss", {"alpha": alpha, "beta": beta})


def _recurrence(moments: list[Exact]) -> tuple[list[Exact], list[Exact]]:
    """Chebyshev's algorithm. It is ill-conditioned, which exact arithmetic does not mind."""
    alpha, beta = [moments[1] / moments[0]], [moments[0]]
    before, row = [ZERO] * (len(moments) + 2), moments  # row[i] is L(p_k·x^(k+i)).
    for k in track(range(1, len(moments) // 2), "finding the recurrence"):
        a, b = alpha[-1], beta[-1]
        new = [row[i + 2] - a * row[i + 1] - b * before[i + 2] for i in range(len(row) - 2)]
        known = sign(new[0])
        if known == 0 and all(map(is_zero, new)):
            break
        if known in (0, -1):
            value = new[0] * prod(b ** (k - i) for i, b in enumerate(beta))
            why = (
                "negative"
                if known
                else f"so the measure has {k} atoms, which the later moments deny"
            )
            raise MomentError(
                f"no positive measure has these moments: the Hankel determinant of order {k + 1}, "
                f"in m0 to m{2 * k}, is {short_text(value)}, {why}; check them, and give "
                "fractions in place of rounded decimals"
            )
        alpha.append(new[1] / new[0] - row[1] / row[0])
        beta.append(new[0] / row[0])
        before, row = row, new
    return alpha, beta


def _algebraic_nodes(alpha: list[Exact], beta: list[Exact]) -> list[tuple[Exact, Exact]]:
    """The roots θ of p_m, with the shares q(θ)/p_m'(θ); q is the polynomial of the second kind."""
    polynomial, second_kind = _orthogonal(alpha, beta), _orthogonal(alpha[1:], beta[1:])
    roots = RealRoots(polynomial, _guesses(alpha, beta))
    return [
        (Algebraic(roots, i), Algebraic(roots, i, second_kind, polynomial.derivative))
        for i in range(len(alpha))
    ]


def _orthogonal(alpha: list[Exact], beta: list[Exact]) -> Dense:
    before: list[Exact] = []
    now = [ONE]
    for a, b in zip(alpha, beta):
        columns = zip([ZERO, *now], [*now, ZERO], [*before, ZERO, ZERO])
        before, now = now, [x - a * y - b * z for x, y, z in columns]
    return Dense(now)


def _guesses(alpha: list[Exact], beta: list[Exact]) -> list[float]:
    """The eigenvalues of the Jacobi matrix, if it fits in float64."""
    try:
        diagonal, below = list(map(to_float, alpha)), list(map(to_float, beta[1:]))
    except OverflowError:
        return []
    return np.linalg.eigvalsh(np.diag(diagonal) + np.diag(np.sqrt(below), -1)).tolist()
