"""The recipe of a rule on a curve: the formulas that are printed in place of its long numbers.

The rule has a node at each root t of a polynomial q, and its coordinates and its weight are
rational functions of t. The recipe gives the constants, then the polynomials, then those functions,
as in "The curve" in docs/method.md. This file only lays them out; `formulas.py` computes the rule.
Its `constants.w` is printed as u, since w is the weight of a node.

The polynomial q is given by its factors. Multiplied out, it would have coefficients of 40 digits
and more. `OrderedSum` and `OrderedProduct` keep their terms as written, where sympy would sort.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy
from gmpy2 import mpq

from symcub.constructions.curve.formulas import Choice, Constants, choice_of, symmetric_form
from symcub.exact.number import ZERO, Exact, Expr
from symcub.functionals.measure import Measure
from symcub.recipes.context import RecipeContext
from symcub.recipes.formulas import (
    DOTS,
    Equals,
    OrderedProduct,
    OrderedSum,
    ProductOver,
    SideBySide,
    SumOver,
    Verbatim,
    subscripted,
)
from symcub.recipes.items import NamedFormulas, RecipeItem, Sentence
from symcub.recipes.phrases import Phrase, PhrasePart
from symcub.recipes.quantities import Quantities
from symcub.rules.scheme import Scheme


def curve_recipe(scheme: Scheme, context: RecipeContext) -> Iterator[RecipeItem]:
    """Yield the constants, the polynomials, and the node and the weight of each root of q."""
    found, measure = choice_of(scheme), symmetric_form(scheme.measure.base)
    assert found is not None and measure is not None
    return _CurveRecipe(measure, *found, context).items()


class _CurveRecipe:
    """The parts of the recipe, with the symbols that they share."""

    def __init__(
        self, measure: Measure, constants: Constants[Exact], choice: Choice, context: RecipeContext
    ) -> None:
        self._measure, self._constants, self._choice = measure, constants, choice
        self._context = context
        self._quantities = Quantities(measure.show, context)
        self._mass = self._quantities.define("V", measure.mass)
        self._gamma = self._quantities.define("gamma", constants.gamma)
        self._p = self._quantities.define("p", constants.p)
        self._u = self._quantities.define("u", constants.w)
        self._t, i = context.symbols("t i")
        self._from_pole = OrderedSum(self._t, -sympy.IndexedBase("a")[i])

    def items(self) -> Iterator[RecipeItem]:
        constants, show = self._constants, self._measure.show
        (mass, value), *others = self._quantities.definitions(["V", "gamma", "p", "u"])
        definitions = [(Equals(mass, "L(1)"), value)]
        definitions += [(symbol, x) for symbol, x in others if not x.is_Integer]
        yield "Let"
        coefficients = constants.b, constants.g, constants.h_0, constants.h_1
        if all(isinstance(x, mpq) for x in coefficients):
            b, g, h_0, h_1 = map(show, coefficients)
            yield NamedFormulas([*definitions, (self._context.symbol("h"), h_1 * self._t + h_0)])
        else:
            b, g = self._context.symbols("b g")
            yield NamedFormulas([*definitions, *self._means_of_sum()], end=",")
            yield from self._coefficients_from_moments()
        yield from self._polynomials(b)
        yield from self._node_and_weight(g)

    def _means_of_sum(self) -> list[tuple[Expr, Expr]]:
        """Return the definitions of s_k, the mean of (x_1 + … + x_n)^k, for k = 1, 2 and 3."""
        names, measure = ["s_1", "s_2", "s_3"], self._measure
        for name, mean in zip(names, measure.means.of_sum(measure.size, ZERO)):
            self._quantities.define(name, mean)
        return self._quantities.definitions(names)

    def _coefficients_from_moments(self) -> Iterator[RecipeItem]:
        """Yield b, g and h in terms of the moments m_k of the two nodes on the diagonal."""
        n, t, gamma, p, u = self._measure.n, self._t, self._gamma, self._p, self._u
        k, d, e, s, b, g, h = self._context.symbols("k d e s b g h")
        mean, m = sympy.IndexedBase("s")[k], sympy.IndexedBase("m")
        total = SideBySide("x_1 + ", DOTS, " + " + subscripted("x", n))
        yield Sentence("where ", mean, " is the mean of ", total**k, ".")
        moment = OrderedSum(mean, -n * u * OrderedSum(n * gamma, p) ** k)
        yield Sentence("With ", Equals(m[k], moment), ", put")

        # The diagonal nodes are the roots of X² - 2·e·X + product. σ is the sign of e² - product.
        sigma = self._measure.show(self._constants.sigma)
        product = OrderedSum(m[1] * m[3], -(m[2] ** 2)) / d
        if sigma == 0:
            scale = p
        elif sigma == 1:
            scale = sympy.sqrt(OrderedSum(e**2, -product))
        else:
            scale = sympy.sqrt(OrderedSum(product, -(e**2)))
        divisor = OrderedSum(m[0] * s * t, m[1], -e * m[0])
        yield NamedFormulas(
            [
                (d, OrderedSum(m[0] * m[2], -(m[1] ** 2))),
                (e, OrderedSum(m[0] * m[3], -m[1] * m[2]) / (2 * d)),
                (s, scale),
                (b, OrderedSum(n * gamma, p, -e) / s),
                (g, _plus(b * OrderedSum(e, -n * gamma), sigma * s) / p),
                (h, -(n**3) * u * s * OrderedSum(t, b) ** 3 / divisor),
            ]
        )

    def _polynomials(self, b: Expr) -> Iterator[RecipeItem]:
        """Yield the poles and the chosen roots, and the polynomials that they determine."""
        t, from_pole, n = self._t, self._from_pole, self._measure.n
        i, j, y, q, h = self._context.symbols("i j y q h")
        A, P, R, U, Z = self._context.symbols("A P R U Z")
        poles = self._listed("a_i", self._choice.poles)
        roots = self._listed("r_j", self._choice.roots)
        yield Sentence("Take the poles ", *poles, " and the roots ", *roots, ". Put")
        partial_fraction = Verbatim("P'(a_i)") / (Verbatim("R(a_i)") * from_pole)
        formulas = [
            (Z, _plus(t**2, self._measure.show(-self._constants.sigma))),
            (A, ProductOver(i, from_pole)),
            (R, ProductOver(j, OrderedSum(t, -sympy.IndexedBase("r")[j]))),
            (P, OrderedProduct(A, Z)),
            (y, OrderedSum(SumOver(i, 1 / from_pole), -n * _plus(t, b) / Z)),
            (q, OrderedProduct(P, R, OrderedSum(SumOver(i, partial_fraction), U / Z))),
        ]
        yield NamedFormulas(formulas, end=",", abbreviate=False)
        congruence = Equals(OrderedProduct(R, U), OrderedProduct(A, h))
        yield Sentence("where ", U, " is linear and ", congruence, " modulo ", Z, ".")

    def _listed(self, name: str, numbers: Sequence[Exact]) -> Phrase:
        """Return "a_i = 1, 2, 3", with each number apart so that a line may break after it."""
        first, *others = map(self._measure.show, numbers)
        parts: list[PhrasePart] = [Equals(name, first)]
        for number in others:
            parts += [", ", number]
        return parts

    def _node_and_weight(self, g: Expr) -> Iterator[RecipeItem]:
        y, q, w, P, Z = self._context.symbols("y q w P Z")
        direction = OrderedSum(1 / self._from_pole, -_plus(self._t, g) / Z)
        sign = -1 if self._p.could_extract_minus_sign() else 1
        coordinate = _plus(self._gamma, sign * OrderedProduct(sign * self._p / y, direction))
        weight = -OrderedProduct(self._u * self._mass, y**3, P**2) / Verbatim("q'")
        yield Sentence("Each root ", self._t, " of ", q, " gives")
        yield "a node and its weight,"
        yield NamedFormulas([(Verbatim("x_i"), coordinate), (w, weight)], abbreviate=False)


def _plus(first: Expr, second: Expr) -> Expr:
    """Return first + second in that order, or the one term, with no brackets, if the other is 0."""
    if first == 0 or second == 0:
        return first + second
    return OrderedSum(first, second)
