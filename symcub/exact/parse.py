"""A reader for typed numbers such as 93/85, 1.0D-3 and (1 + sqrt(5))/2. It executes nothing."""

from __future__ import annotations

import math
import re
from collections.abc import Callable

import sympy
from gmpy2 import mpq, mpz

from symcub import limits
from symcub.errors import InputError, brief
from symcub.exact.algebraic import Algebraic
from symcub.exact.atom import FUNCTIONS, Atom
from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import Exact, Number, approximate, is_positive, is_symbolic, is_zero
from symcub.exact.ratio import Ratio
from symcub.exact.surd import Surd, sqrt
from symcub.exact.to_sympy import to_sympy

Names = Callable[[str], "Exact | None"]

DECIMAL = re.compile(r"(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eEdDqQ]([+-]?[0-9]+))?")
TYPOGRAPHY = str.maketrans("−–‐‑－×·⋅⁄", "-----***/") | {ord("π"): "pi", ord("√"): "sqrt "}

_TOKEN = re.compile(rf"{DECIMAL.pattern}|[A-Za-z]\w*|\*\*|\S")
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
    try:
        return _Parser(text.translate(TYPOGRAPHY), names).whole()
    except ZeroDivisionError:
        raise InputError(f"{brief(text)} divides by zero; correct the denominator") from None
    except InputError as error:
        raise InputError(f"cannot read {brief(text)}: {error}") from None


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


class _Parser:
    """Recursive descent, with Python's precedence."""

    def __init__(self, text: str, names: Names) -> None:
        self.tokens = ["", *reversed([match[0] for match in _TOKEN.finditer(text)])]
        self.names, self.nesting = names, 0

    def accept(self, *choices: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in choices else ""

    def unexpected(self) -> InputError:
        found = f"{brief(self.tokens[-1])} is out of place" if self.tokens[-1] else "it ends early"
        return InputError(f"{found}; write numbers like 3, 1.25, 93/85 or 1 + 2*sqrt(5)")

    def whole(self) -> Exact:
        value = self.sum()
        if self.tokens[-1]:
            raise self.unexpected()
        return value

    def sum(self) -> Exact:
        value = self.product()
        while operator := self.accept("+", "-"):
            term = self.product()
            value = _checked(value + term if operator == "+" else value - term)
        return value

    def product(self) -> Exact:
        value = self.factor()
        while operator := self.accept("*", "/"):
            factor = self.factor()
            value = _checked(value * factor if operator == "*" else _divide(value, factor))
        return value

    def factor(self) -> Exact:
        negated = False
        while operator := self.accept("+", "-"):
            negated ^= operator == "-"
        value = self.primary()
        if self.accept("**", "^"):
            value = _power(value, self.nested(self.factor))
        return -value if negated else value

    def nested(self, part: Callable[[], Exact]) -> Exact:
        self.nesting += 1
        limits.NESTING.check(self.nesting)
        value = part()
        self.nesting -= 1
        return value

    def primary(self) -> Exact:
        if self.accept("("):
            value = self.nested(self.sum)
            if not self.accept(")"):
                raise self.unexpected()
            return value
        if number := DECIMAL.fullmatch(self.tokens[-1]):
            self.tokens.pop()
            return decimal(number)
        if function := self.accept("sqrt", *FUNCTIONS):
            if self.tokens[-1] != "(" and not DECIMAL.fullmatch(self.tokens[-1]):
                raise self.unexpected()
            argument = self.primary()
            if function == "sqrt":
                return sqrt(argument)
            if function != "log":
                most = _LARGEST_EXPONENT if function == "exp" else _LARGEST_ARGUMENT
                _require_moderate(argument, most)
            return _apply(function, argument)
        if constant := self.accept(*_CONSTANTS):
            return from_sympy(_CONSTANTS[constant])
        if not self.tokens[-1].isidentifier() or (named := self.names(self.tokens[-1])) is None:
            raise self.unexpected()
        self.tokens.pop()
        return named
