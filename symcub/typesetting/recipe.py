"""A decomposition as its recipe: a few constants, the levels' moments, and their lifting.

The formulas are those of `Levels`, run on the constants' names.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy
from sympy import S

from symcub.decomposition.derivation import Derivation, shown_levels
from symcub.decomposition.levels import Levels
from symcub.exact.number import ZERO, Exact, Expr
from symcub.functionals.base import measure_of
from symcub.functionals.moments import Means
from symcub.typesetting.abbreviate import equations
from symcub.typesetting.blocks import Block, Style, Title
from symcub.typesetting.quantities import Quantities
from symcub.typesetting.sheet import Row, sheet
from symcub.typesetting.tidy import PLUS_MINUS, Verbatim, Written
from symcub.typesetting.words import described

_SUMS = "s_1", "s_2", "s_3"


class Recipe:
    def __init__(self, derivation: Derivation, style: Style) -> None:
        self._measure, self._split = measure_of(derivation.functional), derivation.split
        self._exact = exact = shown_levels(derivation)
        shown = map(self._measure.show, (*exact.means, self._measure.mass, exact.n))
        split = self._split if isinstance(self._split, tuple) else ()
        self.style = style = style.beside([*shown, *split])
        self._n, self._known = S(self._measure.n), Quantities(self._measure, style)
        self._k, self._j, self._tau = map(style.name, ("k", "j", "tau"))
        self._equal = self._split is None or (
            isinstance(self._split, tuple) and set(self._split) == {1}
        )

        define = self._known.define
        self._mass, gamma = define("V", self._measure.mass), define("gamma", exact.gamma)
        c = define("c", exact.c)
        c_n, d = define("c_n", exact.c_n, Written(c, -self._n * gamma)), define("D", exact.d)
        s1, s2, s3 = map(define, _SUMS, exact.means.of_sum(exact.n, ZERO))
        # The sum of the variables is one variable, whose means are the s's.
        self._first: Levels[Expr] = Levels(
            S.One, Means(s1, s2, 0, s3, 0, 0), c_n, c, gamma, d, -c * d
        )
        self._levels = replace(self._first, n=self._n)

    def blocks(self, only: int | Expr | None = None, introduced: bool = False) -> Iterator[Block]:
        """For all the levels, or for `only` one. The functional may be `introduced` already."""
        kinds = ["first", "middle", "last"][: 1 if self._n == 1 else 3 : 2 if self._n == 2 else 1]
        if only is not None:
            self._k = S(only)
            kinds = ["first" if only == 1 else "last" if only == self._n else "middle"]
        moments = [self._moments(kind) for kind in kinds]
        yield "Let" if introduced else self._introduction()
        yield from self._constants([x for row in moments for x in row.formulas.values()])
        yield from self._masses("middle" in kinds)
        yield from sheet("level", moments, self.style, slanted=True)
        yield from two_point_rule(self.style)
        titles = {self.style.name("P"): "node"}
        yield f"Each {self.style.inline(self._tau)} lifts to a node of the same weight:"
        yield from sheet("level", list(map(self._lifting, kinds)), self.style, titles, True)
        if only is None:
            yield from self._spare()

    def _introduction(self) -> str:
        integral = "integral over" if self._measure.is_volume else "functional of"
        region = described(self._measure, self.style)
        return f"Let {self.style.notation.math('L')} be the {integral} {region}, and"

    def _constants(self, used: list[Expr]) -> Iterator[Block]:
        style, known = self.style, self._known
        (mass, value), *others = known.definitions(["V", "gamma", "c", "c_n", "D"])
        yield from equations([(f"{style.formula(mass)} = L(1)", value), *others], style)
        if sums := known.definitions(_SUMS, used):
            x, n = sympy.IndexedBase("x"), self._n
            terms = [style.formula(x[i]) for i in (range(1, n + 1) if n in (1, 2, 3) else (1, n))]
            total = " + ".join(
                terms if n in (1, 2, 3) else [terms[0], style.notation.dots, terms[1]]
            )
            mean = style.inline(sympy.IndexedBase("s")[style.name("p")])
            power = style.notation.math(style.notation.power(f"({total})", "p"))
            yield f"The mean {mean} of {power} is"
            yield from equations(sums, style)

    def _masses(self, has_middle: bool) -> Iterator[Block]:
        style, k, n = self.style, self._k, self._n
        t = self._split if isinstance(self._split, sympy.IndexedBase) else sympy.IndexedBase("t")
        mass = style.inline(style.name("M_0"), (1 if self._equal else t[k]) * self._mass / n)
        if isinstance(self._split, tuple) and not self._equal:
            yield "The split is"
            yield from equations([(t[i], x) for i, x in enumerate(self._split, 1)], style)
        lead = f"Level {style.inline(k)} has"
        if has_middle:
            count = n + 1 - k if n.is_Integer or k.is_Integer else Written(n, -k, S.One)
            lead = f"With {style.inline(self._j, count)}"
            if not self._equal:
                used = f"{style.formula(t[1])} + {style.notation.dots} + {style.formula(t[k - 1])}"
                used = style.formula(t[1]) if k == 2 else used
                rest = f"{style.formula(style.name('R'))} = 1 - ({used})/{style.formula(n)}"
                lead += f" and {style.notation.math(rest)}"
            lead += f", level {style.inline(k)} has"
        yield f"{lead} the mass {mass} and these moments:"

    def _row(self, kind: str, formulas: dict[Expr, Expr]) -> Row:
        n, k = (self.style.formula(x) for x in (self._n, self._k))
        key = {"first": "1", "middle": f"1 < {k} < {n}", "last": n}[kind]
        key = k if self._k.is_Integer else key
        where = self.style.notation.math(key)
        return Row(
            key, [Title(), f"For {where}," if kind == "middle" else f"For level {where},"], formulas
        )

    def _moments(self, kind: str) -> Row:
        n, j, levels = self._n, self._j, self._levels
        if kind == "first":
            forms = [self._by_powers(x.expand()) for x in self._first.moments(1, S.One, S.One)[1:]]
            values: Sequence[Exact] = self._exact.moments(1, ZERO, ZERO)[1:]
            closed = list(map(self._known.written, values, forms))
            moments = forms if set(closed) & set(forms) - {0} else closed
        elif kind == "middle":
            rest = j / n if self._equal else self.style.name("R")
            moments = list(map(self._by_powers, levels.moments(n + 1 - j, S.One, rest)[1:]))
        else:
            moments = list(levels.moments(n, S.One, S.One)[1:])
        mass = 1 if self._mass == 1 else self.style.name("V")
        return self._row(
            kind, {self.style.name(f"M_{p}") / mass: x for p, x in enumerate(moments, 1)}
        )

    def _by_powers(self, total: Expr) -> Expr:
        """A sum by rising powers of c and c_n."""
        shifts = [x for x in (self._levels.c, self._levels.c_n) if x.is_Symbol]
        if not (total.is_Add and shifts):
            return total
        return Written(
            *sorted(total.args, key=lambda t: sum(t.as_powers_dict()[x] for x in shifts))
        )

    def _lifting(self, kind: str) -> Row:
        style, n = self.style, self._n
        alpha, beta = style.name("alpha"), style.name("beta")
        k = {"first": 1, "middle": n + 1 - self._j, "last": n}[kind]
        (a, count), *others = self._levels.lift(k, self._tau)
        runs, formulas = [(alpha, count)], {alpha: sympy.together(a)}
        if others:
            (b, _), (gamma, rest) = others
            runs += [(beta, 1), (gamma, self._k - 2 if kind == "middle" else rest)]
            formulas = {
                alpha: Written(beta, sympy.together(a - b)),
                beta: Written(*filter(None, [gamma, _in_one_term(b - gamma)])),
            }
        row, node = self._row(kind, formulas), "".join(style.point(runs))
        point = {style.name("P"): Verbatim(node)}
        return row._replace(formulas=point | formulas)

    def _spare(self) -> Iterator[Block]:
        style, n, split = self.style, self._n, self._split
        node = f"the lift of {style.inline(self._tau, 0)} at level {style.inline(n)}"
        if isinstance(split, sympy.IndexedBase):
            yield f"Any mass that is left goes to {node}."
        elif split and (left := sympy.expand(1 - sum(split) / n)) != 0:
            yield f"The last node is {node}, with the weight {style.inline(left * self._mass)}."


def _in_one_term(x: Expr) -> Expr:
    scale, rest = sympy.factor(x).as_coeff_Mul()
    return sympy.Mul(scale, rest, evaluate=False)


def two_point_rule(style: Style) -> Iterator[Block]:
    m0, m1, m2, m3, mu, v, h, rho, tau, w = map(
        style.name, ["M_0", "M_1", "M_2", "M_3", "mu", "v", "h", "rho", "tau", "w"]
    )
    root = PLUS_MINUS * sympy.sqrt(rho)
    weight = sympy.Mul(sympy.Symbol(m0.name) / 2, Written(S.One, -h * root / rho), evaluate=False)
    yield "Its two Gauss nodes and their weights are"
    yield from equations([(tau, Written(mu, h, root)), (w, weight)], style, ",")
    yield "where"
    skew = sympy.Mul(Written(m3 / m0, -3 * mu * v, -(mu**3)), 1 / (2 * v), evaluate=False)
    formulas = [(mu, m1 / m0), (v, Written(m2 / m0, -(mu**2))), (h, skew), (rho, Written(h**2, v))]
    yield from equations(formulas, style)
