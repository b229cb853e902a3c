"""What the decompositions of symmetric and of independent variables have in common.

Each builds a cubature rule of degree 3 for an integral L in n variables, which a `Measure`
describes, from n *levels*. A level puts two weighted nodes on a line so as to match four moments,
the integrals of the powers 0 to 3 of the coordinate along it. A *split* t_1 … t_n gives level k the
mass, or total weight, t_k·L(1)/n. The *support* is the region over which L integrates.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symcub.exact.number import Exact
from symcub.functionals.measure import Measure
from symcub.rules.construction import Construction
from symcub.rules.scheme import Scheme


class LeastMasses(NamedTuple):
    """The least t of each level, up to the first level that no mass can keep inside."""

    split: list[Exact]
    spare: Exact
    """What those t's leave of n. It is negative if they need more mass than there is."""
    is_cut_short: bool = False
    """Whether later levels were left out only because their numbers would be too long."""


class Decomposition:
    """The n levels of one measure. Levels count from 1, and masses are fractions of L(1)."""

    def __init__(self, measure: Measure) -> None:
        self.measure = measure

    def default_split(self) -> list[Exact]:
        """Return a split that gives positive weights: all 1 if that does, or else a simple one."""
        raise NotImplementedError

    def problems(self, split: Sequence[Exact]) -> Iterator[tuple[int, tuple[Exact, ...]]]:
        """Yield each level's number and its four moments."""
        raise NotImplementedError

    def rule(self, split: Sequence[Exact], construction: Construction) -> Scheme:
        """Return the rule of a split, or raise SplitError if it has none that is real.

        The nodes come level by level, the larger of the two first. If the t's do not add up to n,
        one more node carries the rest of the mass. The rule records `construction` as its origin.
        """
        raise NotImplementedError

    def least_masses(self) -> LeastMasses:
        """Return, exactly, the least t's that keep every node within the support."""
        raise NotImplementedError

    # The search for a good split works in floats. It shrinks the part of each level's line that
    # lies within the support by a `scale` up to 1, so that a smaller scale means a wider margin.

    def least_split_at(self, scale: float) -> list[float] | None:
        """Return the least t's for the shrunken support, or None if they add up to n or more."""
        raise NotImplementedError

    def stays_inside(self, split: Sequence[float], scale: float) -> bool:
        """Whether a split keeps every node within the shrunken support."""
        raise NotImplementedError
