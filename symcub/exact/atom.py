"""Atoms: the symbols and transcendental constants that polynomials are built on."""

from __future__ import annotations

from functools import lru_cache, reduce
from operator import add, mul
from typing import Any

import gmpy2
import sympy
from gmpy2 import mpq

from symcub.errors import InputError, brief
from symcub.exact.ball import Ball, Imprecise
from symcub.exact.number import Expr

# MPFR rounds each of these correctly, under the same name, and so gives proved bounds.
FUNCTIONS = ("exp", "log", "sin", "cos", "atan", "asin", "acos", "erf", "erfc", "gamma", "zeta")
_CONSTANTS = {sympy.pi: "const_pi", sympy.EulerGamma: "const_euler", sympy.Catalan: "const_catalan"}


class Atom(str):
    """An expression taken as an unknown. Being a string, it hashes and sorts at C speed."""

    expr: Expr
    symbolic: bool
    positive: bool

    def __new__(cls, expr: Expr) -> Atom:
        atom = super().__new__(cls, sympy.srepr(expr))
        atom.expr, atom.symbolic = expr, bool(expr.free_symbols)
        atom.positive = bool(expr.is_positive)
        if not atom.symbolic:
            _require_real(expr)
        return atom

    def __reduce__(self) -> tuple[Any, ...]:
        return Atom, (self.expr,)


def _require_real(expr: Expr) -> None:
    for bits in (96, 1000, 10_000):
        try:
            constant_ball(expr, bits)
        except Imprecise:
            continue
        return
    raise InputError(f"{brief(expr)} is not a finite real number; give one that is")


@lru_cache(maxsize=1024)
def power_ball(atom: Atom, power: Any, bits: int) -> Ball:
    if power.denominator == 1:
        return constant_ball(atom.expr, bits) ** int(power)
    return constant_ball(atom.expr ** sympy.Rational(power.numerator, power.denominator), bits)


@lru_cache(maxsize=64)
def constant_ball(expr: Expr, bits: int) -> Ball:
    """A ball around a sympy constant."""
    if expr.is_Rational:
        return Ball.of(mpq(expr.p, expr.q), bits)
    if expr in _CONSTANTS:
        return _hull(_CONSTANTS[expr], [()], bits)
    if expr is sympy.E:
        return _image("exp", Ball.of(1, bits))
    name = type(expr).__name__
    # Γ and ζ are not monotonic, but no rational lies on one of their turning points.
    unbounded = name in ("gamma", "zeta") and not (len(expr.args) == 1 and expr.args[0].is_Rational)
    if unbounded or name not in ("Add", "Mul", "Pow", *FUNCTIONS):
        raise InputError(
            f"{brief(expr)} is not a real number with error bounds; build numbers from rationals, "
            f"roots, pi, E and {', '.join(FUNCTIONS)}"
        )
    parts = [constant_ball(part, bits) for part in expr.args]
    if name in FUNCTIONS:
        return _image(name, parts[0])
    if not expr.is_Pow:
        return reduce(add if expr.is_Add else mul, parts)
    if expr.exp.is_Rational and expr.exp.q <= 2:
        return (parts[0] if expr.exp.q == 1 else parts[0].sqrt()) ** expr.exp.p
    return _image("exp", _image("log", parts[0]) * parts[1])


def _image(name: str, ball: Ball) -> Ball:
    low, high = ball.ends()
    ends = [(gmpy2.mpfr(end, ball.bits + 8),) for end in (low, high)]  # Long enough to be exact.
    image = _hull(name, ends, ball.bits)
    if name in ("sin", "cos"):  # These may turn between the ends, but their slope is at most 1.
        return image + Ball.between(low - high, high - low, ball.bits)
    return image


def _hull(name: str, arguments: list[tuple[Any, ...]], bits: int) -> Ball:
    values = [
        getattr(gmpy2.context(precision=bits, round=direction), name)(*argument)
        for argument in arguments
        for direction in (gmpy2.RoundDown, gmpy2.RoundUp)
    ]
    if not all(map(gmpy2.is_finite, values)):
        raise Imprecise
    return Ball.between(mpq(min(values)), mpq(max(values)), bits)
