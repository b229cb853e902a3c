"""Atoms: the symbols, constants and enclosed numbers that polynomials are built on."""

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
from symcub.exact.number import Expr
from symcub.pickling import stable_name

Power: TypeAlias = int | mpq  # Only a positive atom may have a fractional one.

# FLINT encloses each of these, under the same name.
FUNCTIONS = ("exp", "log", "sin", "cos", "atan", "asin", "acos", "erf", "erfc", "gamma", "zeta")
_CONSTANTS: dict[Expr, Callable[[], RealBall]] = {
    sympy.pi: RealBall.pi,
    sympy.E: RealBall.const_e,
    sympy.EulerGamma: RealBall.const_euler,
    sympy.Catalan: RealBall.const_catalan,
}
_EFFORTS = 96, 1000, 10_000  # Bits spent on showing that a constant is real, or positive.


@stable_name("Atom")
class Atom(str):
    """An expression taken as an unknown. Being a string, it hashes and sorts at C speed."""

    expr: Expr
    symbolic: bool
    positive: bool
    enclosed: frozenset[Enclosed]
    """The enclosed numbers that it is, or is a function of."""

    def __new__(cls, expr: Expr) -> Atom:
        atom = super().__new__(cls, _Key().doprint(_normal_form(expr)))
        atom.expr, atom.symbolic = expr, bool(expr.free_symbols)
        if isinstance(expr, Enclosed):  # It is real, and is not solved for until it is needed.
            atom.enclosed, atom.positive = frozenset([expr]), False
            return atom
        atom.enclosed = frozenset(expr.atoms(Enclosed))
        if atom.symbolic and any(map(is_random, expr.free_symbols)):
            raise InputError(
                f"{brief(expr)} is a random variable, not a number; give a number, or for "
                "variables with different distributions use Independent([...])"
            )
        if not (atom.symbolic or any(constant_ball(expr, b).is_finite() for b in _EFFORTS)):
            raise InputError(f"{brief(expr)} is not a finite real number; give one that is")
        atom.positive = is_surely_positive(expr)
        return atom

    def __reduce__(self) -> tuple[type[Atom], tuple[Expr]]:
        return Atom, (self.expr,)


class _Key(ReprPrinter):
    def _print_Integer(self, expr: Expr) -> str:
        return f"Integer({mpz(expr.p)})"  # Python would refuse more than 4,300 digits.

    def _print_Rational(self, expr: Expr) -> str:
        return f"Rational({mpz(expr.p)}, {mpz(expr.q)})"

    def _print_Add(self, expr: Expr, order: object = None) -> str:
        return f"Add({', '.join(map(self._print, expr.args))})"  # Sorting would evaluate them.


def _normal_form(expr: Expr) -> Expr:
    """An erf is one atom however its argument is bracketed, which a rule file does not keep."""
    if isinstance(expr, sympy.erf) and expr.is_number:
        return sympy.erf(sympy.expand_mul(expr.args[0]), evaluate=False)
    return expr


def is_random(symbol: Expr) -> bool:
    return hasattr(symbol, "pspace")  # To name the class would import sympy.stats, which is slow.


def is_surely_positive(expr: Expr) -> bool:
    """By a ball. With symbols, by what was declared of them and by balls for the constants."""
    if not expr.free_symbols:
        with suppress(InputError):
            signs = (known_sign(constant_ball(expr, bits)) for bits in _EFFORTS)
            return next(filter(None, signs), 0) == 1
        return False
    constants = (x for x in sympy.preorder_traversal(expr) if x.args and x.is_number)
    masks = {x: sympy.Dummy(positive=is_surely_positive(x) or None) for x in constants}
    return bool(expr.xreplace(masks).is_positive)


@lru_cache(maxsize=1024)
def power_ball(atom: Atom, exponent: Power, bits: int) -> RealBall:
    with Precision(bits):
        return _raised(constant_ball(atom.expr, bits), mpq(exponent))


@lru_cache(maxsize=64)
def constant_ball(expr: Expr, bits: int) -> RealBall:
    """A ball around a sympy constant. It is not finite if that is not real, or bits are too few."""
    name = type(expr).__name__
    with Precision(bits):
        if expr.is_Rational:
            return ball_of(mpq(expr.p, expr.q))
        if isinstance(expr, Enclosed):
            return expr.system.ball(expr.index, bits)
        if expr in _CONSTANTS:
            return _CONSTANTS[expr]()
        known = isinstance(expr, getattr(sympy, name)) if name in FUNCTIONS else False
        if not (expr.is_Add or expr.is_Mul or expr.is_Pow or (known and len(expr.args) == 1)):
            raise InputError(
                f"{brief(expr)} is not a real number with error bounds; build numbers from "
                f"rationals, roots, pi, E and {', '.join(FUNCTIONS)}"
            )
        first, *rest = (constant_ball(part, bits) for part in expr.args)
        if known:
            return getattr(first, name)()
        if not expr.is_Pow:
            return sum(rest, first) if expr.is_Add else math.prod(rest, start=first)
        if expr.exp.is_Rational:
            return _raised(first, mpq(expr.exp.p, expr.exp.q))
        return (first.log() * rest[0]).exp()


def _raised(ball: RealBall, exponent: mpq) -> RealBall:
    if exponent.denominator > 2:
        return (ball.log() * ball_of(exponent)).exp()
    return power(ball if exponent.denominator == 1 else ball.sqrt(), int(exponent.numerator))
