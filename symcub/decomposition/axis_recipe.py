"""The parts of a recipe for independent variables: a table of their moments, and two nodes each.

The decomposition on the axes is built from these parts, and so are the recipes of the other
constructions that treat one variable at a time.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

import sympy
from sympy import S

from symcub.decomposition.axes import Axes
from symcub.decomposition.steps import Split
from symcub.exact.number import Expr
from symcub.functionals.base import Measure
from symcub.recipes.context import RecipeContext
from symcub.recipes.formulas import DOTS, PLUS_MINUS, Equals, OrderedSum, SideBySide, Verbatim
from symcub.recipes.items import FormulaRow, FormulaTable, NamedFormulas, RecipeItem, Sentence


class AxisRecipe:
    """Sentences and formulas on all the variables of a measure, or on `only_variable`.

    `axes` holds their moments, which are by default the measure's own. Variables count from 1.

    variable_numbers  the variables that it covers
    mass              the symbol V for L(1), or the number 1 if that is the mass
    """

    def __init__(
        self,
        measure: Measure,
        context: RecipeContext,
        axes: Axes | None = None,
        only_variable: int | None = None,
    ) -> None:
        self._measure, self._context = measure, context
        if only_variable is None:
            self.variable_numbers = range(1, measure.n + 1)
        else:
            self.variable_numbers = range(only_variable, only_variable + 1)
        if axes is None:
            axes = Axes.of(measure)
        columns = [list(map(measure.show, x)) for x in (axes.mean, axes.variance, axes.third)]
        self._mass_value = measure.show(measure.mass)
        context.reserve([self._mass_value, *(x for column in columns for x in column)])
        self._k, self._mu, self._sigma, self._kappa = context.symbols("k mu sigma kappa")
        self._moment_columns = dict(zip((self._mu, self._sigma**2, self._kappa), columns))
        self.mass = S.One if self._mass_value == 1 else context.symbol("V")

    def introduction(self) -> Sentence:
        """Return the sentence that says what L is."""
        region = self._context.description(self._measure.functional)
        return Sentence("Let ", Verbatim("L"), " be the functional of ", *region, ".")

    def variables(
        self, more_columns: Mapping[Expr, Sequence[Expr]] | None = None
    ) -> Iterator[RecipeItem]:
        """Yield the table of the variables' moments. Each further column has a value for each."""
        if self._mass_value != 1:
            yield "The whole mass is"
            yield NamedFormulas([(Equals(self.mass, "L(1)"), self._mass_value)])
        yield Sentence(
            "Variable ",
            self._k,
            " has the mean ",
            self._mu,
            ", the variance ",
            self._sigma**2,
            " and the third central moment ",
            self._kappa,
            ".",
        )
        yield from self._table({**self._moment_columns, **(more_columns or {})})

    def _table(self, columns: Mapping[Expr, Sequence[Expr]]) -> Iterator[RecipeItem]:
        """Yield a table in which equal neighbours share a row. Wide entries follow it by name."""
        context = self._context

        def entries(variable: int) -> dict[Expr, Expr]:
            return {name: column[variable - 1] for name, column in columns.items()}

        groups = [list(group) for _, group in groupby(self.variable_numbers, entries)]
        rows: list[FormulaRow | None] = []
        wide_entries = []
        for index in context.rows_to_show(len(groups)):
            if index is None:
                rows.append(None)
                continue
            group = groups[index]
            formulas = entries(group[0])
            for name, value in formulas.items():
                if not context.fits_in_column(value, len(columns) + 1):
                    formulas[name] = _with_index(name, group[0])
                    wide_entries.append((formulas[name], context.rounded_if_long(value)))
            key = _listed(group)
            rows.append(FormulaRow(key, ["For ", Equals(self._k, key), ","], formulas))
        yield FormulaTable([self._k], rows)
        if wide_entries:
            yield "Here"
            yield NamedFormulas(wide_entries)

    def decomposition(self, split: Split) -> Iterator[RecipeItem]:
        """Yield the recipe of the decomposition, which has one level on each axis."""
        n = self._measure.n
        t, split_column = S.One, {}
        if isinstance(split, sympy.IndexedBase):
            t = split[self._k]
        elif split and set(split) != {1}:
            t = self._context.symbol("t")
            split_column = {t: split}
        yield from self.variables(split_column)
        share = Equals(self._context.symbol("xi"), t / n)
        yield Sentence("Level ", self._k, " has the share ", share, " of the mass.")
        yield from self.nodes_on_axis(Sentence("Its two nodes are"), self._sigma**2)
        if len(self.variable_numbers) < n:
            return
        if isinstance(split, sympy.IndexedBase):
            yield "Any mass that is left goes to the mean."
        elif split:
            share_left = sympy.expand(1 - sum(split) / n)
            if share_left != 0:
                weight = share_left * self.mass
                yield Sentence("The last node is the mean, with the weight ", weight, ".")

    def nodes_on_axis(self, start: Sentence, variance: Expr) -> Iterator[RecipeItem]:
        """Yield the two nodes on axis k, which have the share ξ of the mass and this variance.

        `start` is the beginning of their sentence, up to the verb.
        """
        x, w, xi = self._context.symbols("x w xi")
        yield Sentence(
            *start.parts,
            " the mean with ",
            x,
            " for its coordinate ",
            self._k,
            ", and have the weights ",
            w,
            ":",
        )
        yield self.two_point_rule(w, self.mass, xi, variance)

    def two_point_rule(self, name: Expr, mass: Expr, share: Expr, variance: Expr) -> NamedFormulas:
        """Return the Gauss rule of the moments (share, 0, variance, κ) about the mean.

        Its weights are called `name`, and are multiplied by `mass`. `mass` and `share` are each
        a symbol or 1.
        """
        x, h, rho = self._context.symbols("x h rho")
        root = PLUS_MINUS * sympy.sqrt(rho)
        # A plain symbol is printed before a bracket, and one of our own after it.
        factors = [sympy.Symbol(factor.name) for factor in (mass, share) if factor != 1]
        bracket = OrderedSum(S.One, -h * root / rho)
        return NamedFormulas(
            [
                (x, OrderedSum(self._mu, h, root)),
                (name, sympy.Mul(sympy.Mul(*factors) / 2, bracket, evaluate=False)),
                (h, self._kappa / (2 * variance)),
                (rho, OrderedSum(h**2, variance / share)),
            ]
        )


def _with_index(formula: Expr, index: int) -> Expr:
    """Return σ_3² for σ² and 3."""
    return formula.xreplace({x: sympy.IndexedBase(x)[index] for x in formula.free_symbols})


def _listed(numbers: Sequence[int]) -> Expr:
    """Return consecutive numbers as "3", as "3, 4" or as "3, …, 7"."""
    if len(numbers) <= 2:
        return Verbatim(", ".join(map(str, numbers)))
    return SideBySide(numbers[0], ", ", DOTS, ", ", numbers[-1])
