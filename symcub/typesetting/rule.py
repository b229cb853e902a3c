"""A rule, or some of its numbers, in whichever form suits."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

import sympy

from symcub.exact.algebraic import Algebraic
from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import Exact, Expr
from symcub.exact.text import expr_text
from symcub.functionals.support import coordinates
from symcub.rules.results import Evaluated, Numbers
from symcub.rules.rule import Rule, scheme_of
from symcub.typesetting.blocks import GAP, Block, Style, Title, with_gap
from symcub.typesetting.decimal_rule import ON_SCREEN, decimal_rule
from symcub.typesetting.exact_rule import exact_rule
from symcub.typesetting.options import Decimals, is_long
from symcub.typesetting.rule_recipe import has_recipe, prefers_recipe
from symcub.typesetting.sheet import Row, sheet
from symcub.typesetting.words import heading

_GLANCE, _ENCLOSED = Decimals(10, False), Decimals(15, False)
_EXACT_COORDINATES = 400  # In a rule that a glance takes in its exact form.
_SHORT = 60  # Characters in such a number, shown apart from its rule.


def rule_blocks(
    rule: Rule, style: Style, decimals: Decimals | None, normalize: bool, headed: bool
) -> Iterator[Block]:
    scheme = scheme_of(rule)
    if headed:
        yield from heading(scheme, style)
        says_so_itself = not (decimals or style.layout) and prefers_recipe(scheme)
        yield from ["The weights are divided by $L(1)$."] * (normalize and not says_so_itself)
    if not (decimals or scheme.written_out or scheme.symbolic):
        decimals = _ENCLOSED
    if decimals:
        yield from decimal_rule(scheme.rows, *decimals.of(scheme, normalize), style)
    else:
        yield from exact_rule(scheme, style, normalize, _as_written(rule))


def _as_written(rule: Rule) -> Callable[[Exact], Expr]:
    """A user's cos(π/7) is shown as that, and not as a root."""
    scheme, written = scheme_of(rule), dict[Exact, Expr]()
    if scheme.construction == "given" and any(isinstance(x, Algebraic) for x in scheme.values):
        for row, node in zip(scheme.rows, rule.nodes):
            written |= {scheme.values[i]: x for i, x in zip(coordinates(row), node)}
    return lambda x: written[x] if x in written else scheme.measure.show(x)


def rule_at_a_glance(rule: Rule, style: Style) -> Iterator[Block]:
    """Exact if that is short, and otherwise a few rounded rows."""
    scheme = scheme_of(rule)
    few = len(scheme) * scheme.measure.n <= _EXACT_COORDINATES
    small = few and scheme.written_out and not (is_long(scheme) or prefers_recipe(scheme))
    if small or (scheme.symbolic and has_recipe(scheme)):
        yield from rule_blocks(rule, style, None, False, True)
    elif scheme.symbolic:
        yield from heading(scheme, style)
        yield "Its formulas are long; latex(rule) has them."
    else:
        yield from rule_blocks(rule, style, _GLANCE, False, True)
        more = "latex(rule) is exact" if scheme.written_out else "evaluate(digits) has any digits"
        yield f"These are rounded; {more}."


def numbers_blocks(subject: Numbers[Expr] | Evaluated, style: Style) -> Iterator[Block]:
    """Nodes, weights or both; exact or evaluated."""
    nodes: Sequence[Sequence[Expr]]
    weights: Sequence[Expr]
    nodes, weights = (subject, ()) if isinstance(subject[0], tuple) else ((), subject)
    if isinstance(subject, Evaluated):
        nodes, weights = subject
    distinct: list[Expr] = list(dict.fromkeys([*(x for node in nodes for x in node), *weights]))
    if not isinstance(distinct[0], sympy.Expr):
        yield from _decimals(nodes, weights, str, style)
    elif (
        not style.abridged or not all(x.is_number for x in distinct) or _are_short(nodes, distinct)
    ):
        yield from _exact(nodes, weights, style)
    else:
        yield from _decimals(nodes, weights, lambda x: _GLANCE.text(from_sympy(x)), style)
        yield "These are rounded; the entries themselves are exact."


def _are_short(nodes: Sequence[Sequence[Expr]], distinct: Sequence[Expr]) -> bool:
    few = not nodes or len(nodes[0]) <= 4
    return few and all(len(expr_text(x)) <= _SHORT and not x.has(sympy.CRootOf) for x in distinct)


def _decimals(
    nodes: Sequence[Sequence[Expr]],
    weights: Sequence[Expr],
    text: Callable[[Expr], str],
    style: Style,
) -> Iterator[Block]:
    places: dict[Expr, int] = {}
    rows = [
        [(places.setdefault(x, len(places)), len(list(run))) for x, run in groupby(node)]
        for node in nodes
    ]
    return decimal_rule(rows, list(map(text, places)), list(map(text, weights)), style)


def _exact(
    nodes: Sequence[Sequence[Expr]], weights: Sequence[Expr], style: Style
) -> Iterator[Block]:
    count, rows = len(nodes or weights), []
    names = [style.name(f"x_{j + 1}") for j in range(len(nodes[0]))] if nodes else [style.name("w")]
    for i in with_gap(count, ON_SCREEN if style.abridged else count, (5, 3)):
        if i is None:
            rows.append(Row(GAP, [Title(), f"${GAP}$"], {}))
        else:
            entries = nodes[i] if nodes else [weights[i]]
            rows.append(Row(str(i + 1), [Title(), f"Node {i + 1}:"], dict(zip(names, entries))))
    return sheet("node", rows, style, {style.name("w"): "weight"})
