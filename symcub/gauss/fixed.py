"""The fixed nodes of Radau's and Lobatto's rules."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from contextlib import suppress

import sympy

from symcub.errors import InputError, MomentError, brief
from symcub.exact.number import Exact, is_symbolic, is_zero, sign
from symcub.exact.reading.reader import NumberReader, as_list
from symcub.exact.writing.text import short_text
from symcub.marginals.recurrence import Recurrence
from symcub.rules.scheme import plural


def read_fixed(fixed: object) -> list[Exact]:
    """From a list, or one number."""
    if isinstance(fixed, numbers.Number | str | sympy.Expr):
        fixed = [fixed]
    nodes = (
        [] if fixed is None else list(map(NumberReader("a fixed node"), as_list(fixed, "fixed")))
    )
    if any(map(is_symbolic, nodes)):
        raise InputError(f"the fixed nodes {brief(fixed)} hold a symbol; give numbers")
    return nodes


def require_room(nodes: int, fixed: Sequence[Exact]) -> None:
    if len(fixed) > 2:
        raise InputError(f"{len(fixed)} nodes are fixed; fix one, as Radau, or two, as Lobatto")
    if len(fixed) > nodes:
        raise InputError(f"nodes is {nodes}, but counts the {len(fixed)} fixed ones too; raise it")
    if len(fixed) == 2 and is_zero(fixed[0] - fixed[1]):
        raise InputError(f"{short_text(fixed[0])} is fixed twice; give it once")


def exactly_through(found: Recurrence[Exact], fixed: Sequence[Exact], m: int) -> Recurrence[Exact]:
    """The recurrence of m steps, from that of 2m - f moments."""
    if not fixed:
        return found
    with suppress(ZeroDivisionError):
        if len(found.alpha) + len(found.beta) + len(fixed) == 2 * m:
            whole = found.through(fixed)
            if sign(whole.beta[-1]) not in (0, -1):
                return whole
    raise no_rule_through(fixed, m)


def no_rule_through(fixed: Sequence[Exact], nodes: int) -> MomentError:
    return MomentError(
        f"no rule of {plural(nodes, 'node')} with positive weights has degree "
        f"{2 * nodes - 1 - len(fixed)} and a node at {' and '.join(map(short_text, fixed))}; fix "
        "an end of the support, or change the number of nodes"
    )
