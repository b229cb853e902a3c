"""The entries of a rule file as a rule. Damage raises a KeyError, TypeError or ValueError."""

from __future__ import annotations

from collections.abc import Mapping, Sized
from itertools import pairwise
from typing import TypeVar

from gmpy2 import mpq

from symcub import limits
from symcub.errors import MomentError, brief, warn
from symcub.exact.algebraic import Algebraic
from symcub.exact.cosines import cosines
from symcub.exact.dense import Dense
from symcub.exact.enclosed import Argument, System
from symcub.exact.from_sympy import from_sympy, root_of
from symcub.exact.matrices import Matrix
from symcub.exact.number import Exact, is_zero
from symcub.exact.parse import parse
from symcub.formats.systems import SYSTEMS, Shape
from symcub.functionals.affine import AffineMap
from symcub.functionals.base import Functional, measure_of
from symcub.functionals.density.density import density_named
from symcub.functionals.density.saved import require_own_moments
from symcub.functionals.independent import Independent
from symcub.functionals.mapped import image
from symcub.functionals.marginal import Marginal, ends_of, read_marginal
from symcub.functionals.measures import Dirichlet, Iid, Line, Moments
from symcub.functionals.moments import require_mass
from symcub.functionals.names import NAMED
from symcub.functionals.support import Support
from symcub.progress import track
from symcub.rules.scheme import CONSTRUCTIONS, Scheme

T = TypeVar("T")
Fields = Mapping[str, object]


def typed(value: object, kind: type[T], length: int | None = None) -> T:
    fits = length is None or (isinstance(value, Sized) and len(value) == length)
    if fits and isinstance(value, kind) and not isinstance(value, bool):
        return value
    size = "" if length is None else f" and length {length}"
    raise ValueError(f"{brief(value)} should be of type {kind.__name__}{size}")


def _check_marginal(marginal: Marginal, support_stated: object, kind: str) -> None:
    """Refuse a marginal whose name, moments and support contradict each other."""
    name, density = marginal.name, require_own_moments(marginal)
    if not (support_stated is None or isinstance(support_stated, bool)):
        raise ValueError(f"support_stated is {brief(support_stated)}, not true or false")
    if density is None and support_stated is not None:
        raise MomentError(f"{brief(name)} is not the name of a density; restore the file")
    if density is None:
        _require_fitting_support(marginal)
        if density_named(name):
            warn(f"{name} cannot be built again, so the moments in this file are not checked")
    elif not density.has_support(marginal.support):
        # An older file does not say whether `Iid` was given a support, which a line never is.
        may_be_stated = kind != "line" if support_stated is None else support_stated
        if marginal.support is None or not may_be_stated:
            raise MomentError(f"the support is not that of {name}; restore the file")
        _require_fitting_support(marginal)
        if support_stated is None:
            warn(
                f"the support in this file is not that of {name}, and decides which nodes count "
                "as inside; unless it was given as support=, restore the file"
            )


def _require_fitting_support(marginal: Marginal) -> None:
    """Refuse a support that `Iid` would refuse for these moments."""
    if (support := marginal.support) is None:
        return
    moments = marginal.moments[:4] if marginal.name else marginal.moments
    lower, upper = support.lower, support.upper
    if lower is None or upper is None or not is_zero(upper - lower):
        read_marginal(Marginal(moments, None), ends_of(support))
    elif not all(is_zero(b - lower * a) for a, b in pairwise(moments)):
        raise MomentError("the moments do not fit a support of one point; restore the file")


