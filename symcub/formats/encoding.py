"""A rule as the entries of a rule file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import TypeAlias

from symcub import limits
from symcub.errors import InputError, MomentError
from symcub.exact.algebraic import Algebraic
from symcub.exact.dense import Dense
from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import Exact, depth, is_symbolic
from symcub.exact.parse import parse
from symcub.exact.surd import Surd
from symcub.exact.text import to_text
from symcub.functionals.base import Measure
from symcub.functionals.marginal import Marginal
from symcub.functionals.measures import Dirichlet, Line
from symcub.functionals.names import NAMED
from symcub.progress import track
from symcub.rules.degree import decisive_degree, find_degree
from symcub.rules.scheme import Scheme

Json: TypeAlias = "str | int | None | Sequence[Json] | Mapping[str, Json]"

_INLINE = 40  # The longest number that is written out wherever it is used.
_DEEPEST_INLINE = 10  # Square roots within square roots; an algebraic root lies far deeper.


class Encoder:
    """Writes numbers as text, and collects the `definitions` of those that it names."""

    def __init__(self) -> None:
        self.definitions: dict[str, Json] = {}
        self._written: dict[Exact | Dense, str] = {}
        self._named: dict[str, Exact] = {}

    def rule(self, scheme: Scheme) -> dict[str, Json]:
        values = [self._number(x) for x in track(scheme.values, "writing")]
        return {
            "functional": self._functional(scheme.measure, scheme),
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
                self.definitions[name := f"v{len(self.definitions) + 1}"] = form
                self._named |= {} if isinstance(x, Dense) else {name: x}
                form = name
            self._written[x] = form
        return self._written[x]

    def _form(self, x: Exact | Dense) -> Json:
        if isinstance(x, Dense):
            limits.GAUSS_NODES.check(x.degree)
            return self.all(x.coefficients)
        if isinstance(x, Algebraic):
            of, top, bottom = self.all([x.roots.polynomial, x.top, x.bottom])
            return {"root": x.index, "of": of, "numerator": top, "denominator": bottom}
        if is_symbolic(x):
            raise InputError("a rule with symbols cannot be saved; give them numbers first")
        if isinstance(x, Surd) and (len(str(x)) > 2 * _INLINE or depth(x) > _DEEPEST_INLINE):
            a, b, radicand = self.all([x.a, x.b, x.root.radicand])  # Conjugates share their parts.
            return self._readable(f"{a} + ({b})*sqrt({radicand})")
        return self._readable(to_text(x))

    def _readable(self, text: str) -> str:
        try:
            parse(text, self._named.get)
        except InputError as error:
            raise InputError(
                f"the rule cannot be saved, as it would not load again: {error}"
            ) from None
        return text

    def _functional(self, measure: Measure, scheme: Scheme) -> dict[str, Json]:
        functional, source = measure.functional, measure.source
        fields: dict[str, Json] = {}
        if measure.map:
            kind, fields["base"] = "mapped", self._functional(measure.base, scheme)
            fields["matrix"] = [self.all(row) for row in measure.map.matrix.rows]
            fields["shift"] = self.all(measure.map.shift)
        elif isinstance(source, Marginal):
            kind, ends = "line" if isinstance(functional, Line) else "iid", source.support
            fields["name"], fields["moments"] = source.name, self.all(_moments(source, scheme))
            fields["support"] = None if ends is None else self.all([ends.lower, ends.upper])
        elif source is not None:
            kind = "moments"
            fields["moments"] = [[key, self._number(x)] for key, x in source.items()]
        else:
            kind = next(name for name, known in NAMED.items() if isinstance(functional, known))
            if isinstance(functional, Dirichlet):
                fields["alpha"] = self._number(from_sympy(functional.alpha))
        return {"kind": kind, "n": measure.n, **fields}


def _moments(marginal: Marginal, scheme: Scheme) -> list[Exact]:
    """Those listed, and of a distribution all that `verify` needs."""
    moments = list(marginal.moments)
    if (enough := decisive_degree(scheme)) is not None:
        with suppress(MomentError):
            for k in range(len(moments), int(min(enough, find_degree(scheme)[0] + 1)) + 1):
                moments.append(marginal.moment(k))
    return moments
