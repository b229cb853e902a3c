"""The integral that a user names, such as Simplex(3).

It is called a *functional*, and written L, since it takes a function f to a number L(f). Its
*moments* are its values on monomials. Every region and distribution is a subclass.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, ClassVar

import sympy

from symcub import limits
from symcub.errors import InputError, brief
from symcub.exact.cached import cached_property
from symcub.exact.number import Expr
from symcub.exact.writing.text import expr_text
from symcub.functionals.monomials import read_exponents
from symcub.hooks import Displayed
from symcub.marginals.marginal import Marginal, OneVariable
from symcub.pickling import stable_name

if TYPE_CHECKING:
    from symcub.functionals.measure import Measure


@stable_name("Functional")
@dataclass(frozen=True, repr=False)
class Functional(Displayed, OneVariable):
    """An integral L over n variables: an immutable value with the members `n` and `moment`.

    All else that is known of it is in its `Measure`, which `measure_of` returns. Keeping the two
    apart keeps the public interface small.

    A subclass with parameters is a frozen dataclass too, with a field for each, as `Dirichlet` is.
    Its equality, its text, its pickle and its entry in a rule file all come from those fields.
    """

    n: int | sympy.Symbol

    _measure_class: ClassVar[type[Measure] | None] = None
    """Set when a measure is defined as `class MyMeasure(Measure, of=MyFunctional)`."""

    def __post_init__(self) -> None:
        if not isinstance(self.n, sympy.Symbol):
            object.__setattr__(self, "n", limits.DIMENSION.count(self.n))

    def moment(self, exponents: Sequence[int]) -> Expr:
        """Return the exact value of L(x1^a1·x2^a2·…). Exponents left off the end are 0.

        Raises MomentError if that moment is unknown or infinite.

        >>> from symcub import Cube
        >>> Cube(2).moment((2,))
        4/3
        """
        powers, measure = read_exponents(exponents), self._measure
        if isinstance(self.n, int) and len(powers) > self.n:
            raise InputError(f"{brief(exponents)} has more exponents than {self} has variables")
        return measure.show(measure.mass * measure.mean(powers))

    def __repr__(self) -> str:
        has_fixed_dimension = self._measure_class and self._measure_class.fixed_dimension
        arguments = [] if has_fixed_dimension else [str(self.n)]
        arguments += [f"{name}={expr_text(x)}" for name, x in parameters_of(self).items()]
        return f"{type(self).__name__}({', '.join(arguments)})"

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return type(self), self._measure.arguments()

    def __setstate__(self, state: Mapping[str, object]) -> None:
        """Open a pickle of release 1.0, which holds the fields and also caches that are dropped."""
        vars(self).update({field.name: state[field.name] for field in fields(self)})

    @cached_property
    def _measure(self) -> Measure:
        name = type(self).__name__
        if self._measure_class is None:
            raise InputError(
                f"{name} states nothing of itself; define class {name}Measure(Measure, of={name})"
            )
        fields_and_caches = {field.name for field in fields(self)} | set(dir(type(self)))
        if others := vars(self).keys() - fields_and_caches:
            raise InputError(
                f"{name} holds {', '.join(sorted(others))}, which == and save would lose; make "
                f"{name} a frozen dataclass with a field for each parameter"
            )
        return self._measure_class(self)

    def _as_marginal(self) -> Marginal:
        """Return it as the distribution of one variable, so that `Iid` can take it as one."""
        if self.n != 1 or not self._measure.marginals:
            raise InputError(
                f"{self} is not the distribution of one variable; give a sympy.stats variable, a "
                "frozen scipy.stats distribution, a Density or a list of moments"
            )
        return self._measure.marginals[0]


def measure_of(functional: object) -> Measure:
    """Return the measure of a functional, or raise InputError if it is no functional."""
    if not isinstance(functional, Functional):
        raise InputError(f"{brief(functional)} is not a functional; give one such as Simplex(3)")
    return functional._measure


def parameter_names(kind: type[Functional]) -> list[str]:
    """Return the names of the public fields of a class of functionals, other than n."""
    return [field.name for field in fields(kind) if field.name != "n" and field.name[0] != "_"]


def parameters_of(functional: Functional) -> dict[str, Expr]:
    """Return a functional's parameters by their names, such as the `alpha` of a `Dirichlet`."""
    return {name: getattr(functional, name) for name in parameter_names(type(functional))}


def set_measure_class(kind: type[Functional], measure_class: type[Measure]) -> None:
    """Tie a class of functionals to its measure.

    One of the package's own also gets a name for pickles that does not depend on its module.
    """
    kind._measure_class = measure_class
    if kind.__module__.startswith("symcub."):
        stable_name(kind.__name__)(kind)


def require_dimension(functional: object) -> int:
    """Return the dimension of a functional, or raise InputError if that is a symbol."""
    n = measure_of(functional).n
    if not isinstance(n, int):
        raise InputError(f"{functional} has a symbolic dimension; give an integer, or use derive")
    return n
