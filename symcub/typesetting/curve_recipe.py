"""A rule on a curve as its recipe: the poles, one polynomial, and two formulas."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy
from gmpy2 import mpq
from sympy import S

from symcub.constructions.curve.formulas import Choice, Constants
from symcub.exact.number import ZERO, Exact, Expr
from symcub.functionals.base import Measure
from symcub.typesetting.abbreviate import equations
from symcub.typesetting.blocks import Block, Display, Equation, Style
from symcub.typesetting.quantities import Quantities
from symcub.typesetting.tidy import Verbatim, Written


class CurveRecipe:
    """Multiplied out, the polynomial would have coefficients of 40 digits and more."""

    def __init__(self, measure: Measure, k: Constants[Exact], choice: Choice, style: Style) -> None:
        self._measure, self._k, self._choice, self._style = measure, k, choice, style
        self._t, self._known = style.name("t"), Quantities(measure, style)

    def blocks(self) -> Iterator[Block]:
        k, style, show = self._k, self._style, self._measure.show
        names, values = ("V", "gamma", "p", "u"), (self._measure.mass, k.gamma, k.p, k.w)
        mass, gamma, p, u = map(self._known.define, names, values)
        (_, value), *others = self._known.definitions(names)
        constants = [("V = L(1)", value), *((name, x) for name, x in others if not x.is_Integer)]
        if all(isinstance(x, mpq) for x in (k.b, k.g, k.h_0, k.h_1)):
            b, g = show(k.b), show(k.g)
            constants.append((style.name("h"), show(k.h_1) * self._t + show(k.h_0)))
            yield from ("Let", *equations(constants, style))
        else:
            b, g = map(style.name, "bg")
            yield from self._from_moments(constants, gamma, p, u)
        yield from self._polynomials(b)
        yield from self._formulas(gamma, p, g, u * mass)

    def _from_moments(
        self, constants: Sequence[tuple[Expr | str, Expr]], gamma: Expr, p: Expr, u: Expr
    ) -> Iterator[Block]:
        """b, g and h, from the moments m_k that are left for the two nodes on the diagonal."""
        style, measure, n, t = self._style, self._measure, self._measure.n, self._t
        names = [f"s_{i}" for i in (1, 2, 3)]
        for name, mean in zip(names, measure.means.of_sum(measure.size, ZERO)):
            self._known.define(name, mean)
        yield from ("Let", *equations([*constants, *self._known.definitions(names)], style, ","))
        means, moments, k = sympy.IndexedBase("s"), sympy.IndexedBase("m"), style.name("k")
        power = style.notation.power(f"(x_1 + {style.notation.dots} + x_{n})", "k")
        left = Written(means[k], -n * u * Written(n * gamma, p) ** k)
        yield f"where {style.inline(means[k])} is the mean of {style.notation.math(power)}."
        yield f"With {style.inline(moments[k], left)}, put"
        (d, e, s, b, g, h), sigma = map(style.name, "desbgh"), measure.show(self._k.sigma)
        m0, m1, m2, m3 = (moments[i] for i in range(4))
        parts = [e**2, Written(m1 * m3, -(m2**2)) / d][:: sigma or 1]
        formulas = [
            (d, Written(m0 * m2, -(m1**2))),
            (e, Written(m0 * m3, -m1 * m2) / (2 * d)),
            (s, sympy.sqrt(Written(parts[0], -parts[1])) if sigma else p),
            (b, Written(n * gamma, p, -e) / s),
            (g, _sum(b * Written(e, -n * gamma), sigma * s) / p),
            (h, -(n**3) * u * s * Written(t, b) ** 3 / Written(m0 * s * t, m1, -e * m0)),
        ]
        yield from equations(formulas, style)

    def _polynomials(self, b: Expr) -> Iterator[Block]:
        style, notation, t, show = self._style, self._style.notation, self._t, self._measure.show
        poles, roots = (
            ", ".join(
                [style.inline(Verbatim(name), show(first)), *(style.inline(show(x)) for x in rest)]
            )
            for name, (first, *rest) in zip(("a_i", "r_j"), self._choice)
        )
        yield f"Take the poles {poles} and the roots {roots}. Put"
        a, z = self._gap("a", "i"), style.name("Z")
        slope = Verbatim("P'(a_i)") / (Verbatim("R(a_i)") * a)
        inner = self._over_poles(slope, style.name("U") / z)
        sides = {
            "Z": style.formula(_sum(t**2, show(-self._k.sigma))),
            "A": notation.over("prod", "i") + self._bracket(a),
            "R": notation.over("prod", "j") + self._bracket(self._gap("r", "j")),
            "P": notation.product(["A", "Z"]),
            "y": self._over_poles(1 / a, -self._measure.n * _sum(t, b) / z),
            "q": notation.product(["P", "R", notation.bracket(inner)]),
        }
        yield Display([Equation(left, [right]) for left, right in sides.items()], ",")
        same = " = ".join(map(notation.product, (["R", "U"], ["A", "h"])))
        math = notation.math
        yield f"where {math('U')} is linear and {math(same)} modulo {math('Z')}."
        yield f"Each root {math('t')} of {math('q')} gives"

    def _formulas(self, gamma: Expr, p: Expr, g: Expr, scale: Expr) -> Iterator[Block]:
        style, notation = self._style, self._style.notation
        way = Written(1 / self._gap("a", "i"), -_sum(self._t, g) / style.name("Z"))
        side = -1 if p.could_extract_minus_sign() else 1
        step = notation.product([style.formula(side * p / style.name("y")), self._bracket(way)])
        top = [*[style.formula(scale)] * (scale != 1), *map(notation.power, "yP", "32")]
        weight = -Verbatim(notation.product(top)) / Verbatim("q'")
        sides = {"x_i": _sum(gamma, side * Verbatim(step)), "w": weight}
        yield "a node and its weight,"
        yield Display([Equation(left, [style.formula(x)]) for left, x in sides.items()])

    def _gap(self, name: str, index: str) -> Expr:
        return Written(self._t, -sympy.IndexedBase(name)[self._style.name(index)])

    def _bracket(self, x: Expr) -> str:
        return self._style.notation.bracket(self._style.formula(x))

    def _over_poles(self, term: Expr, rest: Expr) -> str:
        first = Verbatim(self._style.notation.over("sum", "i") + self._style.formula(term))
        return self._style.formula(Written(first, rest))


def _sum(*terms: Expr) -> Expr:
    kept = [S(term) for term in terms if term != 0]
    return Written(*kept) if kept[1:] else kept[0]
