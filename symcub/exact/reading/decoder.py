"""Exact numbers from the JSON that `NumberEncoder` writes. Nothing in it is executed.

A saved cubature rule has *definitions*, which give names such as "v3" to long numbers, to
polynomials, and to *systems*: equations or integrals that define numbers with no short closed form.
Every other number is a text that may use those names. docs/files.md sets out the forms.

A damaged entry raises KeyError, TypeError or ValueError.
"""

from __future__ import annotations

from typing import cast

from gmpy2 import mpq

from symcub import limits
from symcub.errors import brief
from symcub.exact.json_values import JsonFields, typed
from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.cosines import cosines
from symcub.exact.kinds.enclosed import SYSTEMS, Argument, ArgumentType, System
from symcub.exact.number import Exact, is_zero
from symcub.exact.polynomials.univariate import DensePolynomial
from symcub.exact.reading.from_sympy import from_sympy, root_of
from symcub.exact.reading.parse_number import NumberGrammar
from symcub.exact.reading.size_limits import SavedRuleGuard
from symcub.progress import track


class NumberDecoder:
    """Reads the definitions of a file, and then any number that may use their names.

    Each system of equations among the definitions is solved and proved again as it is read.
    """

    def __init__(self, definitions: JsonFields) -> None:
        self._numbers: dict[str, Exact] = {}
        self._grammar = NumberGrammar(self._numbers.get, SavedRuleGuard())
        self._polynomials: dict[object, DensePolynomial] = {}
        self._systems: dict[object, System] = {}
        in_order = [f"v{i + 1}" for i in range(len(definitions))]
        if definitions.keys() == set(in_order):  # A tool for JSON may have put v10 before v2.
            definitions = {name: definitions[name] for name in in_order}
        for name, form in track(definitions.items(), "reading"):
            self._define(name, form)

    def number(self, text: object) -> Exact:
        key = typed(text, str)
        if key not in self._numbers:
            self._numbers[key] = self._grammar.read(key)
        return self._numbers[key]

    def numbers(self, texts: object, length: int | None = None) -> tuple[Exact, ...]:
        return tuple(map(self.number, typed(texts, list, length)))

    def _define(self, name: str, form: object) -> None:
        """Read one definition. Its JSON type and its keys show what it defines."""
        if isinstance(form, list):
            limits.GAUSS_NODES.check(len(form) - 1)
            self._polynomials[name] = DensePolynomial(self.numbers(form))
        elif not isinstance(form, dict):
            self._numbers[name] = self.number(form)
        elif "system" in form:
            self._systems[name] = self._system(form)
        elif "cosines" in form:
            self._numbers[name] = cosines(map(self._cosine_term, typed(form["cosines"], list)))
        elif "number" in form:
            system = self._systems[form["of"]]
            self._numbers[name] = from_sympy(system.number(typed(form["number"], int)))
        else:
            self._numbers[name] = self._function_of_root(form)

    def _cosine_term(self, term: object) -> tuple[mpq, Exact]:
        """Return the t and the c of a term c·cos(π·t)."""
        turn, coefficient = self.numbers(term, 2)
        limits.COSINE_DENOMINATOR.check(typed(turn, mpq).denominator)
        return typed(turn, mpq), coefficient

    def _function_of_root(self, form: JsonFields) -> Exact:
        """Return numerator(θ)/denominator(θ), for a real root θ of the polynomial `of`."""
        of, top, bottom = (self._polynomials[form[k]] for k in ("of", "numerator", "denominator"))
        root = root_of(of, typed(form["root"], int))
        if is_zero(Algebraic(root.roots, root.index, bottom)):
            raise ValueError("a denominator is zero")
        return Algebraic(root.roots, root.index, top, bottom)

    def _system(self, form: JsonFields) -> System:
        name = form["system"]
        kind = SYSTEMS.get(name) if isinstance(name, str) else None
        if kind is None:
            raise ValueError(f"{brief(name)} is no kind of system")
        return kind(*(self._argument(form[key], each) for key, each in kind.argument_types.items()))

    def _argument(self, value: object, expected: ArgumentType) -> Argument:
        """Return one argument of a system, checked against its type. An "end" may be None."""
        if isinstance(expected, list):
            return [self._argument(item, expected[0]) for item in typed(value, list)]
        if isinstance(expected, tuple):
            return tuple(map(self._argument, typed(value, list, len(expected)), expected))
        if expected == "json":
            return cast(Argument, value)
        if expected == "text":
            return typed(value, str)
        if expected == "integer":
            return typed(value, int)
        return None if expected == "end" and value is None else self.number(value)
