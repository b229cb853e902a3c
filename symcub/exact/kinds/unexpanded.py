"""Closed forms that are held whole, since they would swell if they were multiplied out."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

import sympy
from sympy.printing.precedence import PRECEDENCE

from symcub.errors import MomentError
from symcub.exact.balls import RealBall
from symcub.exact.cached import cached_property
from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.atom import Atom
from symcub.exact.kinds.enclosed import Alias, Argument, Enclosed, System
from symcub.exact.kinds.sums import total
from symcub.exact.number import ONE, ZERO, Exact, Expr, Number, ball_around, is_symbolic, is_zero
from symcub.exact.parts import atoms_of, enclosed_in, has_closed_form
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.writing.text import expr_text
from symcub.exact.writing.to_sympy import to_sympy
from symcub.pickling import stable_name

_FEW_ATOMS = 2  # A rule of degree 3 stays short in so many constants.
_HIGHEST = 4  # Of the moments that such a rule and its first error need.
_UNWIELDY_EFFORT = 20_000  # Bits.


class Product(System):
    """The one number that is the product of some factors."""

    kind = "product"
    argument_types = {"factors": ["number"]}

    def __init__(self, factors: Sequence[Exact]) -> None:
        self.factors = tuple(factors)
        self.exact = has_closed_form(*factors)
        self.effort = min((x.system.effort for x in enclosed_in(*factors)), default=System.effort)
        if factors[1:] and any(isinstance(x, Algebraic) and x.unwieldy for x in factors):
            self.exact, self.effort = False, _UNWIELDY_EFFORT  # It could not be multiplied out.

    def arguments(self) -> dict[str, Argument]:
        return {"factors": self.factors}

    def ball(self, index: int, bits: int) -> RealBall:
        return math.prod((ball_around(x, bits) for x in self.factors), start=RealBall(1))

    def closed_form(self, index: int) -> Exact:
        return math.prod(self.factors, start=ONE)

    def expression(self, index: int) -> Expr:
        return self._expression

    @cached_property
    def _expression(self) -> Expr:
        shown = sympy.Mul(*map(to_sympy, self.factors))
        return shown.xreplace({number: number.doit() for number in shown.atoms(Enclosed)})

    def number(self, index: int) -> Enclosed:
        if index:
            raise ValueError("a product has only the number 0")
        return (Unexpanded if self.exact else Enclosed)(self, index)


@stable_name("Held")
class Unexpanded(Enclosed):
    """It prints as its closed form, in brackets."""

    __slots__ = ()

    precedence = PRECEDENCE["Atom"]

    def _sympystr(self, printer: object) -> str:
        return f"({_printed(self, expr_text)})"

    def _latex(self, printer: object) -> str:
        return rf"\left({_printed(self, sympy.latex)}\right)"


@lru_cache(maxsize=256)
def _printed(number: Unexpanded, printer: Callable[[Expr], str]) -> str:
    return printer(number.doit())


def as_one_number(x: Exact) -> Expr | None:
    """For a user, in place of a formula in enclosed numbers. None if it is no such formula."""
    numbers = enclosed_in(x)
    if not numbers or is_symbolic(x):
        return None
    if len(numbers) == 1 and x == from_sympy(number := numbers.pop()):
        return number
    return alias(x)


def alias(x: Exact) -> Expr:
    """x as one sympy number, which prints as a decimal."""
    return Alias(Product([x]), 0)


def unexpanded_product(*factors: Exact) -> Exact:
    """Their product, as one atom. They may not hold symbols."""
    if any(map(is_zero, factors)):
        return ZERO
    long = [x for x in factors if isinstance(x, Number)]
    scale = math.prod((x for x in factors if not isinstance(x, Number)), start=ONE)
    return from_sympy(Product(long).number(0)) * scale if long else scale


def constants_in(*numbers: Exact) -> set[Atom]:
    """The atoms that they would have if nothing were held."""
    found: set[Atom] = set()
    for atom in atoms_of(*numbers):
        is_held = isinstance(atom.expr, Unexpanded)
        found |= constants_in(*atom.expr.system.factors) if is_held else {atom}
    return found


def compact_mean(moment: Callable[[int], Exact], k: int) -> Exact:
    """moment(k)/moment(0). If it holds many constants, it is put in terms of held numbers.

    Those are the mean and the central moments, so that algebra still sees a skew of zero.
    """
    if not 0 < k <= _HIGHEST or not would_swell(moment):
        return moment(k) / moment(0)
    plain = [moment(j) / moment(0) for j in range(k + 1)]
    means = list(map(unexpanded_product, plain))

    def central(j: int) -> Exact:
        """Multiplied out if constants cancel that way, as Euler's does in a Gumbel's variance."""
        opened = total(_binomial(plain, -plain[1], j))
        cancels = atoms_of(opened) < atoms_of(*plain[: j + 1])
        return unexpanded_product(opened if cancels else total(_binomial(means, -means[1], j)))

    return total(_binomial(list(map(central, range(k + 1))), means[1], k))


def would_swell(moment: Callable[[int], Exact]) -> bool:
    """Whether the first moments hold so many constants that they are held whole."""
    try:
        means = [moment(k) / moment(0) for k in (1, 2, 3)]
    except MomentError:
        return False
    atoms: set[Atom] = {atom for x in means for atom in atoms_of(x)}
    plain = not any(map(is_symbolic, means)) and not any(atom.enclosed for atom in atoms)
    return plain and len(atoms) > _FEW_ATOMS


def _binomial(moments: Sequence[Exact], shift: Exact, k: int) -> Iterator[Exact]:
    """The terms of moment k of x + shift."""
    return (math.comb(k, j) * moments[j] * shift ** (k - j) for j in range(k + 1))
