"""A rule that is proved to solve the moment equations."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from symcub import limits
from symcub.errors import InputError, MomentError
from symcub.exact.arrays import Array, array_of
from symcub.exact.balls import RealBall
from symcub.exact.cached import cached_property
from symcub.exact.kinds.enclosed import Argument, Enclosed, Undecided
from symcub.exact.number import ONE, Exact, are_equal, enclose, is_symbolic
from symcub.exact.reading.from_sympy import from_sympy
from symcub.functionals.geometry.symmetry import Symmetry
from symcub.functionals.measure import Measure
from symcub.rules.scheme import same_number
from symcub.solve.equations import equations_of
from symcub.solve.krawczyk import Root
from symcub.solve.orbits import Orbit, Orbits
from symcub.verify.provers.systems import RuleSystem, WeightedNode


class Seed(NamedTuple):
    """All that singles out one rule of a measure. No float decides anything after it."""

    degree: int
    symmetry: Symmetry
    orbits: tuple[Orbit, ...]
    start: tuple[mpq, ...]
    """The unknowns of its `Orbits`. Six digits or more, so that Newton's method finds the rest."""
    held: tuple[int, ...]
    """The spare unknowns, which stay at exactly their starting values."""

    def system(self, measure: Measure) -> MomentSystem:
        symmetry = self.symmetry
        return MomentSystem(
            symmetry.n,
            self.degree,
            _coordinates_name(symmetry.n, symmetry.simplex_variables),
            symmetry.generators,
            [(labels, pinned, int(on_sphere)) for labels, pinned, on_sphere in self.orbits],
            equations_of(symmetry, self.degree).means(measure),
            self.start,
            self.held,
        )


class MomentSystem(RuleSystem):
    """The solution near a `Seed` of the equations with these `means`. Its numbers are the unknowns.

    Making it proves it, or raises NoProof.
    """

    kind = "moments"
    argument_types = {
        "n": "integer",
        "degree": "integer",
        "frame": "text",
        "generators": [["integer"]],
        "orbits": [(["integer"], ["number"], "integer")],
        "means": ["number"],
        "start": ["number"],
        "held": ["integer"],
    }
    method = "Krawczyk's test in interval arithmetic"
    effort = 700

    def __init__(
        self,
        n: int,
        degree: int,
        frame: str,
        generators: Sequence[Sequence[int]],
        orbits: Sequence[tuple[Sequence[int], Sequence[Exact], int]],
        means: Sequence[Exact],
        start: Sequence[mpq],
        held: Sequence[int],
    ) -> None:
        self._arguments: dict[str, Argument] = {"n": n, "degree": degree, "frame": frame}
        self._arguments.update(generators=generators, orbits=orbits)
        self._arguments.update(means=means, start=start, held=held)
        limits.EQUATIONS.check(len(means))
        n = limits.DENSE_DIMENSION.count(n)
        simplex_variables = {_coordinates_name(n, k): k for k in range(n + 1)}
        if frame not in simplex_variables or not orbits or degree < 0:
            raise InputError("a system of moments needs a known frame, an orbit and a degree")
        moves = tuple(map(tuple, generators))
        symmetry = Symmetry(n, simplex_variables[frame], moves)
        self._orbits = Orbits(symmetry, [Orbit(tuple(a), tuple(b), bool(c)) for a, b, c in orbits])
        limits.DEGREE.check(degree)
        self._equations, self._means, self._start = equations_of(symmetry, degree), means, start
        self._solved = sorted(set(range(len(start))) - set(held))
        square = len(self._equations) == len(means) == len(self._solved)
        if not square or len(start) != self._orbits.size:
            raise InputError("a system of moments needs a mean and an unknown for each equation")
        constants = [*means, *(x for _, pinned, _ in orbits for x in pinned)]
        if any(map(is_symbolic, constants)) or not all(isinstance(x, mpq) for x in start):
            raise InputError("a proof in intervals needs numbers; give the symbols values")
        shares, values = start[: len(orbits)], start[len(orbits) :]
        scales = [*map(abs, shares), *[max(map(abs, values), default=ONE)] * len(values)]
        self._root = Root(
            self._residuals,
            self._jacobian,
            [start[i] for i in self._solved],
            [scales[i] or ONE for i in self._solved],
            most=100 + 6 * degree,
        )
        self._degree_for = cache(self._find_degree)

    def arguments(self) -> dict[str, Argument]:
        return self._arguments

    def identity(self) -> dict[str, Argument]:
        """The root stands for the start, since many starts lead to it."""
        held = [x for i, x in enumerate(self._start) if i not in self._solved]
        return {**self._arguments, "start": [held, self._root.address()]}

    def number(self, index: int) -> Enclosed:
        if not 0 <= index < len(self._solved):
            raise InputError(f"a system of {len(self._solved)} equations has no number {index}")
        return super().number(index)

    def ball(self, index: int, bits: int) -> RealBall:
        return self._root.balls(bits)[index]

    def solution(self) -> list[WeightedNode]:
        return self._solution

    def degree_for(self, measure: Measure) -> int:
        return self._degree_for(measure)

    def must_be_solution(self, nodes: Sequence[WeightedNode], degree: int) -> bool:
        """They are if they have its orbits and its held unknowns, and lie in Krawczyk's box."""
        points = np.array([point for point, _ in nodes], object).T
        extended = self._orbits.symmetry.extend(points)
        shares = np.array([share for _, share in nodes], object)
        unknowns = self._orbits.unknowns_of(extended, shares)
        rebuilt = np.vstack(self._orbits.exact_rule(unknowns))
        held = set(range(len(unknowns))) - set(self._solved)
        return (
            degree >= self._equations.degree
            and all(map(same_number, rebuilt.ravel(), np.vstack([extended, shares]).ravel()))
            and all(are_equal(unknowns[i], self._start[i]) for i in held)
            and self._root.is_in_box([unknowns[i] for i in self._solved])
        )

    def _find_degree(self, measure: Measure) -> int:
        try:
            implied = self._equations.imply_moments(self._means, measure)
        except (MomentError, Undecided):
            return -1
        return self._equations.degree if implied else -1

    @cached_property
    def _solution(self) -> list[WeightedNode]:
        unknowns: list[Exact] = list(self._start)
        for index, place in enumerate(self._solved):
            unknowns[place] = from_sympy(self.number(index))
        frames, shares = self._orbits.exact_rule(unknowns)
        return list(zip(map(tuple, frames[: self._orbits.symmetry.n].T), shares))

    def _residuals(self, solved: Array, bits: int | None) -> Array:
        means = np.array([enclose(mean, bits or 53) for mean in self._means], object)
        return self._equations.values(self._orbits, self._unknowns(solved, bits), bits) - means

    def _jacobian(self, solved: Array, bits: int | None) -> Array:
        whole = self._equations.jacobian(self._orbits, self._unknowns(solved, bits), bits)
        return whole[:, self._solved]

    def _unknowns(self, solved: Array, bits: int | None) -> Array:
        unknowns = array_of(self._start, bits)
        unknowns[self._solved] = solved
        return unknowns


def _coordinates_name(n: int, simplex_variables: int) -> str:
    """Return what a rule file calls the extended coordinates of a `Symmetry`."""
    if simplex_variables == 0:
        return "cartesian"
    return "barycentric" if simplex_variables == n else f"barycentric {simplex_variables}"
