"""The fixed nodes of Radau's and Lobatto's rules: reading them, checking them, and imposing them.

A Gauss rule of m nodes matches 2m *moments*, the integrals of 1, x, x², … Its nodes are the roots
of p_m, where p_(k+1) = (x - α_k)·p_k - β_k·p_(k-1) is a recurrence that the moments determine.

A Radau rule has one node that the user prescribes, and a Lobatto rule has two. They are usually the
ends of the interval. Each costs one degree, so a rule of m nodes of which f are fixed matches 2m -
f moments. Those moments leave the last f coefficients of the recurrence open, and Golub's method
chooses them so that p_m vanishes at the fixed nodes.
"""

from __future__ import annotations

import numbers
from collections.abc import Sequence

import sympy

from symcub.errors import InputError, MomentError, brief
from symcub.exact.number import Exact, is_symbolic, is_zero, sign
from symcub.exact.reading.reader import NumberReader, as_list
from symcub.exact.writing.text import short_text
from symcub.marginals.recurrence import Recurrence
from symcub.rules.scheme import plural


def read_fixed(fixed: object) -> list[Exact]:
    """Return the fixed nodes that a user gave as a list, as one number, or as None."""
    if fixed is None:
        return []
    if isinstance(fixed, numbers.Number | str | sympy.Expr):
        fixed = [fixed]
    nodes = list(map(NumberReader("a fixed node"), as_list(fixed, "fixed")))
    if any(map(is_symbolic, nodes)):
        raise InputError(f"the fixed nodes {brief(fixed)} hold a symbol; give numbers")
    return nodes


def check_fixed_nodes(nodes: int, fixed: Sequence[Exact]) -> None:
    """Raise InputError unless the fixed nodes are distinct, at most two, and at most `nodes`."""
    if len(fixed) > 2:
        raise InputError(f"{len(fixed)} nodes are fixed; fix one, as Radau, or two, as Lobatto")
    if len(fixed) > nodes:
        raise InputError(f"nodes is {nodes}, but counts the {len(fixed)} fixed ones too; raise it")
    if len(fixed) == 2 and is_zero(fixed[0] - fixed[1]):
        raise InputError(f"{short_text(fixed[0])} is fixed twice; give it once")


def with_fixed_nodes(
    recurrence: Recurrence[Exact], fixed: Sequence[Exact], nodes: int
) -> Recurrence[Exact]:
    """Return the recurrence of the rule of m `nodes` that includes the f `fixed` ones.

    The given `recurrence` is that of the 2m - f moments. Raises MomentError if no such rule has
    positive weights.
    """
    if not fixed:
        return recurrence
    if len(recurrence.alpha) + len(recurrence.beta) + len(fixed) != 2 * nodes:
        raise no_rule_through(fixed, nodes)  # The recurrence ended early: there are too few points.
    try:
        completed = recurrence.through(fixed)
    except ZeroDivisionError:
        raise no_rule_through(fixed, nodes) from None
    if sign(completed.beta[-1]) in (0, -1):  # Positive weights need every β > 0.
        raise no_rule_through(fixed, nodes)
    return completed


def no_rule_through(fixed: Sequence[Exact], nodes: int) -> MomentError:
    """Return the error for fixed nodes that no rule with positive weights can have."""
    return MomentError(
        f"no rule of {plural(nodes, 'node')} with positive weights has degree "
        f"{2 * nodes - 1 - len(fixed)} and a node at {' and '.join(map(short_text, fixed))}; fix "
        "an end of the support, or change the number of nodes"
    )
