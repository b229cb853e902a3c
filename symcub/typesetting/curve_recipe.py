"""A rule on a curve as its recipe: the poles, one polynomial, and two formulas."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy
from flint import fmpq_poly
from sympy import S

from symcub.constructions.curve.formulas import Choice, Constants, Curve, with_roots
from symcub.exact.balls import from_flint
from symcub.exact.number import ZERO, Exact, Expr
from symcub.functionals.base import Measure
from symcub.typesetting.abbreviate import equations
from symcub.typesetting.blocks import Block, Display, Equation, Style
from symcub.typesetting.quantities import Quantities
from symcub.typesetting.tidy import Verbatim, Written

_LONGEST = 600  # Characters in a polynomial that is written out.

_product = partial(sympy.Mul, evaluate=False)


class CurveRecipe:
    def __init__(self, measure: Measure, k: Constants[Exact], choice: Choice, style: Style) -> None:
        self._measure, self._k, self._choice, self._style = measure, k, choice, style
        self._t, self._z, self._y, self._p = map(style.name, "tZyP")

    def blocks(self) -> Iterator[Block]:
        style, t, q = self._style, self._t, Curve(self._k, *self._choice).q
        rest = divmod(q, with_roots(self._choice.roots))[0].rational
        whole = None if rest is None else rest.numer() // rest.numer().content()
        values = [self._k.gamma, self._k.p, self._k.b, self._k.g]
        if whole is not None and len(str(whole)) <= _LONGEST:
            lines = [(x.denominator * t - x.numerator) for x in map(sympy.S, self._choice.roots)]
            scale = from_flint(fmpq_poly(whole).leading_coefficient()) / q.coefficients[-1]
            for root in self._choice.roots:
                scale *= root.denominator
            gamma, p, b, g = map(self._measure.show, values)
            yield from self._curve("Let", b)
            yield f"Each root {style.inline(t)} of"
            terms = Written(*reversed([int(c) * t**i for i, c in enumerate(whole.coeffs()) if c]))
            factored = _product(*lines, style.name("Q"))
            yield from equations([(style.name("q"), factored), (style.name("Q"), terms)], style, "")
            factor = self._measure.show(-self._k.w * self._measure.mass * scale)
            yield from self._formulas(gamma, p, g, style.name("C"), ",")
            yield from ("where", *equations([(style.name("C"), factor)], style))
        else:
            yield from self._in_named_constants()

    def _in_named_constants(self) -> Iterator[Block]:
        style, k, measure, n, t = self._style, self._k, self._measure, self._measure.n, self._t
        known, notation = Quantities(measure, style), style.notation
        mass, gamma, p, u = map(
            known.define, ("V", "gamma", "p", "u"), (measure.mass, k.gamma, k.p, k.w)
        )
        (name, value), *others = known.definitions(["V", "gamma", "p", "u"])
        yield from ("Let", *equations([(f"{style.formula(name)} = L(1)", value), *others], style))
        for i, mean in enumerate(measure.means.of_sum(measure.size, ZERO), 1):
            known.define(f"s_{i}", mean)
        means, moments, j = sympy.IndexedBase("s"), sympy.IndexedBase("m"), style.name("k")
        power = notation.power(f"(x_1 + {notation.dots} + x_{n})", "k")
        yield f"The mean {style.inline(means[j])} of {notation.math(power)} is 1 for"
        yield f"{style.inline(j, 0)}, and then"
        yield from equations(known.definitions(["s_1", "s_2", "s_3"]), style)

        e, s, b, g, d = map(style.name, "esbgd")
        m0, m1, m2, m3 = (moments[i] for i in range(4))
        left = Written(means[j], -n * u * Written(n * gamma, p) ** j)
        yield f"With {style.inline(moments[j], left)}, put"
        sigma = measure.show(k.sigma)
        square = Written(sigma * e**2, _product(-sigma, Written(m1 * m3, -(m2**2)), 1 / d))
        formulas = [
            (d, Written(m0 * m2, -(m1**2))),
            (e, _product(Written(m0 * m3, -m1 * m2), S.Half, 1 / d)),
            (s, sympy.sqrt(square, evaluate=False) if sigma else p),
            (b, Written(n * gamma, p, -e) / s),
            (g, Written(b * Written(e, -n * gamma), *filter(None, [sigma * s])) / p),
        ]
        yield from equations(formulas, style)
        yield from self._curve("Let", b)

        q, a = style.formula(style.name("q")), style.formula(sympy.IndexedBase("a")[style.name("i")])
        at_poles = f"{q}({a}) = {notation.power(style.formula(self._p) + f'{PRIME}({a})', '2')}"
        roots = ", ".join(style.inline(measure.show(x)) for x in self._choice.roots)
        yield (
            f"Let {notation.math(q)} be the polynomial of degree {2 * n} that is 0 at {roots}, has "
            f"{notation.math(at_poles)}, and modulo {style.inline(self._z)} is"
        )
        top = _product(-(n**3) * u * s, Written(t, b) ** 3, style.name("A") ** 2)
        yield from equations([(q, _product(top, 1 / Written(m0 * s * t, m1, -e * m0)))], style)
        yield f"Each of its roots {style.inline(t)}"
        yield from self._formulas(gamma, p, g, -u * mass, ".")

    def _curve(self, lead: str, b: Expr) -> Iterator[Block]:
        style, t, n, notation = self._style, self._t, self._measure.n, self._style.notation
        a = sympy.IndexedBase("a")
        poles = [(a[i], self._measure.show(x)) for i, x in enumerate(self._choice.poles, 1)]
        yield from ("Take the poles", *equations(poles, style, ","), f"and {lead.lower()}")
        gap, square = self._gap(), Written(*filter(None, [t**2, self._measure.show(-self._k.sigma)]))
        terms = notation.over("sum", "i") + style.formula(1 / gap)
        last = style.formula(Written(S.One, -n * _shifted(t, b) / self._z))[1:]
        product = notation.over("prod", "i") + notation.bracket(style.formula(gap))
        sides = {
            "Z": style.formula(square),
            "A": product,
            "P": style.formula(_product(style.name("A"), self._z)),
            "y": terms + last,
        }
        yield Display([Equation(left, [right]) for left, right in sides.items()])

    def _formulas(self, gamma: Expr, p: Expr, g: Expr, factor: Expr, end: str) -> Iterator[Block]:
        style, y = self._style, self._y
        way = Written(1 / self._gap(), -_shifted(self._t, g) / self._z)
        way = Verbatim(style.notation.bracket(style.formula(way)))
        step = Verbatim(style.notation.product([style.formula(p / y), way.name]))
        weight = factor * y**3 * self._p**2 / style.name("q'")
        x = sympy.IndexedBase("x")[style.name("i")]
        yield "gives the node and the weight"
        sides = (x, Written(*filter(None, [gamma, step]))), (style.name("w"), weight)
        yield Display([Equation(style.formula(a), [style.formula(b)]) for a, b in sides], end)

    def _gap(self) -> Expr:
        return Written(self._t, -sympy.IndexedBase("a")[self._style.name("i")])


PRIME = "'"


def _shifted(t: Expr, by: Expr) -> Expr:
    return Written(t, by) if by else t
