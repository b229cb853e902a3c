"""The degree that an enclosed rule has by the proof of its system, since no ball shows a zero."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import ClassVar, NamedTuple, TypeAlias

from symcub.exact.enclosed import System
from symcub.exact.number import Exact
from symcub.functionals.base import Measure
from symcub.functionals.support import coordinates
from symcub.rules.scheme import Scheme

Node: TypeAlias = tuple[tuple[Exact, ...], Exact]  # Its coordinates and its share.


class RuleSystem(System):
    """A system whose solution is a rule."""

    basis: ClassVar[str]
    """What its proof rests on, in words that follow "proved by"."""

    def solution(self) -> Sequence[Node]:
        raise NotImplementedError

    def degree_for(self, measure: Measure) -> int:
        """Up to which its equations are those of this measure; -1 if they are not."""
        raise NotImplementedError


class Warrant(NamedTuple):
    degree: int = -1
    basis: str = ""


def warrant_of(scheme: Scheme) -> Warrant:
    """It is read off the nodes and weights, and holds only if they are a whole solution."""
    systems = {number.system for number in scheme.enclosed}
    for system in systems:
        if isinstance(system, RuleSystem) and not scheme.off_image:
            nodes = zip((tuple(coordinates(point)) for point in scheme.original), scheme.shares)
            if Counter(nodes) == Counter(system.solution()):
                return Warrant(system.degree_for(scheme.measure.base), system.basis)
    return Warrant()
