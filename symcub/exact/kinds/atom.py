"""Atoms: the symbols and constants that our arithmetic treats as unknowns.

Examples are the dimension n, π, Γ(1/3), and an *enclosed* number, which is known only through
intervals. We compute with rational functions of atoms (see `ratio`), and never use a relation
between two of them. The value of a constant matters only for signs and digits. For those, this
file evaluates its sympy expression in *balls*, which are FLINT's intervals.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import TypeAlias

import sympy
from gmpy2 import mpq, mpz
from sympy.printing.repr import ReprPrinter

from symcub.errors import InputError, brief
from symcub.exact.balls import Precision, RealBall, ball_of, known_sign, power
from symcub.exact.kinds.enclosed import Enclosed
from symcub.exact.number import FIRST_BITS, Expr
from symcub.pickling import stable_name

AtomExponent: TypeAlias = int | mpq
"""The exponent of an atom. Only a positive atom may have a fractional one."""

FUNCTIONS = ("exp", "log", "sin", "cos", "atan", "asin", "acos", "erf", "erfc", "gamma", "zeta")
"""The functions that a constant may use. Each has the same name in sympy and in FLINT."""

_CONSTANTS: dict[Expr, Callable[[], RealBall]] = {
    sympy.pi: RealBall.pi,
    sympy.E: RealBall.const_e,
    sympy.EulerGamma: RealBall.const_euler,
    sympy.Catalan: RealBall.const_catalan,
}
# The precisions that are tried in turn, to show that a constant is real, or positive.
_PRECISIONS = FIRST_BITS, 1000, 10_000


@stable_name("Atom")
class Atom(str):
    """A sympy expression that is treated as an unknown.

    It is a string, which spells the expression out, because atoms are hashed and sorted very often
    and strings do that fast. Making one raises InputError unless it is real or holds a symbol.
    """

    expr: Expr
    symbolic: bool
    """Whether it holds a symbol."""
    positive: bool
    """Whether it is known to be positive. False does not mean that it is negative."""
    enclosed: frozenset[Enclosed]
    """The enclosed numbers in its expression."""

    def __new__(cls, expr: Expr) -> Atom:
        atom = super().__new__(cls, _AtomPrinter().doprint(_normal_form(expr)))
        atom.expr, atom.symbolic = expr, bool(expr.free_symbols)
        if isinstance(expr, Enclosed):  # It is real. Its value is costly, and may not be needed.
            atom.enclosed, atom.positive = frozenset([expr]), False
            return atom
        atom.enclosed = frozenset(expr.atoms(Enclosed))
        if atom.symbolic and any(map(is_random, expr.free_symbols)):
            raise InputError(
                f"{brief(expr)} is a random variable, not a number; give a number, or for "
                "variables with different distributions use Independent([...])"
            )
        if not atom.symbolic and not _is_surely_real(expr):
            raise InputError(f"{brief(expr)} is not a finite real number; give one that is")
        atom.positive = is_surely_positive(expr)
        return atom

    def __reduce__(self) -> tuple[type[Atom], tuple[Expr]]:
        return Atom, (self.expr,)


class _AtomPrinter(ReprPrinter):
    """Sympy's `srepr`, changed so that it takes very long integers and evaluates nothing."""

    def _print_Integer(self, expr: Expr) -> str:
        return f"Integer({mpz(expr.p)})"  # Python would refuse more than 4,300 digits.

    def _print_Rational(self, expr: Expr) -> str:
        return f"Rational({mpz(expr.p)}, {mpz(expr.q)})"

    def _print_Add(self, expr: Expr, order: object = None) -> str:
        # Sympy's own method sorts the terms, and evaluates them to do so.
        return f"Add({', '.join(map(self._print, expr.args))})"


def _normal_form(expr: Expr) -> Expr:
    """Return the expression, with the argument of a constant erf multiplied out.

    A rule file does not keep the brackets in that argument, and must give back the same atom.
    """
    if isinstance(expr, sympy.erf) and expr.is_number:
        return sympy.erf(sympy.expand_mul(expr.args[0]), evaluate=False)
    return expr


def is_random(symbol: Expr) -> bool:
    """Return whether a symbol is a random variable of sympy.stats."""
    return hasattr(symbol, "pspace")  # To name the class would import sympy.stats, which is slow.


def _is_surely_real(constant: Expr) -> bool:
    return any(constant_ball(constant, bits).is_finite() for bits in _PRECISIONS)


def is_surely_positive(expr: Expr) -> bool:
    """Return True if an expression is proved to be positive, and False if we cannot tell.

    With symbols, sympy reasons from what was declared of them. It can misjudge the sign of a
    constant, so each constant is hidden behind a symbol that says only what a ball has proved.
    """
    if not expr.free_symbols:
        with suppress(InputError):
            for bits in _PRECISIONS:
                sign = known_sign(constant_ball(expr, bits))
                if sign:
                    return sign == 1
        return False
    constants = (x for x in sympy.preorder_traversal(expr) if x.args and x.is_number)
    stand_ins = {
        x: sympy.Dummy(positive=True if is_surely_positive(x) else None) for x in constants
    }
    return bool(expr.xreplace(stand_ins).is_positive)


@lru_cache(maxsize=1024)
def power_ball(atom: Atom, exponent: AtomExponent, bits: int) -> RealBall:
    """Return a ball around atom^exponent, computed to so many bits."""
    with Precision(bits):
        return _rational_power(constant_ball(atom.expr, bits), mpq(exponent))


@lru_cache(maxsize=64)
def constant_ball(expr: Expr, bits: int) -> RealBall:
    """Return a ball around a sympy constant, computed to so many bits.

    The ball is not finite if the constant is not real, or if the bits are too few to show that it
    is. InputError if the constant uses a function that we cannot bound.
    """
    with Precision(bits):
        if expr.is_Rational:
            return ball_of(mpq(expr.p, expr.q))
        if isinstance(expr, Enclosed):
            return expr.system.ball(expr.index, bits)
        if expr in _CONSTANTS:
            return _CONSTANTS[expr]()
        if not (expr.is_Add or expr.is_Mul or expr.is_Pow or _is_known_function(expr)):
            raise InputError(
                f"{brief(expr)} is not a real number with error bounds; build numbers from "
                f"rationals, roots, pi, E and {', '.join(FUNCTIONS)}"
            )
        first, *rest = (constant_ball(part, bits) for part in expr.args)
        if expr.is_Add:
            return sum(rest, first)
        if expr.is_Mul:
            return math.prod(rest, start=first)
        if not expr.is_Pow:
            return getattr(first, type(expr).__name__)()
        if expr.exp.is_Rational:
            return _rational_power(first, mpq(expr.exp.p, expr.exp.q))
        return (first.log() * rest[0]).exp()


def _is_known_function(expr: Expr) -> bool:
    """Return whether it is a call of one of `FUNCTIONS`, and not of a user's namesake."""
    name = type(expr).__name__
    return name in FUNCTIONS and isinstance(expr, getattr(sympy, name)) and len(expr.args) == 1


def _rational_power(ball: RealBall, exponent: mpq) -> RealBall:
    if exponent.denominator == 1:
        return power(ball, int(exponent.numerator))
    if exponent.denominator == 2:
        return power(ball.sqrt(), int(exponent.numerator))
    return (ball.log() * ball_of(exponent)).exp()
