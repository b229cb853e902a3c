"""A reader for typed numbers such as 93/85, 1.0D-3 and (1 + sqrt(5))/2. It executes nothing."""

from __future__ import annotations

import math
import re
from collections.abc import Callable

import sympy
from gmpy2 import mpq, mpz

from symcub import limits
from symcub.errors import InputError
from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.atom import FUNCTIONS, Atom
from symcub.exact.kinds.cosines import Cosines
from symcub.exact.kinds.ratio import Ratio
from symcub.exact.kinds.surd import Surd, sqrt
from symcub.exact.number import Exact, Number, approximate, is_positive, is_symbolic, is_zero
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.reading.grammar import DECIMAL as DECIMAL
from symcub.exact.reading.grammar import TYPOGRAPHY as TYPOGRAPHY
from symcub.exact.reading.grammar import Grammar
from symcub.exact.writing.to_sympy import to_sympy

Names = Callable[[str], "Exact | None"]

_CONSTANTS = {"pi": sympy.pi, "e": sympy.E, "E": sympy.E} | {
    str(constant): constant for constant in (sympy.EulerGamma, sympy.Catalan)
}
_LARGEST_ARGUMENT = 10_000  # Of a function such as gamma, whose cost grows with it.
_LARGEST_EXPONENT = 2 * limits.NUMBER_DIGITS.most  # Of exp, which costs little.


def parse(text: str, names: Names = lambda name: None) -> Exact:
    """The value of `text`. `names` gives a meaning to further words.

    >>> print(parse("1.0D-3 + 1/4"))
    251/1000
    """
    return Numbers(names).read(text)


def decimal(match: re.Match[str]) -> mpq:
    """The value of a match of DECIMAL."""
    whole, fraction, exponent = match[1], match[2] or "", mpz(match[3] or 0)
    limits.NUMBER_DIGITS.check(len(whole) + len(fraction) + abs(exponent))
    return mpz(whole + fraction) * mpq(10) ** int(exponent - len(fraction))


def _size(x: Exact) -> tuple[int, int]:
    """Estimates of the digits in x, and of its terms once it is multiplied out."""
    if isinstance(x, Surd):
        a, b = _size(x.a), _size(x.b)
        return max(a[0], b[0] + _size(x.root.radicand)[0] // 2), a[1] + b[1]
    if isinstance(x, Algebraic):
        return max(_size(c)[0] for c in x.top.coefficients + x.bottom.coefficients), 1
    if isinstance(x, Cosines):
        sizes = list(map(_size, x.terms.values()))
        return max(digits for digits, _ in sizes), sum(terms for _, terms in sizes)
    if not isinstance(x, Number):
        return max(x.numerator.bit_length(), x.denominator.bit_length()) * 3 // 10, 1
    assert isinstance(x, Ratio)
    digits, degree, atoms = _size(x.scale)[0], mpq(0), set[Atom]()
    for factor, power in x.powers.items():
        if isinstance(factor, Atom):
            digits += abs(int(power)) // 2
        else:
            digits += abs(int(power)) * max(_size(mpq(c))[0] + 1 for c in factor.terms.values())
            degree += abs(int(power)) * max(
                sum(p for _, p in monomial) for monomial in factor.terms
            )
            atoms |= factor.atoms
    spread = math.prod(
        len(f.terms) ** min(abs(int(p)), 64) for f, p in x.powers.items() if not isinstance(f, Atom)
    )
    return digits, min(spread, math.comb(int(degree) + len(atoms), len(atoms)))


def _checked(x: Exact) -> Exact:
    digits, terms = _size(x)
    limits.NUMBER_DIGITS.check(digits)
    limits.NUMBER_TERMS.check(terms)
    return x


def _power(base: Exact, exponent: Exact) -> Exact:
    if isinstance(exponent, Number):
        _require_moderate(exponent, _LARGEST_ARGUMENT)
        return from_sympy(to_sympy(base) ** to_sympy(exponent))
    limits.ALGEBRAIC_DEGREE.check(exponent.denominator)
    if base not in (0, 1, -1):
        limits.NUMBER_DIGITS.check(abs(exponent) * max(mpq(_size(base)[0]), mpq(3, 10)) // 1)
    if exponent.denominator > 1:
        base = from_sympy(to_sympy(base) ** sympy.Rational(1, int(exponent.denominator)))
    result: Exact = mpq(1)
    for bit in abs(exponent.numerator).digits(2):  # Step by step, so that growth is caught early.
        result = _checked(result * result * (base if bit == "1" else 1))
    return result if exponent >= 0 else _divide(mpq(1), result)


def _divide(top: Exact, bottom: Exact) -> Exact:
    if is_zero(bottom):
        raise ZeroDivisionError
    return top / bottom


def _require_moderate(argument: Exact, most: int) -> None:
    if not is_symbolic(argument) and abs(approximate(argument, 8)) > most:
        raise InputError(f"the argument of this function is limited to {most:,} in size")


def _apply(function: str, argument: Exact) -> Exact:
    # Sympy would take the logarithm of a number that it wrongly thinks negative as complex.
    expr = getattr(sympy, function)(to_sympy(argument))
    if function == "log" and expr.has(sympy.I) and is_positive(argument):
        expr = sympy.log(to_sympy(argument), evaluate=False)
    return from_sympy(expr)


class Numbers(Grammar[Exact]):
    functions = "sqrt", *FUNCTIONS
    examples = "numbers like 3, 1.25, 93/85 or 1 + 2*sqrt(5)"

    def __init__(self, names: Names = lambda name: None) -> None:
        self._names = names

    def decimal(self, match: re.Match[str]) -> Exact:
        return decimal(match)

    def word(self, name: str) -> Exact | None:
        return from_sympy(_CONSTANTS[name]) if name in _CONSTANTS else self._names(name)

    def call(self, function: str, argument: Exact) -> Exact:
        if function == "sqrt":
            return sqrt(argument)
        if function != "log":
            most = _LARGEST_EXPONENT if function == "exp" else _LARGEST_ARGUMENT
            _require_moderate(argument, most)
        return _apply(function, argument)

    def operate(self, operator: str, left: Exact, right: Exact) -> Exact:
        if operator == "^":
            return _power(left, right)
        if operator in "+-":
            return _checked(left + right if operator == "+" else left - right)
        return _checked(left * right if operator == "*" else _divide(left, right))

    def negate(self, value: Exact) -> Exact:
        return -value
