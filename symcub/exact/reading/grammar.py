"""The grammar of typed numbers and functions. It executes nothing."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from typing import ClassVar, Generic, TypeVar

from symcub import limits
from symcub.errors import InputError, brief

T = TypeVar("T")

DECIMAL = re.compile(r"(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eEdDqQ]([+-]?[0-9]+))?")
TYPOGRAPHY = str.maketrans("−–‐‑－×·⋅⁄", "-----***/") | {ord("π"): "pi", ord("√"): "sqrt "}

_TOKEN = re.compile(rf"{DECIMAL.pattern}|[A-Za-z]\w*|\*\*|[<>]=|\S")


class Grammar(Generic[T]):
    """Recursive descent, with Python's precedence. A subclass gives the meanings."""

    functions: ClassVar[Collection[str]]
    examples: ClassVar[str]

    def decimal(self, match: re.Match[str]) -> T:
        raise NotImplementedError

    def word(self, name: str) -> T | None:
        raise NotImplementedError

    def call(self, function: str, argument: T) -> T:
        raise NotImplementedError

    def operate(self, operator: str, left: T, right: T) -> T:
        """One of + - * / ^."""
        raise NotImplementedError

    def negate(self, value: T) -> T:
        raise NotImplementedError

    def read(self, text: str) -> T:
        found = [match[0] for match in _TOKEN.finditer(text.translate(TYPOGRAPHY))]
        self._tokens, self._nesting = ["", *reversed(found)], 0
        try:
            value = self._sum()
            if self._tokens[-1]:
                raise self._unexpected()
        except ZeroDivisionError:
            raise InputError(f"{brief(text)} divides by zero; correct the denominator") from None
        except InputError as error:
            raise InputError(f"cannot read {brief(text)}: {error}") from None
        return value

    def _accept(self, *choices: str) -> str:
        return self._tokens.pop() if self._tokens[-1] in choices else ""

    def _expect(self, *choices: str) -> str:
        if token := self._accept(*choices):
            return token
        raise self._unexpected()

    def _unexpected(self) -> InputError:
        token = self._tokens[-1]
        found = f"{brief(token)} is out of place" if token else "it ends early"
        return InputError(f"{found}; write {self.examples}")

    def _sum(self) -> T:
        value = self._product()
        while operator := self._accept("+", "-"):
            value = self.operate(operator, value, self._product())
        return value

    def _product(self) -> T:
        value = self._factor()
        while operator := self._accept("*", "/"):
            value = self.operate(operator, value, self._factor())
        return value

    def _factor(self) -> T:
        negated = False
        while operator := self._accept("+", "-"):
            negated ^= operator == "-"
        value = self._primary()
        if self._accept("**", "^"):
            value = self.operate("^", value, self._nested(self._factor))
        return self.negate(value) if negated else value

    def _nested(self, part: Callable[[], T]) -> T:
        self._nesting += 1
        limits.NESTING.check(self._nesting)
        value = part()
        self._nesting -= 1
        return value

    def _primary(self) -> T:
        if self._accept("("):
            value = self._nested(self._sum)
            self._expect(")")
            return value
        if number := DECIMAL.fullmatch(self._tokens[-1]):
            self._tokens.pop()
            return self.decimal(number)
        if function := self._accept(*self.functions):
            if self._tokens[-1] != "(" and not DECIMAL.fullmatch(self._tokens[-1]):
                raise self._unexpected()
            return self.call(function, self._primary())
        if not self._tokens[-1].isidentifier() or (named := self.word(self._tokens[-1])) is None:
            raise self._unexpected()
        self._tokens.pop()
        return named
