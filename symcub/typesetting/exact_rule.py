"""A rule in exact formulas: family by family, or as its recipe where those are long."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

from symcub.decomposition.recipe import two_point_recipe
from symcub.exact.number import Exact, Expr
from symcub.exact.sums import total
from symcub.functionals.support import coordinates
from symcub.recipes.formulas import PLUS_MINUS, OrderedSum, Verbatim
from symcub.rules.scheme import Scheme
from symcub.typesetting.abbreviate import equations
from symcub.typesetting.blocks import Block, Display, Equation, Style, Title
from symcub.typesetting.families import Family, families
from symcub.typesetting.options import require_exact_room, sample
from symcub.typesetting.recipe_setter import RecipeSetter
from symcub.typesetting.rule_recipe import prefers_recipe, recipe_blocks
from symcub.typesetting.sheet import Row, sheet
from symcub.typesetting.signs import sign_matrix
from symcub.typesetting.words import numbered

_LETTERS = "alpha", "beta", "delta", "epsilon"
_SHORT = 5.5  # The digits' width of a value that stays in its place.
_NOTABLE, _UNWIELDY = 10, 90  # Those of one that is worth a name, and of one that is avoided.


def exact_rule(
    scheme: Scheme, style: Style, normalize: bool, written: Callable[[Exact], Expr]
) -> Iterator[Block]:
    if style.layout is None and prefers_recipe(scheme):
        yield from recipe_blocks(scheme, style)
        yield from [f"Divide the weights by {style.notation.math('L(1)')}."] * normalize
        return
    require_exact_room(sample(scheme), len(scheme), len(scheme.values))
    mass = scheme.measure.show(scheme.measure.mass)
    if scheme.symbolic:
        style = style.beside([mass, *map(written, (*scheme.values, *scheme.shares))])
    apart = not normalize and not (mass.is_Rational and style.size(mass) <= _SHORT)
    weights = scheme.weights(normalize or apart)
    found = families(scheme.points, weights, written, _root(scheme, style))
    listing = _Listing(found, scheme, style, "V" if apart else None)
    yield from listing.blocks(weights, [(f"{style.formula(style.name('V'))} = L(1)", mass)] * apart)


class _Listing:
    """A value that is short stays in its place. One that is long and shared is named once."""

    def __init__(self, found: list[Family], scheme: Scheme, style: Style, unit: str | None) -> None:
        self._families, self._scheme, self._style = found, scheme, style
        self._unit = 1 if unit is None else style.name(unit)
        order = [i for family in found for i in family.numbers]
        self._numbered = bool(scheme.strays[0] or not scheme.positive) and order != sorted(order)
        self._matrices = [family for family in found if family.by_signs]
        values = [x for family in found for x in family.values]
        centres = (x.xreplace({PLUS_MINUS: 0}) for x in values if x.has(PLUS_MINUS))
        self._shared = self._names(values, "gamma", 2, _SHORT)
        self._centres = self._names(centres, "eta", 3, _NOTABLE)
        self._weights = self._names((family.weight for family in found), "omega", 2, _NOTABLE)

    def _names(
        self, uses: Iterable[Expr], letter: str, often: int, size: float
    ) -> dict[Expr, Expr]:
        style = self._style
        long = [x for x, count in Counter(uses).items() if count >= often and style.size(x) > size]
        long = [x for x in long if not x.has(PLUS_MINUS, _root(self._scheme, style))]
        indices = [f"_{i + 1}" * bool(long[1:]) for i in range(len(long))]
        return {x: style.name(letter + index) for x, index in zip(long, indices)}

    def blocks(self, weights: Sequence[Exact], mass: list[tuple[str, Expr]]) -> Iterator[Block]:
        style = self._style
        apart = [f for f in self._families if f.polynomial is not None or self._is_unwieldy(f)]
        rows = [self._row(family) for family in self._families if family not in apart]
        if any(x.has(PLUS_MINUS) for f in self._families if f not in apart for x in f.values):
            yield "The upper and the lower signs give a node each."
        if self._matrices:
            alpha, beta = (style.inline(style.name(x)) for x in _LETTERS[:2])
            plus, minus = map(style.notation.math, "+-")
            yield f"A row of a matrix is the node with {alpha} for {plus} and {beta} for {minus}."
        if rows:
            titles = {style.name("w"): "weight", style.name("i"): "number"}
            yield from sheet("nodes" if self._scheme.measure.n > 1 else None, rows, style, titles)
        for family in apart:
            plain = family.polynomial is None
            yield from self._by_moments(family, weights) if plain else self._over_roots(family)
        shared = (self._centres | self._shared | self._weights).items()
        if named := [*mass, *((name, x) for x, name in shared)]:
            yield from ("Here", *equations(named, style))
        if self._matrices:
            yield "The matrices are" if self._matrices[1:] else "The matrix is"
            yield Display([line for family in self._matrices for line in self._matrix(family)])

    def _row(self, family: Family) -> Row:
        style, n, math = self._style, self._scheme.measure.n, self._style.notation.math
        own = [x for x in family.values if x not in self._shared and style.size(x) > _SHORT]
        own = family.values if family.by_signs or n == 1 else own
        letters: Sequence[str] = ["x"] if n == 1 else _LETTERS
        if len(own) > len(letters):
            letters = [f"x_{coordinates(family.points[0]).index(x) + 1}" for x in own]
        names = dict(zip(own, map(style.name, letters)))
        formulas = {name: self._value(x) for x, name in names.items()}
        formulas[style.name("w") / self._unit] = self._weights.get(family.weight, family.weight)
        if self._numbered:
            formulas = {
                style.name("i"): Verbatim(", ".join(str(i + 1) for i in family.numbers))
            } | formulas
        who = numbered(sorted(family.numbers))
        if family.by_signs:
            key = self._matrix_name(family)
            return Row(key, [Title(), f"{who} come from the rows of {math(key)}, with"], formulas)
        if n == 1:
            return Row("", [Title(), f"{who}:"], formulas)
        pieces = style.point([((self._shared | names).get(x, x), c) for x, c in family.points[0]])
        key, permuted = "".join(pieces), bool(family.points[1:])
        who += " are the permutations of" if permuted else " are" if family.numbers[1:] else " is"
        lead: list[Block] = [who, Display([Equation("P", pieces)], ","), "with"]
        if style.notation.width(key) < style.room / 2:
            lead = [f"{who} {math(key)}, with"]
        return Row(key + style.notation.remark(" permuted") * permuted, [Title(), *lead], formulas)

    def _value(self, x: Expr) -> Expr:
        centre = x.xreplace({PLUS_MINUS: 0})
        if centre != x and centre in self._centres:
            return OrderedSum(self._centres[centre], x - centre)
        return self._shared.get(x, x)

    def _over_roots(self, family: Family) -> Iterator[Block]:
        style, root = self._style, _root(self._scheme, self._style)
        _, lead, formulas = self._row(family)
        if family.values == [root] and self._scheme.measure.n == 1:
            lead, formulas = ["Each has"], {x: y for x, y in formulas.items() if x != root}
        who = numbered(family.numbers)
        yield from (Title(), f"{who} come from the real roots {style.inline(root)} of")
        yield from equations([("Q", family.polynomial)], style)
        yield from (block for block in lead if not isinstance(block, Title))
        yield from equations(list(formulas.items()), style)

    def _is_unwieldy(self, family: Family) -> bool:
        """Whether it is a pair on the diagonal, whose moments will be far shorter than it is."""
        is_pair = len(family.values) == len(family.points) == 1 and len(family.numbers) == 2
        size = self._style.size(family.weight)
        return is_pair and self._style.layout is None and size > _UNWIELDY

    def _by_moments(self, family: Family, weights: Sequence[Exact]) -> Iterator[Block]:
        scheme, style = self._scheme, self._style
        pair = [(scheme.values[scheme.rows[i][0][0]], weights[i]) for i in family.numbers]
        moments = (scheme.measure.show(total(w * x**p for x, w in pair)) for p in range(4))
        point = style.notation.math("".join(style.point([(style.name("tau"), scheme.measure.n)])))
        yield from (
            Title(),
            f"{numbered(family.numbers)} are {point}, for the level with the moments",
        )
        formulas = [(style.name(f"M_{p}") / self._unit, x) for p, x in enumerate(moments)]
        yield from equations(formulas, style)
        setter = RecipeSetter(style)
        yield from setter.blocks(two_point_recipe(setter))

    def _matrix_name(self, family: Family) -> str:
        index = f"_{self._matrices.index(family) + 1}" * bool(self._matrices[1:])
        return self._style.formula(self._style.name(f"H{index}"))

    def _matrix(self, family: Family) -> list[Equation]:
        positive = ([x == family.values[0] for x in coordinates(p)] for p in family.points)
        return sign_matrix(self._matrix_name(family), positive, self._style)


def _root(scheme: Scheme, style: Style) -> Expr:
    """The symbol for the root of a polynomial."""
    return style.name("x" if scheme.measure.n == 1 and not scheme.measure.map else "theta")
