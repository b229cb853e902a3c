"""A reader for typed functions of one variable, such as exp(-x^3). It executes nothing."""

from __future__ import annotations

import operator as operators
import re

import sympy

from symcub import limits
from symcub.errors import InputError, brief
from symcub.exact.from_sympy import from_sympy
from symcub.exact.grammar import Grammar
from symcub.exact.number import Expr, is_zero
from symcub.exact.parse import Numbers
from symcub.exact.to_sympy import to_sympy

_NAMES = """sqrt exp log sin cos tan cot sec csc asin acos atan sinh cosh tanh coth sech csch asinh
    acosh atanh erf erfc gamma Abs"""
_FUNCTIONS = {name: getattr(sympy, name) for name in _NAMES.split()}
_FUNCTIONS |= {"abs": sympy.Abs, "ln": sympy.log}
_OPERATIONS = {"+": operators.add, "-": operators.sub, "*": operators.mul, "/": operators.truediv}


def parse_function(text: str, variable: Expr) -> Expr:
    """The function, with `variable` in place of x.

    >>> parse_function("x^(-0.5) * cos(x)", sympy.Symbol("t"))
    cos(t)/sqrt(t)
    """
    return _Functions(variable).read(text)


def require_known(function: Expr) -> None:
    """Refuse a function that the reader would not know, if it were written out."""
    for call in function.atoms(sympy.Function):
        if call.func not in _FUNCTIONS.values():
            raise InputError(
                f"{brief(call.func)} has no error bounds here; use powers, exp, log, erf, gamma, "
                "and the trigonometric and hyperbolic functions, or give moments"
            )


class _Functions(Grammar[Expr]):
    """Constants pass through the reader of numbers, which keeps them within its limits."""

    functions = _FUNCTIONS.keys()
    examples = "functions of x like exp(-x^3) or 2*sqrt(1 - x^2)"

    def __init__(self, variable: Expr) -> None:
        self._variable, self._numbers = variable, Numbers()

    def decimal(self, match: re.Match[str]) -> Expr:
        return to_sympy(self._numbers.decimal(match))

    def word(self, name: str) -> Expr | None:
        if name == "x":
            return self._variable
        return None if (constant := self._numbers.word(name)) is None else to_sympy(constant)

    def call(self, function: str, argument: Expr) -> Expr:
        if argument.is_number and function in Numbers.functions:
            return to_sympy(self._numbers.call(function, from_sympy(argument)))
        return _FUNCTIONS[function](argument)

    def operate(self, operator: str, left: Expr, right: Expr) -> Expr:
        if operator == "/" and right.is_number and is_zero(from_sympy(right)):
            raise ZeroDivisionError
        if operator != "^":
            return _OPERATIONS[operator](left, right)
        if right.is_number:  # Sympy would raise the constant factor at once.
            scale = from_sympy(sympy.Abs(left.as_independent(self._variable, as_Add=False)[0]))
            self._numbers.operate("^", scale, from_sympy(right))
        power = left**right
        if not power.is_number and (exponent := power.as_base_exp()[1]).is_Rational:
            limits.DEGREE.check(abs(exponent.p) // exponent.q)
        return power

    def negate(self, value: Expr) -> Expr:
        return -value
