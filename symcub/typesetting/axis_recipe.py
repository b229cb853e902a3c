"""Rules for independent variables as recipes: a row for each variable, and each formula once."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

import sympy
from sympy import S

from symcub.constructions.axis_frame import frame_signs
from symcub.decomposition.axes import Axes
from symcub.decomposition.steps import Split
from symcub.exact.number import Exact, Expr
from symcub.functionals.base import Measure
from symcub.typesetting.abbreviate import equations
from symcub.typesetting.blocks import GAP, Block, Display, Style, Title, with_gap
from symcub.typesetting.decimal_rule import ON_SCREEN
from symcub.typesetting.reports import at_a_glance
from symcub.typesetting.sheet import Row, sheet
from symcub.typesetting.signs import sign_matrix
from symcub.typesetting.tidy import PLUS_MINUS, Written
from symcub.typesetting.words import described


class AxisRecipe:
    """Of the `axes` of a measure, or `only` of one. `others` may hold more of a user's symbols."""

    def __init__(
        self,
        measure: Measure,
        axes: Axes,
        style: Style,
        others: Sequence[Expr] = (),
        only: int | None = None,
    ) -> None:
        self._measure, self._mass = measure, measure.show(measure.mass)
        self.numbers = range(1, measure.n + 1) if only is None else range(only, only + 1)
        columns = [list(map(measure.show, x)) for x in (axes.mean, axes.variance, axes.third)]
        self.style = style = style.beside([self._mass, *others, *(x for c in columns for x in c)])
        self._mu, self._sigma, self._kappa = map(style.name, ("mu", "sigma", "kappa"))
        self._columns = dict(zip((self._mu, self._sigma**2, self._kappa), columns))
        self._k, self._xi, self._x, self._w = map(style.name, ("k", "xi", "x", "w"))
        self._unit = S.One if self._mass == 1 else style.name("V")

    def introduction(self) -> str:
        region = described(self._measure, self.style)
        return f"Let {self.style.notation.math('L')} be the functional of {region}."

    def variables(self, more: Mapping[Expr, Sequence[Expr]] | None = None) -> Iterator[Block]:
        """The table of their moments. Like neighbours share a row, and wide entries follow it."""
        style, columns = self.style, {**self._columns, **(more or {})}
        if self._mass != 1:
            yield "The whole mass is"
            yield from equations([(f"{style.formula(self._unit)} = L(1)", self._mass)], style)
        k, mean, variance, third = map(style.inline, (self._k, *self._columns))
        yield (
            f"Variable {k} has the mean {mean}, the variance {variance} and the third central "
            f"moment {third}."
        )
        groups = groupby(self.numbers, lambda i: [column[i - 1] for column in columns.values()])
        alike = [list(group) for _, group in groups]
        rows, apart = [], list[tuple[Expr, Expr]]()
        for at in with_gap(len(alike), ON_SCREEN if style.abridged else len(alike), (5, 3)):
            if at is None:
                rows.append(Row(GAP, [Title(), f"${GAP}$"], {}))
                continue
            first, *others = alike[at]
            formulas = {name: column[first - 1] for name, column in columns.items()}
            for name, x in formulas.items():
                if style.notation.width(style.formula(x, True)) > style.room / (len(columns) + 1):
                    formulas[name] = _indexed(name, first)
                    apart.append((formulas[name], at_a_glance(x, style)))
            listed = [style.notation.dots, others[-1]] if others[1:] else others
            key = ", ".join(map(str, [first, *listed]))
            where = style.notation.math(f"{style.formula(self._k)} = {key}")
            rows.append(Row(key, [Title(), f"For {where},"], formulas))
        yield from sheet(k, rows, style, slanted=True)
        yield from ("Here", *equations(apart, style)) if apart else ()

    def decomposition(self, split: Split) -> Iterator[Block]:
        style, n = self.style, self._measure.n
        t, listed = S.One, {}
        if isinstance(split, sympy.IndexedBase):
            t = split[self._k]
        elif split and set(split) != {1}:
            listed = {(t := style.name("t")): split}
        yield from self.variables(listed)
        share = style.inline(self._xi, t / n)
        yield f"Level {style.inline(self._k)} has the share {share} of the mass."
        yield from self._on_axis("Its two nodes are", self._sigma**2)
        if len(self.numbers) < n:
            return
        if isinstance(split, sympy.IndexedBase):
            yield "Any mass that is left goes to the mean."
        elif split and (left := sympy.expand(1 - sum(split) / n)) != 0:
            yield f"The last node is the mean, with the weight {style.inline(left * self._unit)}."

    def frame(self, kept: Sequence[Exact], masses: Sequence[Exact]) -> Iterator[Block]:
        style, signs = self.style, frame_signs(kept)
        f, s, matrix = map(style.name, ("f", "s", "H"))
        rest, sizes = S.One, [(self._x, Written(self._mu, PLUS_MINUS * self._sigma))]
        if any(masses):
            kept_shares, shares = (list(map(self._measure.show, x)) for x in (kept, masses))
            yield from self.variables({f: kept_shares, self._xi: shares})
            lead = f"Each variable with {style.inline(self._xi)} above 0 has two nodes. They are"
            yield from self._on_axis(lead, f * self._sigma**2)
            rest -= sum(shares)
            square = Written(S.One, -f) * self._sigma**2 / rest
            sizes = [(self._x, Written(self._mu, PLUS_MINUS * s)), (s**2, square)]
        else:
            yield from self.variables()
        framed = signs.any(axis=0)
        yield (
            f"Each row of {style.inline(matrix)}, and its negative, gives a node of the weight "
            f"{style.inline(self._unit * rest / (2 * len(signs)))}. Its signs are those in"
        )
        yield from equations(sizes, style, ",")
        which = "each variable" if framed.all() else f"each variable with {style.inline(f)} below 1"
        yield f"with a column for {which}:"
        yield Display(sign_matrix(style.formula(matrix), signs[:, framed] > 0, style))

    def product(self) -> Iterator[Block]:
        share = self.style.name("p")
        yield from self.variables()
        x, p = map(self.style.inline, (self._x, share))
        yield f"It takes two values {x}, which have the shares {p}:"
        yield from self._pair(share, S.One, S.One, self._sigma**2)
        times = f", times {self.style.inline(self._unit)}" * (self._unit != 1)
        yield (
            "Each choice of a value for every variable is a node. Its weight is the product of "
            f"their shares{times}."
        )

    def _on_axis(self, lead: str, variance: Expr) -> Iterator[Block]:
        k, x, w = map(self.style.inline, (self._k, self._x, self._w))
        yield f"{lead} the mean with {x} for its coordinate {k}, and have the weights {w}:"
        yield from self._pair(self._w, self._unit, self._xi, variance)

    def _pair(self, name: Expr, unit: Expr, mass: Expr, variance: Expr) -> Iterator[Block]:
        """The Gauss rule of the moments (mass, 0, variance, κ) about the mean."""
        h, rho = map(self.style.name, ("h", "rho"))
        root = PLUS_MINUS * sympy.sqrt(rho)
        half = sympy.Mul(*(sympy.Symbol(x.name) for x in (unit, mass) if x != 1)) / 2
        weight = sympy.Mul(half, Written(S.One, -h * root / rho), evaluate=False)
        formulas = [(self._x, Written(self._mu, h, root)), (name, weight)]
        formulas += [(h, self._kappa / (2 * variance)), (rho, Written(h**2, variance / mass))]
        return equations(formulas, self.style)


def _indexed(formula: Expr, k: int) -> Expr:
    return formula.xreplace({x: sympy.IndexedBase(x)[k] for x in formula.free_symbols})


def variables_blocks(measure: Measure, style: Style) -> Iterator[Block]:
    """The functional itself."""
    recipe = AxisRecipe(measure, Axes.of(measure), style)
    yield from (recipe.introduction(), *recipe.variables())
