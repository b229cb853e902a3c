"""The moments and the range of a `sympy.stats` variable."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress

import sympy
from sympy.printing.str import StrPrinter
from sympy.stats.crv import SingleContinuousPSpace
from sympy.stats.drv import SingleDiscretePSpace
from sympy.stats.frv import SingleFinitePSpace
from sympy.stats.rv import random_symbols

from symcub.errors import InputError, MomentError, brief
from symcub.exact.evaluation.global_precision import run_with_mpmath
from symcub.exact.number import ONE, Exact, Expr
from symcub.exact.reading.reader import NumberReader
from symcub.exact.writing.text import expr_text
from symcub.marginals.functions.in_mpmath import Unchecked
from symcub.marginals.functions.order import Undecided, X
from symcub.marginals.interval import Interval
from symcub.marginals.marginal import Ends, Marginal, ends_of, support_of
from symcub.marginals.moment_lists import read_moment
from symcub.marginals.variables.check import Check
from symcub.marginals.variables.closed_moments import closed_forms
from symcub.marginals.variables.conditioned import (
    conditioned_distribution,
    cut_piece,
    is_conditioned,
    unscaled_distribution,
)
from symcub.marginals.variables.cut import Cut, weight_of
from symcub.marginals.variables.families import from_scipy
from symcub.marginals.variables.integrated import Moments, moments_by_density, moments_of_hard_cut
from symcub.marginals.variables.law import Law
from symcub.marginals.variables.quadrature import Divergent
from symcub.marginals.variables.support import extent
from symcub.marginals.variables.textbook import BEYOND_REACH
from symcub.pickling import stable_name

_SPACES = (SingleContinuousPSpace, SingleDiscretePSpace, SingleFinitePSpace)
_PARAMETER = "a parameter of the distribution"
_CURE = "give the moments as a list"


class _NoClosedForm(MomentError):
    """A moment may be finite, but no closed form for it was found."""


@stable_name("Variable")
class Variable(Marginal):
    """A function of one random variable, whose moments are computed as they are needed.

    A closed form is used only if it agrees with a quadrature of the density. That takes
    tenths of a second, which `quick` saves on a plain law. Without a closed form, the moments
    are enclosed by rigorous integration.
    """

    def __init__(self, expr: Expr, quick: bool = False) -> None:
        self._reader = NumberReader(_PARAMETER)
        self._expr = self._reader.without_floats(expr)
        found = random_symbols(self._expr)
        if len(found) > 1:
            raise InputError(
                f"{brief(expr)} must hold one sympy.stats variable, not {len(found)}; for "
                "variables with different distributions, use Independent([...])"
            )
        space = found[0].pspace if found else None
        conditioned = not isinstance(space, _SPACES)
        if space is None or (conditioned and not is_conditioned(space)):
            raise InputError(
                f"{brief(expr)} must hold one sympy.stats variable, such as Exponential('x', 1)"
            )
        function = self._expr.xreplace({found[0]: X})
        self._integrated = _hard_cut(space, function)
        if not conditioned:
            distribution = space.distribution
        elif self._integrated:
            distribution = unscaled_distribution(space)  # Only its range is needed.
        else:
            distribution = conditioned_distribution(space)
        self._law = Law(distribution, function)
        for parameter in self._law.distribution.args:
            if parameter in (sympy.oo, -sympy.oo, sympy.zoo, sympy.nan):
                raise InputError(f"a parameter of the distribution is {parameter}; make it finite")
        unchecked = self._integrated or (quick and self._law.plain)
        self._check = None if unchecked else Check(self._law)
        self._known: dict[int, Exact] = {0: ONE}
        self.name = (
            _conditioned_name(self._law.function, space.domain) if conditioned else _name(self._law)
        )
        super().__init__(self._first_moments(), self._range(), self.name)

    def __reduce__(self) -> tuple[object, ...]:
        return _unpickle, (self._expr, ends_of(self.support))

    def __setstate__(self, state: Mapping[str, Expr]) -> None:
        """A pickle of release 1.0 keeps the variable apart from a function of x."""
        x = sympy.Symbol("x", real=True)
        Variable.__init__(self, state["_function"].xreplace({x: state["_base"]}))
        self.support = state["support"]

    def moment(self, k: int) -> Exact:
        if k not in self._known:
            name = f"moment {k} of {self.name}"
            try:
                # The lock also keeps two threads from sharing the precision of the `Check`.
                self._known[k] = run_with_mpmath(
                    lambda: self._integrated(k) if self._integrated else self._checked(k, name)
                )
            except Divergent:
                raise MomentError(
                    f"{name} is infinite or undefined; a rule needs finite moments"
                ) from None
            except Unchecked as error:
                raise MomentError(
                    f"{name} cannot be established: {error}; correct the variable, or {_CURE}"
                ) from None
        return self._known[k]

    def _first_moments(self) -> list[Exact]:
        """Moments 0 to 3. If one has no closed form, all moments come from the density."""
        try:
            return [self.moment(k) for k in range(4)]
        except _NoClosedForm as error:
            reason = str(error)
        with suppress(InputError, MomentError):  # The first reason names the better cure.
            if integrated := moments_by_density(self._law):
                self._integrated, self._known = integrated, {0: ONE}
                return [self.moment(k) for k in range(4)]
        raise MomentError(reason)

    def definition(self, put: Callable[[Expr], Expr]) -> Expr:
        return put(self._expr)

    def _checked(self, k: int, name: str) -> Exact:
        if self._law.family in BEYOND_REACH and self._law.function.is_polynomial(X):
            raise _NoClosedForm(
                f"{name} has no usable closed form: it takes {BEYOND_REACH[self._law.family]}; "
                f"{_CURE}"
            )
        estimates = self._check.estimates(k) if self._check else []
        cause = "sympy finds none"
        for form in closed_forms(self._law, self._expr, k):
            try:
                moment = read_moment(form, name, self._reader)
                if all(estimate.agrees(sample.number(form)) for sample, estimate in estimates):
                    return moment
                cause = f"{brief(form)} was found, but a quadrature of the density disagrees"
            except (MomentError, InputError, Unchecked):
                if not form.has(sympy.Integral, sympy.Sum):
                    cause = f"exact numbers cannot hold {brief(form)}"
        raise _NoClosedForm(f"{name} has no usable closed form: {cause}; {_CURE}")

    def _range(self) -> Interval | None:
        try:
            ends = extent(self._law)
            if self._check and not self._check.holds(*ends):
                return None
            lower, upper = (None if end.is_infinite else self._reader(end) for end in ends)
            return Interval(lower, upper)
        except (Undecided, InputError):
            return None


def read_variable(given: object) -> Marginal:
    """From a random expression, or from one of scipy's distributions."""
    return run_with_mpmath(lambda: _read_variable(given))


