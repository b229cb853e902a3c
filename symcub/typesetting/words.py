"""Functionals and rules in words."""

import math
from collections.abc import Iterator, Sequence

import sympy

from symcub.functionals.measure import Measure
from symcub.rules.scheme import Scheme, plural
from symcub.typesetting.blocks import Style
from symcub.typesetting.phrases import set_phrase
from symcub.verify.degree import prove_degree

_LISTED = 8  # Entries of a split, or nodes, that a sentence lists.
_QUICK = 20_000  # Coordinates in a rule whose degree is proved for a glance.


def described(measure: Measure, style: Style) -> str:
    """Return the words for a measure, such as "the tetrahedron"."""
    return set_phrase(measure.description(), style)


def _opening(scheme: Scheme, style: Style) -> str:
    """Return the start of a heading, such as "A Gauss rule of degree 5"."""
    if style.abridged and len(scheme) * scheme.measure.n > _QUICK:
        return f"A {scheme.construction.noun(scheme, None)}"
    proved = prove_degree(scheme)
    noun = scheme.construction.noun(scheme, proved.degree)
    if proved.degree == -1:
        return "A rule that misses the constants"
    if proved.degree == math.inf:
        return f"A {noun} of every degree"
    if proved.monomial is None:
        return f"A {noun} of degree at least {proved.degree}"
    return f"A {noun} of degree {proved.degree}"


def heading(scheme: Scheme, style: Style) -> Iterator[str]:
    """Yield sentences on the region, the degree, the split, and any bad weight or node."""
    lead = _opening(scheme, style)
    parts = [plural(len(scheme), "node"), *_split(scheme, style)]
    yield f"{lead} for {described(scheme.measure, style)}, with {' and '.join(parts)}."
    negative = [i for i, known in enumerate(scheme.signs) if known == -1]
    yield from _of_nodes(negative, "has a negative weight", "have negative weights")
    region = "region" if scheme.measure.is_volume else "support"
    yield from _of_nodes(
        scheme.outside_and_boundary[0] or (),
        f"lies outside the {region}",
        f"lie outside the {region}",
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
