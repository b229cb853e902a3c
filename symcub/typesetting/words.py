"""Functionals and rules in words."""

from collections.abc import Iterator, Sequence

import sympy

from symcub.functionals.base import Measure
from symcub.functionals.density.density import density_named
from symcub.functionals.marginal import Marginal
from symcub.functionals.measures import Dirichlet, Gaussian, Iid, Moments
from symcub.functionals.regions import Ball, BallSector, Cube, Simplex
from symcub.functionals.stats.order import X
from symcub.rules.degree import find_degree
from symcub.rules.scheme import Scheme, plural
from symcub.typesetting.blocks import Style

_NOUNS: dict[type, tuple[str, dict[object, str]]] = {  # In general, and in low dimensions.
    Simplex: ("simplex", {1: "unit interval", 2: "triangle", 3: "tetrahedron"}),
    BallSector: ("ball sector", {1: "unit interval", 2: "quarter disc"}),
    Cube: ("cube", {1: "interval", 2: "square"}),
    Ball: ("unit ball", {2: "unit disc"}),
    Gaussian: ("standard normal distribution", {}),
}
_FIXED: dict[float, str] = {1: "Radau rule", 2: "Lobatto rule"}
_LISTED = 8  # Entries of a split, or nodes, that a sentence lists.
_NAMED = 110  # Characters of the names of its laws, likewise.
_QUICK = 20_000  # Coordinates in a rule whose degree is proved for a glance.


def described(measure: Measure, style: Style) -> str:
    """Such as "the tetrahedron"."""
    functional, n, words = measure.functional, measure.n, style.notation.words
    size = str(n) if isinstance(n, int) else style.inline(n)
    variables = f"{size} variable{'s' * (n != 1)}"
    if measure.map:
        return f"an affine image of {described(measure.base, style)}"
    if type(functional) in _NOUNS:
        noun, low = _NOUNS[type(functional)]
        where = f"{size} dimension{'s' * (n != 1)}" if measure.is_volume else variables
        cell = style.notation.math(
            "[-1, 1]" if n == 1 else style.notation.power("[-1, 1]", style.formula(n))
        )
        if isinstance(functional, Cube):
            return f"the {low.get(n, noun)} {cell}"
        return f"the {low[n]}" if n in low else f"the {noun} in {where}"
    if isinstance(functional, Dirichlet):
        alpha = style.inline(functional.alpha)
        return f"the Dirichlet distribution of parameter {alpha} in {variables}"
    if isinstance(functional, Moments):
        return f"the given moments in {variables}"
    if isinstance(functional, Iid):
        name = measure.source.name if isinstance(measure.source, Marginal) else ""
        noun = "the density" if density_named(name) else "the law"
        law = f"{noun} {_law(name, style)}" if name else "the given moments"
        return f"{size} independent variables with {law}" if n != 1 else law
    if laws := [str(marginal) for marginal in measure.marginals]:
        lead = f"{size} independent variable{'s' * (n != 1)}"
        if not all(m.name for m in measure.marginals) or len(", ".join(laws)) > _NAMED:
            return lead
        *others, last = (_law(name, style) for name in laws)
        named = f"the laws {', '.join(others)} and {last}" if others else f"the law {last}"
        return f"{lead} with {named}"
    return words(str(functional))


def _law(name: str, style: Style) -> str:
    """A density as a formula on its interval, and any other by its name."""
    notation = style.notation
    if not (given := density_named(name)):
        return notation.words(name)
    function, low, high = given
    start = (
        f"(-{notation.constant(sympy.oo)}" if low.is_infinite else f"[{style.formula(low, True)}"
    )
    end = f"{notation.constant(high)})" if high.is_infinite else f"{style.formula(high, True)}]"
    formula = notation.math(notation.other(function.xreplace({X: sympy.Symbol("x")})))
    return f"{formula} on {notation.math(f'{start}, {end}')}"


def heading(scheme: Scheme, style: Style) -> Iterator[str]:
    """The region, the degree, the split, and any negative weight or outside node."""
    kind = "Gauss rule" if scheme.construction == "gauss" else "rule"
    lead = f"A {kind}"
    if not style.abridged or len(scheme) * scheme.measure.n <= _QUICK:
        degree, monomial, _ = find_degree(scheme)
        if scheme.construction == "gauss":  # Each fixed node costs a degree.
            kind = _FIXED.get(2 * len(scheme) - 1 - degree, kind)
        lead = f"A {kind} of degree {'at least ' * (monomial is None)}{degree}"
        lead = {
            -1: "A rule that misses the constants",
            float("inf"): f"A {kind} of every degree",
        }.get(degree, lead)
    parts = [plural(len(scheme), "node"), *_split(scheme, style)]
    yield f"{lead} for {described(scheme.measure, style)}, with {' and '.join(parts)}."
    negative = [i for i, known in enumerate(scheme.signs) if known == -1]
    yield from _of_nodes(negative, "has a negative weight", "have negative weights")
    region = "region" if scheme.measure.is_volume else "support"
    yield from _of_nodes(
        scheme.strays[0] or (), f"lies outside the {region}", f"lie outside the {region}"
    )


def _split(scheme: Scheme, style: Style) -> Iterator[str]:
    if split := [scheme.measure.show(t) for t in scheme.parameters.get("split", ())]:
        listed = ", ".join(style.formula(t, True) for t in split[: _LISTED + 1])
        if len(listed) < 20:
            yield "the split " + style.notation.math(f"({listed})")
        elif len(split) <= _LISTED and len(listed) < 80:
            yield "the split " + ", ".join(map(style.notation.math, f"({listed})".split(", ")))
        else:
            yield "the equal split" if set(split) == {sympy.S.One} else "an unequal split"


def _of_nodes(indices: Sequence[int], one: str, several: str) -> Iterator[str]:
    if indices:
        yield f"{numbered(indices)} {several if indices[1:] else one}."


def numbered(indices: Sequence[int]) -> str:
    """Such as "Nodes 1, 3 and 4", from indices that count from 0."""
    *others, last = (str(i + 1) for i in indices)
    if len(others) > 2 and list(indices) == list(range(indices[0], indices[-1] + 1)):
        return f"Nodes {others[0]} to {last}"
    if len(indices) > _LISTED:
        return f"{len(indices)} nodes"
    return f"Nodes {', '.join(others)} and {last}" if others else f"Node {last}"