def _read_variable(given: object) -> Marginal:
    expr = given if isinstance(given, sympy.Expr) else from_scipy(given)
    expr = NumberReader(_PARAMETER).without_floats(expr)
    found = random_symbols(expr)
    if len(found) == 1 and is_conditioned(space := found[0].pspace):
        function = expr.xreplace({found[0]: X})
        if not _hard_cut(space, function) and (weight := weight_of(space, function)):
            return Cut(weight, _conditioned_name(function, space.domain))
    return Variable(expr, quick=True)


def _hard_cut(space: Expr, function: Expr) -> Moments | None:
    if piece := cut_piece(space, function):
        with suppress(InputError):  # The density holds a function that has no error bounds.
            return moments_of_hard_cut(piece)
    return None


@stable_name("variable_of_expression")
def _unpickle(expr: Expr, ends: Ends) -> Marginal:
    variable = read_variable(expr)
    variable.support = support_of(ends)
    return variable


class _Printer(StrPrinter):
    """Prints as `str` does, but integers of any length."""

    def _print_Rational(self, expr: Expr) -> str:
        return expr_text(expr)

    _print_Integer = _print_Rational

    def _print_TruncatedNormalDistribution(self, expr: Expr) -> str:
        return f"TruncatedNormal({self.stringify([*expr.args[:2], *expr.set.args[:2]], ', ')})"


_text = _Printer({"order": None}).doprint


def _name(law: Law) -> str:
    family = _text(law.distribution).replace("Distribution", "")
    return _text(law.function.xreplace({X: sympy.Symbol(family)}))


def _conditioned_name(function: Expr, domain: Expr) -> str:
    (symbol,) = domain.symbols
    return f"{_text(function.xreplace({X: symbol}))} given {_text(domain.condition)}"
