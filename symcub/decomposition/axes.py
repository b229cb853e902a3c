"""The levels of independent variables: the paper's property (P), without its symmetry.

With l_i = x_i - μ_i, every mixed moment up to degree 3 is zero. So level i lies on axis i through
the mean, and has the moments (ξ_i, 0, σ_i², κ_i), where κ_i is the third central moment.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby
from operator import itemgetter

from gmpy2 import mpq

from symcub.exact.number import ZERO, Exact
from symcub.functionals.geometry.points import Runs
from symcub.functionals.measure import Measure
from symcub.rules.scheme import index_points


@dataclass(frozen=True)
class Axes:
    """Masses are shares of L(1). Levels count from 1."""

    mean: Sequence[Exact]
    variance: Sequence[Exact]
    third: Sequence[Exact]

    @staticmethod
    def of(measure: Measure) -> Axes:
        return Axes(*zip(*((m.mean, m.central(2), m.central(3)) for m in measure.marginals)))

    @property
    def n(self) -> Exact:
        return mpq(len(self.mean))

    def moments(self, k: int, mass: Exact) -> tuple[Exact, ...]:
        return mass, ZERO, self.variance[k - 1], self.third[k - 1]

    def problems(self, split: Sequence[Exact]) -> Iterator[tuple[int, tuple[Exact, ...]]]:
        """Each level's number and moments."""
        return ((k, self.moments(k, t / self.n)) for k, t in enumerate(split, 1))

    def lift(self, nodes: Iterable[tuple[int, Exact]]) -> tuple[list[Exact], list[Runs[int]]]:
        """The points μ + τ·e_k of some (k, τ), as a scheme's values and rows.

        The rows share the runs of the mean, as a thousand variables have millions of them.
        """
        values, (centre,) = index_points([[(x, 1) for x in self.mean]])
        indices = {x: i for i, x in enumerate(values)}
        starts = [0, *accumulate(count for _, count in centre)]
        rows: list[Runs[int]] = []
        for k, tau in nodes:
            at = bisect_right(starts, k - 1) - 1
            own, moved = centre[at][0], indices.setdefault(self.mean[k - 1] + tau, len(indices))
            before, after = tuple(centre[:at]), tuple(centre[at + 1 :])
            cut = (own, k - 1 - starts[at]), (moved, 1), (own, starts[at + 1] - k)
            rows.append(before[:-1] + _merged([*before[-1:], *cut, *after[:1]]) + after[1:])
        return list(indices), rows


def _merged(runs: Runs[int]) -> tuple[tuple[int, int], ...]:
    groups = groupby((run for run in runs if run[1]), itemgetter(0))
    return tuple((index, sum(count for _, count in group)) for index, group in groups)
