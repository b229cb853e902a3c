"""Rule files: JSON that keeps the exact values. The format is set out in docs/files.md."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from symcub import limits
from symcub.errors import InputError, MomentError, SymcubError, brief
from symcub.exact.algebraic import Algebraic
from symcub.exact.dense import Dense
from symcub.exact.from_sympy import from_sympy, root_of
from symcub.exact.number import Exact, is_symbolic, is_zero
from symcub.exact.parse import parse
from symcub.exact.surd import Surd
from symcub.exact.text import to_text
from symcub.functionals.base import Functional, require_mass
from symcub.functionals.mapped import Mapped
from symcub.functionals.marginal import Marginal
from symcub.functionals.measures import Dirichlet, Iid, Line, Moments
from symcub.functionals.names import NAMED
from symcub.functionals.support import Support
from symcub.output.disk import read_text, write_lines
from symcub.output.options import exact_length
from symcub.progress import track
from symcub.rules.rule import CONSTRUCTIONS, Rule, require_rule
from symcub.rules.verify import verify

FORMAT, VERSION = "symcub-rule", 1

_INLINE = 40  # The longest number that is written out wherever it is used.


def save(rule: Rule, path: str | os.PathLike[str]) -> None:
    """Write a rule exactly, so that `load` gives an equal one. A failure leaves the old file."""
    write_lines(path, [to_json(rule)])


def load(path: str | os.PathLike[str]) -> Rule:
    """Read a rule that `save` wrote. Nothing in the file is executed."""
    return from_json(read_text(path), str(path))


def to_json(rule: Rule) -> str:
    require_rule(rule)._require_numbers()
    limits.FILE_BYTES.check(exact_length(rule) // 4)  # Parts that numbers share are written once.
    writer = _Writer()
    values = [writer.number(x) for x in track(rule._values, "writing")]
    document: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "functional": writer.functional(rule.functional, rule),
        "construction": rule.construction,
        "parameters": {name: writer.all(numbers) for name, numbers in rule._parameters.items()},
        "nodes": [[values[i] if c == 1 else [c, values[i]] for i, c in row] for row in rule._rows],
        "normalized_weights": writer.all(rule._shares),
        "definitions": writer.definitions,
    }

    def entry(key: str, value: Any) -> str:
        """One node or definition a line, which reads and compares well."""
        if key == "definitions" and value:
            body = (
                "{\n    "
                + ",\n    ".join(f'"{k}": {json.dumps(v)}' for k, v in value.items())
                + "\n  }"
            )
        elif isinstance(value, list):
            body = "[\n    " + ",\n    ".join(map(json.dumps, value)) + "\n  ]"
        else:
            body = json.dumps(value)
        return f'  "{key}": {body}'

    text = "{\n" + ",\n".join(entry(*item) for item in document.items()) + "\n}"
    limits.FILE_BYTES.check(len(text))  # A larger file could not be loaded.
    return text


class _Writer:
    def __init__(self) -> None:
        self.definitions: dict[str, Any] = {}
        self._written: dict[Any, str] = {}

    def all(self, numbers: Sequence[Exact | None]) -> list[str | None]:
        return [None if x is None else self.number(x) for x in numbers]

    def number(self, x: Exact | Dense) -> str:
        if x not in self._written:
            form = self._form(x)
            if not isinstance(form, str) or len(form) > _INLINE:
                self.definitions[name := f"v{len(self.definitions) + 1}"] = form
                form = name
            self._written[x] = form
        return self._written[x]

    def _form(self, x: Exact | Dense) -> Any:
        if isinstance(x, Dense):
            return self.all(x.coefficients)
        if isinstance(x, Algebraic):
            of, top, bottom = self.all([x.roots.polynomial, x.top, x.bottom])
            return {"root": x.index, "of": of, "numerator": top, "denominator": bottom}
        if is_symbolic(x):
            raise InputError("a rule with symbols cannot be saved; give them numbers first")
        if isinstance(x, Surd) and len(str(x)) > 2 * _INLINE:  # Conjugates share their parts.
            a, b, radicand = self.all([x.a, x.b, x.root.radicand])
            return f"{a} + ({b})*sqrt({radicand})"
        return to_text(x)

    def functional(self, functional: Functional, rule: Rule) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        if isinstance(functional, Mapped):
            kind, fields["base"] = "mapped", self.functional(functional._base, rule)
            fields["matrix"] = [self.all(row) for row in functional._matrix]
            fields["shift"] = self.all(functional._shift)
        elif isinstance(functional, Moments):
            kind = "moments"
            fields["moments"] = [[key, self.number(x)] for key, x in functional._table.items()]
        elif isinstance(functional, Iid):
            kind, marginal = "line" if isinstance(functional, Line) else "iid", functional._marginal
            moments, ends = list(marginal.moments), marginal.support
            with suppress(MomentError):  # Of a distribution's moments, keep all that verify needs.
                for k in range(len(moments), verify(rule).degree + 2 if marginal.name else 0):
                    moments.append(marginal.moment(k))
            fields["name"], fields["moments"] = marginal.name, self.all(moments)
            fields["support"] = ends and self.all([ends.lower, ends.upper])
        else:
            kind = next(name for name, known in NAMED.items() if isinstance(functional, known))
            if isinstance(functional, Dirichlet):
                fields["alpha"] = self.number(from_sympy(functional.alpha))
        return {"kind": kind, "n": functional.n, **fields}


def from_json(text: str, source: str) -> Rule:
    try:
        document = json.loads(text)
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            raise InputError(f'it lacks "format": "{FORMAT}"; give a file that symcub saved')
        if _typed(document["version"], int) != VERSION:
            raise InputError(
                f"it has format version {document['version']}, and this symcub reads up to "
                f"version {VERSION}; a newer file needs an upgrade of symcub"
            )
        return _Reader(_typed(document["definitions"], dict)).rule(document)
    except SymcubError as error:
        problem = str(error)
    except json.JSONDecodeError as error:
        problem = f"line {error.lineno} is not JSON ({error.msg}); give a file that symcub saved"
    except RecursionError:
        problem = f"it is past the limit of {limits.NESTING.most} on nesting; restore the file"
    except KeyError as error:
        problem = f"the entry {error} is missing; restore the file, or save the rule again"
    except (TypeError, ValueError, ArithmeticError) as error:
        problem = f"it is damaged ({error}); restore the file, or save the rule again"
    raise InputError(f"cannot load {source}: {problem}")


def _typed(value: Any, kind: Any, length: int | None = None) -> Any:
    if type(value) is not kind or (length is not None and len(value) != length):
        size = "" if length is None else f" and length {length}"
        raise ValueError(f"{brief(value)} should be of type {kind.__name__}{size}")
    return value


class _Reader:
    def __init__(self, definitions: dict[str, Any]) -> None:
        self._known: dict[str, Any] = {}
        self._polynomials: dict[str, Dense] = {}
        for name, form in track(definitions.items(), "reading"):
            if isinstance(form, list):
                limits.GAUSS_NODES.check(len(form) - 1)
                self._polynomials[name] = Dense(self.all(form))
            else:
                self._known[name] = (
                    self._root(form) if isinstance(form, dict) else self.number(form)
                )

    def number(self, text: Any) -> Exact:
        if _typed(text, str) not in self._known:
            self._known[text] = parse(text, self._known.get)
        return self._known[text]

    def all(self, texts: Any, length: int | None = None) -> tuple[Exact, ...]:
        return tuple(map(self.number, _typed(texts, list, length)))

    def _root(self, form: dict[str, Any]) -> Exact:
        of, top, bottom = (self._polynomials[form[k]] for k in ("of", "numerator", "denominator"))
        root = root_of(of, _typed(form["root"], int))
        if is_zero(Algebraic(root.roots, root.index, bottom)):
            raise ValueError("a denominator is zero")
        return Algebraic(root.roots, root.index, top, bottom)

    def rule(self, document: dict[str, Any]) -> Rule:
        functional, points = self.functional(_typed(document["functional"], dict)), []
        for row in _typed(document["nodes"], list):
            runs = [
                _typed(x, list, 2) if isinstance(x, list) else (1, x) for x in _typed(row, list)
            ]
            points.append([(self.number(x), limits.DIMENSION.count(count)) for count, x in runs])
            if sum(count for count, _ in runs) != functional.n:
                raise ValueError(f"node {len(points)} does not have {functional.n} coordinates")
        shares = self.all(document["normalized_weights"], len(points))
        if not points or document["construction"] not in CONSTRUCTIONS:
            raise ValueError("it has no nodes, or no known construction")
        parameters = {k: self.all(v) for k, v in _typed(document["parameters"], dict).items()}
        return Rule._of(functional, points, shares, document["construction"], parameters)

    def functional(self, fields: dict[str, Any]) -> Functional:
        kind, n = fields["kind"], limits.DIMENSION.count(fields["n"])
        if kind == "mapped":
            base = self.functional(_typed(fields["base"], dict))
            matrix = tuple(self.all(row, base.n) for row in _typed(fields["matrix"], list, base.n))
            return Mapped._of(base, matrix, self.all(fields["shift"], base.n))
        if kind == "moments":
            return Moments(n, {tuple(key): self.number(x) for key, x in fields["moments"]})
        if kind in ("iid", "line"):
            support = fields["support"]
            if support is not None:
                support = Support(
                    *(None if x is None else self.number(x) for x in _typed(support, list, 2))
                )
            marginal = Marginal(self.all(fields["moments"]), support, _typed(fields["name"], str))
            require_mass(marginal.moment(0))
            return (Iid if kind == "iid" else Line)(n, marginal)
        if kind == "dirichlet":
            return Dirichlet(n, self.number(fields["alpha"]))
        if kind not in NAMED:
            raise ValueError(f"{brief(kind)} is no kind of functional")
        return NAMED[kind](n)
