"""A reader for typed functions of one variable, such as exp(-x^3). It executes nothing."""

from __future__ import annotations

import operator as operators
import re
from collections.abc import Callable

import sympy

from symcub import limits
from symcub.errors import InputError, brief
from symcub.exact.evaluation.substitute import apply_function
from symcub.exact.number import Expr, is_zero
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.reading.grammar import Grammar
from symcub.exact.reading.parse_number import Numbers
from symcub.exact.writing.to_sympy import to_sympy

_NAMES = """sqrt exp log sin cos tan cot sec csc asin acos atan sinh cosh tanh coth sech csch asinh
    acosh atanh erf erfc gamma Abs"""
_FUNCTIONS = {name: getattr(sympy, name) for name in _NAMES.split()}
_FUNCTIONS |= {"abs": sympy.Abs, "ln": sympy.log}
_STEPS = {"sign": sympy.sign, "floor": sympy.floor, "ceiling": sympy.ceiling}
_STEPS |= {"Heaviside": sympy.Heaviside}
_EXTREMES = {"Min": sympy.Min, "min": sympy.Min, "Max": sympy.Max, "max": sympy.Max}
_ORDERS = {"<": sympy.Lt, "<=": sympy.Le, ">": sympy.Gt, ">=": sympy.Ge}
_OPERATIONS = {"+": operators.add, "-": operators.sub, "*": operators.mul, "/": operators.truediv}


def parse_function(text: str, variable: Expr, name: str = "x") -> Expr:
    """The function, with `variable` in place of the `name`.

    >>> parse_function("x^(-0.5) * cos(x)", sympy.Symbol("t"))
    cos(t)/sqrt(t)
    """
    return _Functions(variable, name).read(text)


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

    functions = (*_FUNCTIONS, *_STEPS)
    examples = "functions of x like exp(-x^3) or 2*sqrt(1 - x^2)"

    def __init__(self, variable: Expr, name: str) -> None:
        self._variable, self._name, self._numbers = variable, name, Numbers()

    def decimal(self, match: re.Match[str]) -> Expr:
        return to_sympy(self._numbers.decimal(match))

    def word(self, name: str) -> Expr | None:
        if name == self._name:
            return self._variable
        return None if (constant := self._numbers.word(name)) is None else to_sympy(constant)

    def call(self, function: str, argument: Expr) -> Expr:
        if argument.is_number and function in Numbers.functions:
            return to_sympy(self._numbers.call(function, from_sympy(argument)))
        return apply_function((_FUNCTIONS | _STEPS)[function], argument)

    def operate(self, operator: str, left: Expr, right: Expr) -> Expr:
        if operator == "/" and right.is_number and is_zero(from_sympy(right)):
            raise ZeroDivisionError
        if operator != "^":
            return _OPERATIONS[operator](left, right)
        if right.is_number:  # Sympy would raise the constant factor at once.
            scale = from_sympy(sympy.Abs(left.as_independent(self._variable, as_Add=False)[0]))
            self._numbers.operate("^", scale, from_sympy(right))
        power = apply_function(sympy.Pow, left, right)
        if not power.is_number and (exponent := power.as_base_exp()[1]).is_Rational:
            limits.DEGREE.check(abs(exponent.p) // exponent.q)
        return power

    def negate(self, value: Expr) -> Expr:
        return -value

    def _primary(self) -> Expr:
        if name := self._accept(*_EXTREMES):
            return apply_function(_EXTREMES[name], *self._list(self._sum))
        if self._accept("Piecewise"):
            return sympy.Piecewise(*self._list(self._branch))
        return super()._primary()

    def _list(self, item: Callable[[], Expr]) -> list[Expr]:
        self._expect("(")
        items = [self._nested(item)]
        while self._accept(","):
            items.append(self._nested(item))
        self._expect(")")
        return items

    def _branch(self) -> Expr:
        self._expect("(")
        value = self._sum()
        self._expect(",")
        condition = sympy.true if self._accept("True") else self._condition()
        self._expect(")")
        return sympy.Tuple(value, condition)

    def _condition(self) -> Expr:
        """As in sympy, & and | join conditions in brackets, and & binds first."""
        choices = [self._comparison()]
        while join := self._accept("&", "|"):
            condition = self._comparison()
            if join == "&":
                condition = choices.pop() & condition
            choices.append(condition)
        return sympy.Or(*choices)

    def _comparison(self) -> Expr:
        if self._opens_a_condition():
            return sympy.And(*self._list(self._condition))
        left = self._sum()
        return apply_function(_ORDERS[self._expect(*_ORDERS)], left, self._sum())

    def _opens_a_condition(self) -> bool:
        """Whether a bracket comes next, and has a comparison within it."""
        depth = 0
        for token in reversed(self._tokens):
            depth += (token == "(") - (token == ")")
            if depth <= 0 or token in _ORDERS:
                return depth > 0
        return False
