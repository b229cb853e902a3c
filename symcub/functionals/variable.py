"""The moments and the range of a `sympy.stats` variable."""

from __future__ import annotations

from typing import Any

import sympy
from sympy import stats
from sympy.calculus.util import function_range
from sympy.stats.crv_types import LogNormalDistribution, StudentTDistribution
from sympy.stats.rv import random_symbols

from symcub.errors import InputError, MomentError, brief
from symcub.exact.number import Exact, Expr
from symcub.exact.read import Reader
from symcub.functionals.marginal import Marginal, read_moment
from symcub.functionals.support import Support

_X = sympy.Symbol("x", real=True)


class Variable(Marginal):
    """A function of one random variable, whose moments are computed as they are needed."""

    def __init__(self, expr: Expr) -> None:
        self._reader = Reader("a parameter of the distribution")
        expr = self._reader.without_floats(expr)
        found = random_symbols(expr)
        if len(found) != 1 or not hasattr(found[0].pspace, "distribution"):
            raise InputError(
                f"{brief(expr)} must hold one sympy.stats variable, such as Exponential('x', 1)"
            )
        self._base, self._function = found[0], expr.xreplace({found[0]: _X})
        self._known: dict[int, Exact] = {}
        family = str(self._base.pspace.distribution).replace("Distribution", "")
        self.name = str(self._function.xreplace({_X: sympy.Symbol(family)}))
        super().__init__([self.moment(k) for k in range(4)], self._range(), self.name)

    def moment(self, k: int) -> Exact:
        if k not in self._known:
            name = f"moment {k} of {self.name}"
            try:
                self._known[k] = read_moment(
                    self._expectation(self._function**k), name, self._reader
                )
            except (InputError, NotImplementedError):
                raise MomentError(
                    f"sympy finds no usable closed form for {name}; give the moments as a list"
                ) from None
        return self._known[k]

    def _expectation(self, function: Expr) -> Expr:
        if not function.is_polynomial(_X):
            return sympy.simplify(stats.E(function.xreplace({_X: self._base})))
        return sum(c * self._power(k) for (k,), c in sympy.Poly(function, _X).terms())

    def _power(self, k: int) -> Expr:
        distribution = self._base.pspace.distribution
        # Sympy has no formula for the moments of these two common distributions.
        if isinstance(distribution, LogNormalDistribution):
            return sympy.exp(k * distribution.mean + (k * distribution.std) ** 2 / 2)
        if isinstance(distribution, StudentTDistribution):
            nu = distribution.nu
            if (nu - k).is_nonpositive:
                return sympy.oo
            return (k + 1) % 2 * sympy.prod(nu * (i - 1) / (nu - i) for i in range(2, k + 1, 2))
        try:
            return stats.E(self._base**k)
        except NotImplementedError:
            if not self._base.pspace.is_Continuous:
                raise
        # Heavy tails. Each half is integrated alone, so that two infinities cannot cancel.
        halves = (
            distribution.set & sympy.Interval(*ends) for ends in ((-sympy.oo, 0), (0, sympy.oo))
        )
        integrand = _X**k * distribution.pdf(_X)
        return sympy.simplify(
            sum(sympy.integrate(integrand, (_X, h.inf, h.sup)) for h in halves if h.measure != 0)
        )

    def _range(self) -> Support | None:
        values: Any = self._base.pspace.domain.set
        try:
            if isinstance(values, sympy.FiniteSet):
                values = sympy.FiniteSet(*(self._function.subs(_X, value) for value in values))
            elif self._function != _X:
                values = function_range(self._function, _X, sympy.Interval(values.inf, values.sup))
            ends = values.inf, values.sup
            lower, upper = (None if end.is_infinite else self._reader(end) for end in ends)
            return Support(lower, upper)
        except (NotImplementedError, InputError):
            return None
