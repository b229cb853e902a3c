"""The syntax that typed numbers and typed functions share. Nothing in a text is executed.

This is a recursive-descent parser with Python's precedence, in which ^ may stand for **:

    sum     = product, then any number of ("+" or "-", product)
    product = factor, then any number of ("*" or "/", factor)
    factor  = any number of signs, primary, and perhaps ("^", factor)
    primary = "(" sum ")", or a decimal, or a function and its argument, or a name

It builds no tree. A subclass says what each part means, and the value is computed on the way.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from typing import ClassVar, Generic, TypeVar

from symcub import limits
from symcub.errors import InputError, brief

Value = TypeVar("Value")

DECIMAL = re.compile(r"(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eEdDqQ]([+-]?[0-9]+))?")
"""An unsigned decimal. The groups are the whole part, the fraction and the exponent, which may
follow Fortran's D or Q in place of E."""

TYPOGRAPHY = str.maketrans("−–‐‑－×·⋅⁄", "-----***/") | {ord("π"): "pi", ord("√"): "sqrt "}
"""A table for `str.translate`, from the signs in text copied out of a paper to plain ones."""

_TOKEN = re.compile(rf"{DECIMAL.pattern}|[A-Za-z]\w*|\*\*|[<>]=|\S")
_END = ""  # The token after the last.


class Grammar(Generic[Value]):
    """The parser. A subclass defines the two attributes and the five methods that come first."""

    functions: ClassVar[Collection[str]]
    """The names of the functions of one argument."""
    examples: ClassVar[str]
    """Some good input, which an error quotes after the word "write"."""

    def decimal(self, match: re.Match[str]) -> Value:
        """Return the value of a match of `DECIMAL`."""
        raise NotImplementedError

    def word(self, name: str) -> Value | None:
        """Return the value of a name such as "pi", or None if the name is unknown."""
        raise NotImplementedError

    def call(self, function: str, argument: Value) -> Value:
        """Return the value of one of `functions`."""
        raise NotImplementedError

    def operate(self, operator: str, left: Value, right: Value) -> Value:
        """Return the result of one of + - * / ^. It may raise ZeroDivisionError."""
        raise NotImplementedError

    def negate(self, value: Value) -> Value:
        raise NotImplementedError

    def read(self, text: str) -> Value:
        """Return the value of a whole text, or raise an InputError that quotes it."""
        tokens = [match[0] for match in _TOKEN.finditer(text.translate(TYPOGRAPHY))]
        self._unread = [_END, *reversed(tokens)]  # A stack, with the next token on top.
        self._nesting = 0
        try:
            value = self._sum()
            if self._unread[-1] != _END:
                raise self._unexpected()
        except ZeroDivisionError:
            raise InputError(f"{brief(text)} divides by zero; correct the denominator") from None
        except InputError as error:
            raise InputError(f"cannot read {brief(text)}: {error}") from None
        return value

    def _accept(self, *choices: str) -> str | None:
        """Take and return the next token if it is one of these. Otherwise return None."""
        return self._unread.pop() if self._unread[-1] in choices else None

    def _expect(self, *choices: str) -> str:
        """Take and return the next token, which must be one of these."""
        if token := self._accept(*choices):
            return token
        raise self._unexpected()

    def _unexpected(self) -> InputError:
        """Return the error for a next token that does not fit."""
        token = self._unread[-1]
        problem = "it ends early" if token == _END else f"{brief(token)} is out of place"
        return InputError(f"{problem}; write {self.examples}")

    def _nested(self, read_part: Callable[[], Value]) -> Value:
        """Read a part one level deeper. The limit keeps Python's own stack from overflowing."""
        self._nesting += 1
        limits.NESTING.check(self._nesting)
        value = read_part()
        self._nesting -= 1
        return value

    def _sum(self) -> Value:
        value = self._product()
        while operator := self._accept("+", "-"):
            value = self.operate(operator, value, self._product())
        return value

    def _product(self) -> Value:
        value = self._factor()
        while operator := self._accept("*", "/"):
            value = self.operate(operator, value, self._factor())
        return value

    def _factor(self) -> Value:
        is_negated = False
        while sign := self._accept("+", "-"):
            if sign == "-":
                is_negated = not is_negated
        value = self._primary()
        if self._accept("**", "^"):
            value = self.operate("^", value, self._nested(self._factor))
        return self.negate(value) if is_negated else value

    def _primary(self) -> Value:
        if self._accept("("):
            value = self._nested(self._sum)
            self._expect(")")
            return value
        if number := DECIMAL.fullmatch(self._unread[-1]):
            self._unread.pop()
            return self.decimal(number)
        if function := self._accept(*self.functions):
            # A decimal needs no brackets, so that √2 can be read.
            if self._unread[-1] != "(" and not DECIMAL.fullmatch(self._unread[-1]):
                raise self._unexpected()
            return self.call(function, self._primary())
        name = self._unread[-1]
        named_value = self.word(name) if name.isidentifier() else None
        if named_value is None:
            raise self._unexpected()
        self._unread.pop()
        return named_value
