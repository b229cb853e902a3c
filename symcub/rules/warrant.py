"""The degree that an enclosed rule has by the proof of its system, since no ball shows a zero."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import ClassVar, NamedTuple, TypeAlias

from symcub.exact.enclosed import System
from symcub.exact.number import Exact
from symcub.functionals.base import Measure, measure_of
from symcub.functionals.measures import Gaussian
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
    systems, base = {number.system for number in scheme.enclosed}, scheme.measure.base
    for system in systems:
        if isinstance(system, RuleSystem) and not scheme.off_image:
            points = (tuple(coordinates(point)) for point in scheme.original)
            nodes, solution = Counter(zip(points, scheme.shares)), system.solution()
            if nodes == Counter(solution):
                return Warrant(system.degree_for(base), system.basis)
            if isinstance(base.functional, Gaussian) and _is_projection(nodes, solution):
                whole = measure_of(Gaussian(len(solution[0][0])))
                return Warrant(system.degree_for(whole), system.basis)
    return Warrant()


def _is_projection(nodes: Counter[Node], solution: Sequence[Node]) -> bool:
    """Whether they are some of its coordinates, as a singular covariance takes."""
    choices = combinations(range(len(solution[0][0])), len(next(iter(nodes))[0]))
    return nodes.total() == len(solution) and any(
        nodes == Counter((tuple(x[i] for i in axes), share) for x, share in solution)
        for axes in choices
    )