class Decoder:
    def __init__(self, definitions: Fields) -> None:
        self._known: dict[str, Exact] = {}
        self._polynomials: dict[object, Dense] = {}
        self._systems: dict[object, System] = {}
        numbered = [f"v{i + 1}" for i in range(len(definitions))]
        if definitions.keys() == set(numbered):  # A tool for JSON may have put v10 before v2.
            definitions = {name: definitions[name] for name in numbered}
        for name, form in track(definitions.items(), "reading"):
            if isinstance(form, list):
                limits.GAUSS_NODES.check(len(form) - 1)
                self._polynomials[name] = Dense(self._all(form))
            elif not isinstance(form, dict):
                self._known[name] = self._number(form)
            elif "system" in form:
                self._systems[name] = self._system(form)
            elif "cosines" in form:
                self._known[name] = cosines(map(self._cosine, typed(form["cosines"], list)))
            elif "number" in form:
                system = self._systems[form["of"]]
                self._known[name] = from_sympy(system.number(typed(form["number"], int)))
            else:
                self._known[name] = self._root(form)

    def rule(self, document: Fields) -> Scheme:
        functional, points = self._functional(typed(document["functional"], dict)), []
        for row in typed(document["nodes"], list):
            runs = [typed(x, list, 2) if isinstance(x, list) else (1, x) for x in typed(row, list)]
            points.append([(self._number(x), limits.DIMENSION.count(count)) for count, x in runs])
            if sum(count for count, _ in runs) != functional.n:
                raise ValueError(f"node {len(points)} does not have {functional.n} coordinates")
        shares = self._all(document["normalized_weights"], len(points))
        if not points or (construction := document["construction"]) not in CONSTRUCTIONS:
            raise ValueError("it has no nodes, or no known construction")
        parameters = {k: self._all(v) for k, v in typed(document["parameters"], dict).items()}
        return Scheme.of(measure_of(functional), points, shares, str(construction), parameters)

    def _number(self, value: object) -> Exact:
        if (text := typed(value, str)) not in self._known:
            self._known[text] = parse(text, self._known.get)
        return self._known[text]

    def _all(self, texts: object, length: int | None = None) -> tuple[Exact, ...]:
        return tuple(map(self._number, typed(texts, list, length)))

    def _cosine(self, term: object) -> tuple[mpq, Exact]:
        turn, coefficient = self._all(term, 2)
        limits.COSINE_DENOMINATOR.check(typed(turn, mpq).denominator)
        return typed(turn, mpq), coefficient

    def _root(self, form: Fields) -> Exact:
        of, top, bottom = (self._polynomials[form[k]] for k in ("of", "numerator", "denominator"))
        root = root_of(of, typed(form["root"], int))
        if is_zero(Algebraic(root.roots, root.index, bottom)):
            raise ValueError("a denominator is zero")
        return Algebraic(root.roots, root.index, top, bottom)

    def _system(self, form: Fields) -> System:
        for kind, shapes in SYSTEMS.items():
            if kind.kind == form["system"]:
                return kind(*(self._argument(form[name], shape) for name, shape in shapes.items()))
        raise ValueError(f"{brief(form['system'])} is no kind of system")

    def _argument(self, value: object, shape: Shape) -> Argument:
        if isinstance(shape, list):
            return [self._argument(item, shape[0]) for item in typed(value, list)]
        if isinstance(shape, tuple):
            return tuple(map(self._argument, typed(value, list, len(shape)), shape))
        if shape in ("text", "integer"):
            return typed(value, str) if shape == "text" else typed(value, int)
        return None if shape == "end" and value is None else self._number(value)

    def _marginal(self, fields: Fields, kind: str) -> Marginal:
        support = None
        if fields["support"] is not None:
            ends = typed(fields["support"], list, 2)
            lower, upper = (None if x is None else self._number(x) for x in ends)
            support = Support(lower, upper)
        marginal = Marginal(self._all(fields["moments"]), support, typed(fields["name"], str))
        require_mass(marginal.moment(0))
        _check_marginal(marginal, fields.get("support_stated"), kind)
        return marginal

    def _functional(self, fields: Fields) -> Functional:
        kind, n = typed(fields["kind"], str), limits.DIMENSION.count(fields["n"])
        if kind == "mapped":
            base = measure_of(self._functional(typed(fields["base"], dict)))
            matrix = Matrix(self._all(row, base.n) for row in typed(fields["matrix"], list, n))
            return image(base, AffineMap(matrix, self._all(fields["shift"], n))).functional
        if kind == "moments":
            pairs = typed(fields["moments"], list)
            return Moments(n, {tuple(key): self._number(x) for key, x in pairs})
        if kind in ("iid", "line"):
            return (Iid if kind == "iid" else Line)(n, self._marginal(fields, kind))
        if kind == "independent":
            marginals = typed(fields["marginals"], list, n)
            return Independent([self._marginal(typed(x, dict), kind) for x in marginals])
        if kind == "dirichlet":
            return Dirichlet(n, self._number(fields["alpha"]))
        if kind not in NAMED:
            raise ValueError(f"{brief(kind)} is no kind of functional")
        return NAMED[kind](n)
