"""A rule as the entries of a rule file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import TypeAlias

from symcub import limits
from symcub.errors import InputError, MomentError
from symcub.exact.algebraic import Algebraic
from symcub.exact.cosines import Cosines
from symcub.exact.dense import Dense
from symcub.exact.enclosed import Argument, System
from symcub.exact.from_sympy import from_sympy
from symcub.exact.held import Held
from symcub.exact.number import Exact, depth, is_symbolic
from symcub.exact.parse import parse
from symcub.exact.parts import enclosed_in
from symcub.exact.surd import Surd
from symcub.exact.text import expr_text, to_text
from symcub.exact.to_sympy import to_sympy
from symcub.functionals.base import Measure
from symcub.functionals.density.saved import require_own_moments
from symcub.functionals.marginal import Marginal
from symcub.functionals.measures import Dirichlet, Line
from symcub.functionals.names import NAMED
from symcub.progress import track
from symcub.rules.degree import decisive_degree, find_degree
from symcub.rules.scheme import Scheme

Json: TypeAlias = "str | int | None | Sequence[Json] | Mapping[str, Json]"

_OF_VERSION_1 = "decomposition", "balanced frame", "simplex frame", "gauss", "given"
_INLINE = 40  # The longest number that is written out wherever it is used.
_DEEPEST_INLINE = 10  # Square roots within square roots; an algebraic root lies far deeper.


class Encoder:
    """Writes numbers as text, and collects the `definitions` of those that it names.

    `version` is the lowest that can hold what it has written. If `opened`, a held number is written
    as its closed form, which version 1 can hold but must multiply out.
    """

    def __init__(self, opened: bool = False) -> None:
        self._opened = opened
        self.definitions: dict[str, Json] = {}
        self.version = 1
        self._written: dict[Exact | Dense, str] = {}
        self._named: dict[str, Exact] = {}
        self._systems: dict[str, str] = {}

    def rule(self, scheme: Scheme) -> dict[str, Json]:
        if scheme.construction not in _OF_VERSION_1:
            self.version = 2
        values = [self._number(x) for x in track(scheme.values, "writing")]
        return {
            "functional": self._functional(scheme.measure, cache(lambda: _needed_order(scheme))),
            "construction": scheme.construction,
            "parameters": {name: self.all(numbers) for name, numbers in scheme.parameters.items()},
            "nodes": [[values[i] if c == 1 else [c, values[i]] for i, c in r] for r in scheme.rows],
            "normalized_weights": self.all(scheme.shares),
            "definitions": self.definitions,
        }

    def all(self, numbers: Iterable[Exact | Dense | None]) -> list[str | None]:
        return [None if x is None else self._number(x) for x in numbers]

    def _number(self, x: Exact | Dense) -> str:
        if x not in self._written:
            form = self._form(x)
            if not isinstance(form, str) or len(form) > _INLINE:
                name = self._define(form)
                self._named |= {} if isinstance(x, Dense) else {name: x}
                form = name
            self._written[x] = form
        return self._written[x]

    def _define(self, form: Json) -> str:
        self.definitions[name := f"v{len(self.definitions) + 1}"] = form
        return name

    def _form(self, x: Exact | Dense) -> Json:
        if isinstance(x, Dense):
            limits.GAUSS_NODES.check(x.degree)
            return self.all(x.coefficients)
        if isinstance(x, Algebraic):
            of, top, bottom = self.all([x.roots.polynomial, x.top, x.bottom])
            return {"root": x.index, "of": of, "numerator": top, "denominator": bottom}
        if is_symbolic(x):
            raise InputError("a rule with symbols cannot be saved; give them numbers first")
        if isinstance(x, Cosines) and self.version > 1:  # Sympy would write some in radicals.
            terms = sorted(x.terms.items())
            return {"cosines": [[str(turn), self._number(c)] for turn, c in terms]}
        if isinstance(x, Surd) and (len(str(x)) > 2 * _INLINE or depth(x) > _DEEPEST_INLINE):
            a, b, radicand = self.all([x.a, x.b, x.root.radicand])  # Conjugates share their parts.
            return self._readable(f"{a} + ({b})*sqrt({radicand})")
        numbers = sorted(enclosed_in(x), key=lambda number: (number.system.key, number.index))
        if len(numbers) == 1 and x == from_sympy(numbers[0]):
            if self._opened and isinstance(numbers[0], Held):
                return self._form(numbers[0].system.closed_form(0))
            return {"number": numbers[0].index, "of": self._system(numbers[0].system)}
        names = {number: self._number(from_sympy(number)) for number in numbers}
        names = {x: name if name.isidentifier() else f"({name})" for x, name in names.items()}
        return self._readable(expr_text(to_sympy(x), names) if names else to_text(x))

    def _system(self, system: System) -> str:
        if system.key not in self._systems:
            fields = {name: self._argument(x) for name, x in system.arguments().items()}
            self._systems[system.key] = self._define({"system": system.kind, **fields})
            self.version = 2
        return self._systems[system.key]

    def _argument(self, x: Argument) -> Json:
        if x is None or isinstance(x, str | int):
            return x
        return list(map(self._argument, x)) if isinstance(x, Sequence) else self._number(x)

    def _readable(self, text: str) -> str:
        try:
            parse(text, self._named.get)
        except InputError as error:
            raise InputError(
                f"the rule cannot be saved, as it would not load again: {error}"
            ) from None
        return text

    def _functional(self, measure: Measure, order: Callable[[], int]) -> dict[str, Json]:
        functional, source = measure.functional, measure.source
        fields: dict[str, Json] = {}
        if measure.map:
            kind, fields["base"] = "mapped", self._functional(measure.base, order)
            fields["matrix"] = [self.all(row) for row in measure.map.matrix.rows]
            fields["shift"] = self.all(measure.map.shift)
            self.version = 2 if measure.n != measure.base.n else self.version
        elif measure.marginals:
            kind, self.version = "independent", 2
            fields["marginals"] = [self._marginal(m, order) for m in measure.marginals]
        elif isinstance(source, Marginal):
            kind = "line" if isinstance(functional, Line) else "iid"
            fields = self._marginal(source, order)
        elif source is not None:
            kind = "moments"
            fields["moments"] = [[key, self._number(x)] for key, x in source.items()]
        else:
            kind = next(name for name, known in NAMED.items() if isinstance(functional, known))
            if isinstance(functional, Dirichlet):
                fields["alpha"] = self._number(from_sympy(functional.alpha))
        return {"kind": kind, "n": measure.n, **fields}

    def _marginal(self, marginal: Marginal, order: Callable[[], int]) -> dict[str, Json]:
        """With the moments that it lists, and of a distribution all that `verify` needs."""
        moments, ends = list(marginal.moments), marginal.support
        with suppress(MomentError):
            for k in range(len(moments), order() + 1) if marginal.name else ():
                moments.append(marginal.moment(k))
        fields: dict[str, Json] = {"name": marginal.name, "moments": self.all(moments)}
        fields["support"] = None if ends is None else self.all([ends.lower, ends.upper])
        if (density := require_own_moments(Marginal(moments, ends, marginal.name))) is not None:
            fields["support_stated"] = not density.has_support(ends)
        return fields


def _needed_order(scheme: Scheme) -> int:
    return int(min(decisive_degree(scheme) or 0, find_degree(scheme)[0] + 1))
