"""Put values in place of symbols, in expressions, affine maps and functionals, for `subs`.

A functional is an integral that a user names, such as Dirichlet(n, alpha). It is immutable, so it
is made again from its arguments, which its `Measure` lists.
"""

from __future__ import annotations

from collections.abc import Mapping

import sympy

from symcub.errors import InputError, brief
from symcub.exact.matrices import Matrix
from symcub.exact.number import Exact, Expr, is_symbolic
from symcub.exact.reading.reader import NumberReader
from symcub.exact.writing.to_sympy import to_sympy
from symcub.functionals.functional import Functional
from symcub.functionals.geometry.affine import AffineMap
from symcub.functionals.measure import Measure
from symcub.marginals.marginal import Marginal
from symcub.marginals.reading import substituted_marginal


class Substitution:
    """Values for some symbols. Calling it applies them to a sympy expression.

    It takes each of sympy's forms: (symbol, value), a dict, or a list of pairs. Symbols are matched
    by their names, so that a user need not repeat their assumptions.
    """

    def __init__(self, values: object, value: object = None) -> None:
        pairs = values
        if value is not None:
            pairs = [(values, value)]
        elif isinstance(values, Mapping):
            pairs = list(values.items())
        if not isinstance(pairs, list | tuple) or not all(map(_is_pair, pairs)):
            raise InputError(f"subs takes (t, '93/85') or {{t: '93/85'}}, not {brief(values)}")
        if not all(isinstance(symbol, sympy.Expr | str) for symbol, _ in pairs):
            raise InputError(f"the keys of {brief(values)} must be sympy symbols")
        self._reader = NumberReader("a substituted value")
        self.values = {str(symbol): to_sympy(self._reader(x)) for symbol, x in pairs}

    def __call__(self, expr: Expr) -> Expr:
        named = (x for x in expr.atoms(sympy.Symbol, sympy.Indexed) if str(x) in self.values)
        return expr.xreplace({x: self.values[str(x)] for x in named})

    def __str__(self) -> str:
        return ", ".join(f"{name} = {brief(value)}" for name, value in self.values.items())

    def number(self, x: Exact) -> Exact:
        return self._reader(self(to_sympy(x))) if is_symbolic(x) else x

    def map(self, under: AffineMap) -> AffineMap:
        matrix = Matrix(tuple(map(self.number, row)) for row in under.matrix.rows)
        return AffineMap(matrix, tuple(map(self.number, under.shift)))

    def functional(self, measure: Measure) -> Functional:
        """Return a measure's functional with the values put in, made and checked again.

        The measure must not be the image of another under an affine map.
        """
        given = measure.arguments()
        changed = tuple(map(self._argument, given))
        return measure.functional if changed == given else type(measure.functional)(*changed)

    def _argument(self, x: object) -> object:
        """Return one argument of a functional's class, with the values put in at any depth."""
        if isinstance(x, Mapping):
            return {key: self._argument(item) for key, item in x.items()}
        if isinstance(x, list | tuple):
            return type(x)(map(self._argument, x))
        if isinstance(x, Marginal):  # The distribution of one variable.
            return substituted_marginal(x, self)
        return self(x) if isinstance(x, sympy.Expr) else x


def _is_pair(item: object) -> bool:
    return isinstance(item, list | tuple) and len(item) == 2
