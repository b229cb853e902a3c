"""Exact numbers as JSON, for rule files and pickles. docs/files.md sets out the forms.

A short number is written where it is used, as text such as "(1 + sqrt(5))/2". A long one, and one
that has no text, gets a name such as "v3" and an entry among the *definitions*. So does each
*system*: the equations or integrals that define *enclosed* numbers, which are known only through
intervals.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from symcub import limits
from symcub.errors import InputError
from symcub.exact.json_values import Json
from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.cosines import Cosines
from symcub.exact.kinds.enclosed import Argument, System
from symcub.exact.kinds.surd import Surd
from symcub.exact.kinds.unexpanded import Unexpanded
from symcub.exact.number import Exact, depth, is_symbolic
from symcub.exact.parts import enclosed_in
from symcub.exact.polynomials.univariate import DensePolynomial
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.reading.parse_number import NumberGrammar
from symcub.exact.reading.size_limits import SavedRuleGuard
from symcub.exact.writing.text import expr_text, to_text
from symcub.exact.writing.to_sympy import to_sympy

_LONGEST_INLINE = 40  # Characters in a number that is written out wherever it is used.
_DEEPEST_INLINE = 10  # Square roots within square roots; an algebraic root counts as far deeper.


class NumberEncoder:
    """Writes numbers as text, and collects the definitions of those to which it gives names.

    `version` is the lowest version of the rule file that can hold what has been written. With
    `expand`, a product that is kept unexpanded is multiplied out, so that version 1 can hold it.
    """

    def __init__(self, version: int = 1, expand: bool = False) -> None:
        self.version, self._expand = version, expand
        self.definitions: dict[str, Json] = {}
        self._texts: dict[Exact | DensePolynomial, str] = {}
        self._named_numbers: dict[str, Exact] = {}
        self._grammar = NumberGrammar(self._named_numbers.get, SavedRuleGuard())
        self._system_names: dict[str, str] = {}

    def needs_version(self, version: int) -> None:
        self.version = max(self.version, version)

    def number(self, x: Exact | DensePolynomial) -> str:
        """Return the text or the name of a number or a polynomial. InputError if it has symbols."""
        if x not in self._texts:
            form = self._form(x)
            if isinstance(form, str) and len(form) <= _LONGEST_INLINE:
                self._texts[x] = form
            else:
                self._texts[x] = name = self._define(form)
                if not isinstance(x, DensePolynomial):
                    self._named_numbers[name] = x
        return self._texts[x]

    def numbers(self, numbers: Iterable[Exact | DensePolynomial | None]) -> list[str | None]:
        """Return the text of each. None, for an infinite end, stays None."""
        return [None if x is None else self.number(x) for x in numbers]

    def _define(self, form: Json) -> str:
        name = f"v{len(self.definitions) + 1}"
        self.definitions[name] = form
        return name

    def _form(self, x: Exact | DensePolynomial) -> Json:
        """Return what stands for x in the file: a text, a list of coefficients, or an object."""
        if isinstance(x, DensePolynomial):
            limits.GAUSS_NODES.check(x.degree)
            return self.numbers(x.coefficients)
        if isinstance(x, Algebraic):
            of, top, bottom = self.numbers([x.roots.polynomial, x.top, x.bottom])
            return {"root": x.index, "of": of, "numerator": top, "denominator": bottom}
        if is_symbolic(x):
            raise InputError("a rule with symbols cannot be saved; give them numbers first")
        if isinstance(x, Cosines) and self.version > 1:  # As text, some would turn into radicals.
            terms = sorted(x.terms.items())
            return {"cosines": [[str(turn), self.number(c)] for turn, c in terms]}
        if isinstance(x, Surd) and (
            len(str(x)) > 2 * _LONGEST_INLINE or depth(x) > _DEEPEST_INLINE
        ):
            a, b, radicand = self.numbers([x.a, x.b, x.root.radicand])  # Conjugates share these.
            return self._checked(f"{a} + ({b})*sqrt({radicand})")
        if enclosed_in(x):
            return self._form_with_enclosed_numbers(x)
        return self._checked(to_text(x))

    def _form_with_enclosed_numbers(self, x: Exact) -> Json:
        """Return a lone enclosed number as its index in its system, and a formula as text."""
        enclosed = sorted(enclosed_in(x), key=lambda number: (number.system.key, number.index))
        first = enclosed[0]
        if len(enclosed) == 1 and x == from_sympy(first):
            if self._expand and isinstance(first, Unexpanded):
                return self._form(first.system.closed_form(0))
            return {"number": first.index, "of": self._system(first.system)}
        texts = {number: self.number(from_sympy(number)) for number in enclosed}
        factors = {y: text if text.isidentifier() else f"({text})" for y, text in texts.items()}
        return self._checked(expr_text(to_sympy(x), factors))

    def _system(self, system: System) -> str:
        """Return the name of a system, which is defined at its first use."""
        if system.key not in self._system_names:
            fields = {name: self._argument(x) for name, x in system.arguments().items()}
            self._system_names[system.key] = self._define({"system": system.kind, **fields})
            self.needs_version(system.file_version)
        return self._system_names[system.key]

    def _argument(self, x: Argument) -> Json:
        if x is None or isinstance(x, str | int):
            return x
        return list(map(self._argument, x)) if isinstance(x, Sequence) else self.number(x)

    def _checked(self, text: str) -> str:
        """Return the text of a number, once it is known that it can be read again."""
        try:
            self._grammar.read(text)
        except InputError as error:
            raise InputError(
                f"the rule cannot be saved, as it would not load again: {error}"
            ) from None
        return text
