"""A derivation: its recipe, and each level's numbers where those are short."""

from __future__ import annotations

from collections.abc import Iterator

import sympy

from symcub.decomposition.axis_derivation import AxisDerivation, AxisLevel, shown_axes
from symcub.decomposition.axis_recipe import AxisRecipe
from symcub.decomposition.derivation import Derivation, Level
from symcub.decomposition.recipe import SymmetricRecipe
from symcub.decomposition.steps import derivation_of
from symcub.exact.enclosed import Enclosed
from symcub.exact.number import Expr
from symcub.functionals.base import measure_of
from symcub.recipes.formulas import PLUS_MINUS
from symcub.typesetting.abbreviate import equations
from symcub.typesetting.blocks import Block, Display, Equation, Style, Title
from symcub.typesetting.recipe_setter import RecipeSetter
from symcub.typesetting.sheet import Row, sheet

_MOST_LEVELS = 6
_SHORT = 45  # Parts in an expression that is worth printing.


def derivation_blocks(derivation: Derivation | AxisDerivation, style: Style) -> Iterator[Block]:
    yield Title("Decomposition.")
    if isinstance(derivation, AxisDerivation):
        yield from _on_axes(derivation, style)
        return
    setter, n = RecipeSetter(style), derivation.functional.n
    yield from setter.blocks(SymmetricRecipe(derivation, setter).items())
    if isinstance(n, int):
        yield from _in_numbers(derivation, range(1, n + 1), setter.style)


def axis_level_blocks(level: AxisLevel, style: Style) -> Iterator[Block]:
    derivation = derivation_of(level)
    assert isinstance(derivation, AxisDerivation)
    yield Title(f"Level {level.k}.")
    yield from _on_axes(derivation, style, level.k)


def _on_axes(derivation: AxisDerivation, style: Style, only: int | None = None) -> Iterator[Block]:
    measure, split = measure_of(derivation.functional), derivation.split
    setter = RecipeSetter(style)
    if isinstance(split, tuple):
        setter.reserve(split)
    recipe = AxisRecipe(measure, setter, shown_axes(derivation), only)
    yield from setter.blocks([recipe.introduction(), *recipe.decomposition(split)])
    yield from _in_numbers(derivation, recipe.variable_numbers, setter.style)


def _in_numbers(
    derivation: Derivation | AxisDerivation, numbers: range, style: Style
) -> Iterator[Block]:
    if len(numbers) <= _MOST_LEVELS or style.layout == "list":
        levels: list[Level | AxisLevel] = [derivation.level(k) for k in numbers]
        if style.layout == "list" or all(map(_is_short, levels)):
            yield f"In numbers, the {'levels are these' if levels[1:] else 'level is this'}."
            rows = [Row(str(x.k), [f"For level {x.k},"], _solution(x, style)) for x in levels]
            yield from sheet("level", rows, style)


def level_blocks(level: Level, style: Style) -> Iterator[Block]:
    style = style.beside([level.k, *level.moments, *level.nodes])
    yield Title(f"Level {level.k if isinstance(level.k, int) else style.inline(level.k)}.")
    derivation = derivation_of(level)
    if isinstance(derivation, Derivation) and style.layout != "list" and not _is_short(level):
        setter = RecipeSetter(style)
        yield from setter.blocks(SymmetricRecipe(derivation, setter, level.k).items())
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


def _solution(level: Level | AxisLevel, style: Style) -> dict[Expr, Expr]:
    weights = _joined(style.name("w"), level.weights, style)
    if isinstance(level, AxisLevel):
        return _joined(style.name("x"), level.coordinates, style) | weights
    moments = {style.name(f"M_{p}"): moment for p, moment in enumerate(level.moments)}
    nodes = _joined(style.name("tau"), level.nodes, style)
    return moments | nodes | weights


def _joined(name: Expr, pair: tuple[Expr, ...], style: Style) -> dict[Expr, Expr]:
    if len(pair) < 2:
        return dict(zip([name], pair))
    first, second = pair
    return {name: (first / 2 + second / 2) + PLUS_MINUS * (first / 2 - second / 2)}


def _is_short(level: Level | AxisLevel) -> bool:
    lifted = level.alpha if isinstance(level, Level) else level.coordinates
    parts = (sympy.preorder_traversal(x) for x in (*level.nodes, *level.weights, *lifted))
    return all(
        i < _SHORT and not isinstance(x, Enclosed) for each in parts for i, x in enumerate(each)
    )
