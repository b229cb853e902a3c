"""Sympy expressions from typed functions of one variable, such as exp(-x^3). Nothing is executed.

The syntax is that of `grammar`, and also Min(a, b, ...), Max(a, b, ...) and
Piecewise((value, condition), ...), written as in sympy. Constants go through the parser of numbers,
which keeps them within its limits.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from operator import add, mul, sub, truediv

import sympy

from symcub import limits
from symcub.errors import InputError, brief
from symcub.exact.evaluation.global_precision import run_with_mpmath
from symcub.exact.evaluation.substitute import apply_function
from symcub.exact.number import Expr, is_zero
from symcub.exact.reading.checked_call import AccurateConstant, protected
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.reading.grammar import Grammar
from symcub.exact.reading.parse_number import NumberGrammar
from symcub.exact.writing.to_sympy import to_sympy

_SYMPY_NAMES = """sqrt exp log sin cos tan cot sec csc asin acos atan sinh cosh tanh coth sech csch
    asinh acosh atanh erf erfc gamma Abs"""
_FUNCTIONS = {name: getattr(sympy, name) for name in _SYMPY_NAMES.split()}
_FUNCTIONS |= {"abs": sympy.Abs, "ln": sympy.log}
_STEPS = {name: getattr(sympy, name) for name in ("sign", "floor", "ceiling", "Heaviside")}
_MIN_AND_MAX = {"Min": sympy.Min, "min": sympy.Min, "Max": sympy.Max, "max": sympy.Max}
_INEQUALITIES = {"<": sympy.Lt, "<=": sympy.Le, ">": sympy.Gt, ">=": sympy.Ge}
_ARITHMETIC = {"+": add, "-": sub, "*": mul, "/": truediv}


def parse_function(text: str, variable: Expr, name: str = "x") -> Expr:
    """Return the function that `text` spells, with `variable` in place of the word `name`.

    >>> parse_function("x^(-0.5) * cos(x)", sympy.Symbol("t"))
    cos(t)/sqrt(t)
    """
    return run_with_mpmath(lambda: _FunctionGrammar(variable, name).read(text))


def require_known(function: Expr) -> None:
    """Raise InputError if an expression calls a step, or a function that cannot be typed."""
    for call in function.atoms(sympy.Function):
        if call.func not in _FUNCTIONS.values() and not isinstance(call, AccurateConstant):
            raise InputError(
                f"{brief(call.func)} has no error bounds here; use powers, exp, log, erf, gamma, "
                "and the trigonometric and hyperbolic functions, or give moments"
            )


class _FunctionGrammar(Grammar[Expr]):
    """The parser of functions of one variable."""

    functions = (*_FUNCTIONS, *_STEPS)
    examples = "functions of x like exp(-x^3) or 2*sqrt(1 - x^2)"

    def __init__(self, variable: Expr, name: str) -> None:
        self._variable, self._name = variable, name
        self._numbers = NumberGrammar()

    def decimal(self, match: re.Match[str]) -> Expr:
        return to_sympy(self._numbers.decimal(match))

    def word(self, name: str) -> Expr | None:
        if name == self._name:
            return self._variable
        constant = self._numbers.word(name)
        return None if constant is None else to_sympy(constant)

    def call(self, function: str, argument: Expr) -> Expr:
        if argument.is_number and function in NumberGrammar.functions:
            return to_sympy(self._numbers.call(function, from_sympy(argument)))
        return _apply((_FUNCTIONS | _STEPS)[function], argument)

    def operate(self, operator: str, left: Expr, right: Expr) -> Expr:
        if operator == "^":
            return self._power(left, right)
        if operator == "/" and right.is_number and is_zero(from_sympy(right)):
            raise ZeroDivisionError
        return _ARITHMETIC[operator](left, right)

    def negate(self, value: Expr) -> Expr:
        return -value

    def _power(self, base: Expr, exponent: Expr) -> Expr:
        if exponent.is_number:
            # Sympy turns (c·x)^k into c^k·x^k at once, so c^k is first tried against the limits.
            constant_factor, _ = base.as_independent(self._variable, as_Add=False)
            size = from_sympy(sympy.Abs(constant_factor, evaluate=False))
            self._numbers.operate("^", size, from_sympy(exponent))
        power = _apply(sympy.Pow, base, exponent)
        _, combined_exponent = power.as_base_exp()  # That of (x^100)^200 is 20000.
        if not power.is_number and combined_exponent.is_Rational:
            limits.DEGREE.check(abs(combined_exponent.p) // combined_exponent.q)
        return power

    def _primary(self) -> Expr:
        if name := self._accept(*_MIN_AND_MAX):
            return _apply(_MIN_AND_MAX[name], *self._bracketed_list(self._sum))
        if self._accept("Piecewise"):
            return sympy.Piecewise(*self._bracketed_list(self._piece))
        return super()._primary()

    def _bracketed_list(self, read_item: Callable[[], Expr]) -> list[Expr]:
        """Read "(item, item, ...)"."""
        self._expect("(")
        items = [self._nested(read_item)]
        while self._accept(","):
            items.append(self._nested(read_item))
        self._expect(")")
        return items

    def _piece(self) -> Expr:
        """Read "(value, condition)"."""
        self._expect("(")
        value = self._sum()
        self._expect(",")
        condition = sympy.true if self._accept("True") else self._condition()
        self._expect(")")
        return sympy.Tuple(value, condition)

    def _condition(self) -> Expr:
        """Read comparisons that are joined by & and |. As in sympy, & binds first."""
        alternatives = [self._comparison()]
        while operator := self._accept("&", "|"):
            if operator == "&":
                alternatives[-1] &= self._comparison()
            else:
                alternatives.append(self._comparison())
        return sympy.Or(*alternatives)

    def _comparison(self) -> Expr:
        """Read an inequality, or a whole condition in brackets."""
        if self._opens_a_condition():
            return sympy.And(*self._bracketed_list(self._condition))
        left = self._sum()
        inequality = _INEQUALITIES[self._expect(*_INEQUALITIES)]
        return _apply(inequality, left, self._sum())

    def _opens_a_condition(self) -> bool:
        """Whether a bracket comes next that holds an inequality: (x < 1), but not (x + 1) < 2."""
        open_brackets = 0
        for token in reversed(self._unread):
            if token == "(":
                open_brackets += 1
            elif token == ")":
                open_brackets -= 1
            if open_brackets <= 0:
                return False
            if token in _INEQUALITIES:
                return True
        return False


def _apply(function: Callable[..., Expr], *arguments: Expr) -> Expr:
    """Return function(*arguments), where sympy is not left to misjudge a constant in them."""
    if all(argument.is_number for argument in arguments):
        return apply_function(function, *arguments)  # This checks the value itself.
    return apply_function(function, *map(protected, arguments))
