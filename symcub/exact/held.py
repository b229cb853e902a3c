"""Closed forms that are held whole, since they would swell if they were multiplied out."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

import sympy
from sympy.printing.printer import Printer

from symcub.exact.atom import Atom
from symcub.exact.balls import Ball
from symcub.exact.enclosed import Argument, Enclosed, System
from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import ONE, ZERO, Exact, Expr, Number, is_symbolic, is_zero, near
from symcub.exact.parts import atoms_of, has_closed_form
from symcub.exact.sums import total
from symcub.exact.to_sympy import to_sympy

_FEW_ATOMS = 2  # A rule of degree 3 stays short in so many constants.


class Product(System):
    """The one number that is the product of some factors."""

    kind = "product"

    def __init__(self, factors: Sequence[Exact]) -> None:
        self.factors = tuple(factors)
        self.exact = all(map(has_closed_form, factors))

    def arguments(self) -> dict[str, Argument]:
        return {"factors": self.factors}

    def ball(self, index: int, bits: int) -> Ball:
        return math.prod((near(x, bits) for x in self.factors), start=Ball(1))

    def closed_form(self, index: int) -> Exact:
        return math.prod(self.factors, start=ONE)

    def expression(self, index: int) -> Expr:
        return sympy.Mul(*(to_sympy(x).doit() for x in self.factors))

    def number(self, index: int) -> Enclosed:
        if index:
            raise ValueError("a product has only the number 0")
        return (Held if self.exact else Enclosed)(self, index)


class Held(Enclosed):
    """It prints as its closed form, in brackets."""

    __slots__ = ()

    def _sympystr(self, printer: Printer) -> str:
        return f"({printer.doprint(self.doit())})"

    def _latex(self, printer: Printer) -> str:
        return rf"\left({printer.doprint(self.doit())}\right)"


def held(*factors: Exact) -> Exact:
    """Their product, as one atom. They may not hold symbols."""
    if any(map(is_zero, factors)):
        return ZERO
    long = [x for x in factors if isinstance(x, Number)]
    scale = math.prod((x for x in factors if not isinstance(x, Number)), start=ONE)
    return from_sympy(Product(long).number(0)) * scale if long else scale


def compact_mean(moment: Callable[[int], Exact], k: int) -> Exact:
    """moment(k)/moment(0). If it holds many constants, it is put in terms of held numbers.

    Those are the mean and the central moments, so that algebra still sees a skew of zero.
    """
    mass = moment(0)
    if k == 0 or not _would_swell(moment):
        return moment(k) / mass
    means = [moment(j) / mass for j in range(k + 1)]
    central = [total(_binomial(means, -means[1], j)) for j in range(k + 1)]
    return total(_binomial([held(x) for x in central], held(means[1]), k))


def _would_swell(moment: Callable[[int], Exact]) -> bool:
    means = [moment(k) / moment(0) for k in (1, 2, 3)]
    atoms: set[Atom] = {atom for x in means for atom in atoms_of(x)}
    plain = not any(map(is_symbolic, means)) and not any(atom.enclosed for atom in atoms)
    return plain and len(atoms) > _FEW_ATOMS


def _binomial(moments: Sequence[Exact], shift: Exact, k: int) -> Iterator[Exact]:
    """The terms of moment k of x + shift."""
    return (math.comb(k, j) * moments[j] * shift ** (k - j) for j in range(k + 1))
