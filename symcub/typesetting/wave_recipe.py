"""The trigonometric rule as its formulas."""

from __future__ import annotations

from collections.abc import Iterator

import sympy

from symcub.decomposition.axes import Axes
from symcub.functionals.base import Measure
from symcub.functionals.central import central_moment, means_of
from symcub.typesetting.abbreviate import equations
from symcub.typesetting.axis_recipe import AxisRecipe
from symcub.typesetting.blocks import Block, Display, Equation, Style
from symcub.typesetting.tidy import Verbatim, Written


def wave_recipe(measure: Measure, style: Style) -> Iterator[Block]:
    n, notation = measure.n, style.notation
    x, mu, sigma = map(sympy.IndexedBase, ("x", "mu", "sigma"))
    j, r = map(style.name, "jr")
    places = [2 * r - 1, 2 * r, *[n] * (n % 2)]
    if measure.marginals:
        yield from AxisRecipe(measure, Axes.of(measure), style).variables()
        means, spreads = [mu[i] for i in places], [sigma[i] for i in places]
    else:
        mean, variance = map(measure.show, (means_of(measure)[0], central_moment(measure, (0, 0))))
        named = {style.name("mu"): mean, style.name("sigma") ** 2: variance}
        if not (mean.is_Rational and variance.is_Rational):
            yield from (
                "Each variable has the mean and the variance",
                *equations([*named.items()], style),
            )
            mean, variance = style.name("mu"), None
        means = [mean] * 3
        spreads = [style.name("sigma") if variance is None else sympy.sqrt(variance)] * 3
    angle = style.formula(
        sympy.Mul(Written(2 * r, -sympy.S.One), j, sympy.pi, sympy.Rational(1, n))
    )
    waves = [notation.function(name, [angle]) for name in ("cos", "sin")]
    sizes = [sympy.sqrt(2) * spreads[0], sympy.sqrt(2) * spreads[1], *spreads[2:]]
    formulas = []
    for i, mean, size, wave in zip(places, means, sizes, [*waves, notation.power("(-1)", "j")]):
        term = Verbatim(notation.product([style.formula(size)] * (size != 1) + [wave]))
        formulas.append(
            Equation(style.formula(x[i]), [style.formula(Written(*filter(None, [mean, term])))])
        )
    nodes = notation.math(f"j = 0, {notation.dots}, {2 * n - 1}")
    pairs = notation.math(f"r = 1, {notation.dots}, {n // 2}" if n > 3 else "r = 1")
    yield f"For {nodes} there is a node whose coordinates, for {pairs}, are"
    yield Display(formulas)
    yield "Each has the weight"
    yield from equations([(style.name("w"), measure.show(measure.mass / (2 * n)))], style)
