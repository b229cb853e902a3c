"""The degree that an enclosed rule has by the proof of its system, since no ball shows a zero."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import ClassVar, NamedTuple, TypeAlias

from symcub.exact.enclosed import System
from symcub.exact.number import Exact
from symcub.functionals.base import Measure, measure_of, require_dimension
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

    def first_variable(self) -> Sequence[Node]:
        """A far shorter rule in x1 that agrees with it on the powers of x1, if one is known."""
        return ()


class Warrant(NamedTuple):
    degree: int = -1
    basis: str = ""
    first_variable: Sequence[Node] = ()


def warrant_of(scheme: Scheme) -> Warrant:
    """It is read off the nodes and weights, and holds only if they are a whole solution.

    The weights alone still have the right sum, so that balls can go on to show a wrong node.
    """
    for system in {number.system for number in scheme.enclosed}:
        if isinstance(system, RuleSystem) and not scheme.off_image:
            solution, measure = system.solution(), scheme.measure.base
            if Counter(scheme.shares) == Counter(share for _, share in solution):
                n, kept = len(solution[0][0]), require_dimension(measure.functional)
                if isinstance(measure.functional, Gaussian) and kept < n:
                    measure = measure_of(Gaussian(n))  # A singular covariance keeps some axes.
                points = (tuple(coordinates(point)) for point in scheme.original)
                nodes, degree = Counter(zip(points, scheme.shares)), system.degree_for(measure)
                whole = any(
                    nodes == Counter((tuple(x[i] for i in axes), share) for x, share in solution)
                    for axes in combinations(range(n), kept)
                )
                short = system.first_variable() if whole and not scheme.measure.map else ()
                return Warrant(degree if whole else min(degree, 0), system.basis, short)
    return Warrant()
