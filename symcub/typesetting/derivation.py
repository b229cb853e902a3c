"""A derivation: its recipe, and each level's numbers where those are short."""

from __future__ import annotations

from collections.abc import Iterator

import sympy

from symcub.decomposition.derivation import Derivation, Level
from symcub.decomposition.steps import derivation_of
from symcub.exact.number import Expr
from symcub.typesetting.abbreviate import equations
from symcub.typesetting.blocks import Block, Display, Equation, Style, Title
from symcub.typesetting.recipe import Recipe
from symcub.typesetting.sheet import Row, sheet
from symcub.typesetting.tidy import PLUS_MINUS

_MOST_LEVELS = 6
_SHORT = 45  # Parts in an expression that is worth printing.


def derivation_blocks(derivation: Derivation, style: Style) -> Iterator[Block]:
    recipe, n = Recipe(derivation, style), derivation.functional.n
    yield Title("Decomposition.")
    yield from recipe.blocks()
    if isinstance(n, int) and (n <= _MOST_LEVELS or style.layout == "list"):
        levels = [derivation.level(k) for k in range(1, n + 1)]
        if style.layout == "list" or all(map(_is_short, levels)):
            yield "In numbers, the levels are these."
            rows = [
                Row(str(x.k), [f"For level {x.k},"], _solution(x, recipe.style)) for x in levels
            ]
            yield from sheet("level", rows, recipe.style)


def level_blocks(level: Level, style: Style) -> Iterator[Block]:
    style = style.beside([level.k, *level.moments, *level.nodes])
    yield Title(f"Level {level.k if isinstance(level.k, int) else style.inline(level.k)}.")
    derivation = derivation_of(level)
    if derivation and style.layout != "list" and not _is_short(level):
        yield from Recipe(derivation, style).blocks(only=level.k)
        return
    alpha, beta = style.name("alpha"), style.name("beta")
    gamma = level.gamma if style.size(level.gamma) < 6 else style.name("gamma")
    formulas = list(_solution(level, style).items())
    yield "Its moments, and the nodes and weights of their Gauss rule, are"
    yield from equations(formulas, style)
    point = style.point(zip((alpha, beta, gamma), level.counts))
    yield from ("These nodes lift to", Display([Equation("P", point)], ","), "with")
    lifted = _joined(alpha, level.alpha, style) | _joined(beta, level.beta, style)
    lifted |= {gamma: level.gamma} if gamma != level.gamma and level.counts[2] != 0 else {}
    yield from equations(list(lifted.items()), style)


def _solution(level: Level, style: Style) -> dict[Expr, Expr]:
    moments = {style.name(f"M_{p}"): moment for p, moment in enumerate(level.moments)}
    nodes = _joined(style.name("tau"), level.nodes, style)
    return moments | nodes | _joined(style.name("w"), level.weights, style)


def _joined(name: Expr, pair: tuple[Expr, ...], style: Style) -> dict[Expr, Expr]:
    if len(pair) < 2:
        return dict(zip([name], pair))
    first, second = pair
    return {name: (first / 2 + second / 2) + PLUS_MINUS * (first / 2 - second / 2)}


def _is_short(level: Level) -> bool:
    parts = (sympy.preorder_traversal(x) for x in (*level.nodes, *level.weights, *level.alpha))
    return all(all(i < _SHORT for i, _ in enumerate(each)) for each in parts)
