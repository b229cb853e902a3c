"""Describes functionals and rules in words, for headings and for sentences."""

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
_MOST_LISTED = 8  # The entries of a split, or the nodes, that a sentence lists.
_SHORT_SPLIT, _LONG_SPLIT = 20, 80  # In characters.
_NAMED = 110  # The most characters that a sentence spends on the names of distributions.
_QUICK = 20_000  # A notebook proves the degree of a rule with up to this many coordinates.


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
    """Yield the words for a rule's split, if it has one. A short split is listed."""
    split = [scheme.measure.show(t) for t in scheme.parameters.get("split", ())]
    if not split:
        return
    listed = ", ".join(style.formula(t, slashed=True) for t in split[: _MOST_LISTED + 1])
    if len(listed) < _SHORT_SPLIT:
        yield "the split " + style.notation.math(f"({listed})")
    elif len(split) <= _MOST_LISTED and len(listed) < _LONG_SPLIT:
        # Each entry is a formula of its own, so that a line may break between them.
        yield "the split " + ", ".join(map(style.notation.math, f"({listed})".split(", ")))
    elif set(split) == {sympy.S.One}:
        yield "the equal split"
    else:
        yield "an unequal split"


def _of_nodes(indices: Sequence[int], said_of_one: str, said_of_several: str) -> Iterator[str]:
    """Yield a sentence about some nodes, unless there are none."""
    if indices:
        yield f"{numbered_nodes(indices)} {said_of_several if len(indices) > 1 else said_of_one}."


def numbered_nodes(indices: Sequence[int]) -> str:
    """Return words such as "Nodes 1, 3 and 4" or "Nodes 2 to 9", from indices that count from 0."""
    *others, last = (str(i + 1) for i in indices)
    are_consecutive = list(indices) == list(range(indices[0], indices[-1] + 1))
    if len(indices) > 3 and are_consecutive:
        return f"Nodes {others[0]} to {last}"
    if len(indices) > _MOST_LISTED:
        return f"{len(indices)} nodes"
    return f"Nodes {', '.join(others)} and {last}" if others else f"Node {last}"
