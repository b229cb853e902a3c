"""How a rule is made, for one whose numbers are too long to read."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy

from symcub.constructions.curve.formulas import choice_of, symmetric_form
from symcub.constructions.trigonometric import is_trigonometric
from symcub.decomposition.axes import Axes
from symcub.decomposition.derivation import Derivation, derive
from symcub.exact.number import Expr
from symcub.functionals.affine import AffineMap
from symcub.functionals.base import Measure
from symcub.functionals.independent import factors_of
from symcub.rules.scheme import Scheme
from symcub.typesetting.abbreviate import equations
from symcub.typesetting.axis_recipe import AxisRecipe
from symcub.typesetting.blocks import Block, Style, Title
from symcub.typesetting.curve_recipe import CurveRecipe
from symcub.typesetting.options import is_long
from symcub.typesetting.recipe import Recipe
from symcub.typesetting.sheet import Row, sheet
from symcub.typesetting.tidy import Written
from symcub.typesetting.wave_recipe import wave_recipe

_FEW_NODES = 7


def has_recipe(scheme: Scheme) -> bool:
    """A level of one node, which a recipe does not cover, leaves a decomposition short of 2n."""
    if scheme.construction == "gauss":
        return {"alpha", "beta"} <= scheme.parameters.keys() and not scheme.measure.map
    base, numbers = scheme.measure.base, scheme.parameters
    if scheme.construction == "curve":
        return choice_of(scheme) is not None
    if scheme.construction == "trigonometric":
        return is_trigonometric(scheme)
    if scheme.construction == "product":
        return bool(factors_of(base))
    if scheme.construction == "axis frame":
        return bool(base.marginals) and all(len(numbers.get(x, ())) == base.n for x in ("f", "xi"))
    return len(numbers.get("split", ())) == base.n and len(scheme) >= 2 * base.n


def reads_as_recipe(scheme: Scheme) -> bool:
    """Unlike variables share no numbers, so even short ones make a long list."""
    sprawls = bool(scheme.measure.base.marginals) and len(scheme) > _FEW_NODES
    sprawls |= scheme.construction in ("curve", "trigonometric") and scheme.measure.n > 3
    return has_recipe(scheme) and (sprawls or is_long(scheme))


def recipe(scheme: Scheme, style: Style) -> Iterator[Block]:
    measure, numbers = scheme.measure.base, scheme.parameters
    if scheme.construction == "gauss":
        yield from _recurrence(
            [list(map(measure.show, numbers[x])) for x in ("alpha", "beta")], style
        )
        return
    if scheme.construction == "trigonometric":
        yield from wave_recipe(measure, style)
    elif curve := choice_of(scheme):
        yield from CurveRecipe(symmetric_form(measure) or measure, *curve, style).blocks()
    elif measure.symmetric and "split" in numbers:
        derivation = derive(measure.functional, numbers["split"])
        assert isinstance(derivation, Derivation)
        yield from Recipe(derivation, style).blocks(introduced=not scheme.measure.map)
    else:
        yield from _on_axes(scheme, style)
    if under := scheme.measure.map:
        yield from _map(under, measure, "X" if scheme.construction == "curve" else "y", style)


def _on_axes(scheme: Scheme, style: Style) -> Iterator[Block]:
    measure, numbers = scheme.measure.base, scheme.parameters
    split = tuple(map(measure.show, numbers.get("split", ())))
    recipe = AxisRecipe(measure, Axes.of(measure), style, split)
    yield from [recipe.introduction()] * bool(scheme.measure.map)
    if scheme.construction == "axis frame":
        yield from recipe.frame(numbers["f"], numbers["xi"])
    else:
        yield from recipe.decomposition(split) if split else recipe.product()


def _recurrence(columns: Sequence[Sequence[Expr]], style: Style) -> Iterator[Block]:
    style = style.beside(x for column in columns for x in column)
    p, alpha, beta = map(sympy.IndexedBase, ("p", "alpha", "beta"))
    x, k, m = style.name("x"), style.name("k"), len(columns[0])
    step = Written(sympy.Mul(Written(x, -alpha[k]), p[k], evaluate=False), -beta[k] * p[k - 1])
    yield (
        f"The nodes are the roots of {style.inline(p[m])}, where {style.inline(p[-1], 0)}, "
        f"{style.inline(p[0], 1)} and {style.inline(p[k + 1], step)}."
    )
    norm = f"{style.formula(beta[0])} {style.notation.dots} {style.formula(beta[k])}"
    term = style.notation.math(f"{style.formula(p[k] ** 2)}/({norm})")
    terms = style.notation.math(f"{style.formula(k)} < {m}")
    yield f"The reciprocal of a node's weight is the sum of {term} there, over {terms}."
    rows = [
        Row(str(i), [Title(), f"For {style.inline(k, i)},"], {alpha[k]: a, beta[k]: b})
        for i, (a, b) in enumerate(zip(*columns))
    ]
    yield from sheet(style.inline(k), rows, style, slanted=True)


def _map(under: AffineMap, measure: Measure, name: str, style: Style) -> Iterator[Block]:
    x, y, show = sympy.IndexedBase("x"), sympy.IndexedBase(name), measure.show
    formulas = [
        (y[i], Written(*filter(None, [*(show(a) * x[j] for j, a in enumerate(row, 1)), show(b)])))
        for i, (row, b) in enumerate(zip(under.matrix.rows, under.shift), 1)
    ]
    yield f"Last, each node {style.notation.math('x')} moves to {style.notation.math(name)}, where"
    yield from equations(formulas, style)
    if measure.is_volume and under.volume != 1:
        yield f"The weights are multiplied by {style.inline(show(under.volume))}."
