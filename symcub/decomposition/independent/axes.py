"""The levels of independent variables, each with its own distribution.

Meng and Luo build a cubature rule of degree 3 for an integral L in n variables from n *levels*.
Each level puts two nodes on a line, with the coordinate τ, so as to match the integrals of 1, τ, τ²
and τ³. This file gives those four moments, and turns the nodes τ into points.

Let μ_i be the mean of x_i. Up to degree 3, every product of the x_i - μ_i that has two different
variables has the integral zero. That is the paper's property (P), and it needs no symmetry. So
level i lies on axis i through the mean, with τ = x_i - μ_i. Divided by L(1), its moments are t_i/n,
zero, and the variable's variance and third central moment. The caller chooses the t's, the *split*.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby
from operator import itemgetter

from gmpy2 import mpq

from symcub.exact.number import ZERO, Exact
from symcub.functionals.geometry.points import Runs, runs_of
from symcub.functionals.measure import Measure
from symcub.rules.scheme import index_points


@dataclass(frozen=True)
class Axes:
    """Each variable's mean, variance and third central moment. Levels count from 1."""

    mean: Sequence[Exact]
    variance: Sequence[Exact]
    third: Sequence[Exact]

    @staticmethod
    def of(measure: Measure) -> Axes:
        moments = ((x.mean, x.central(2), x.central(3)) for x in measure.marginals)
        return Axes(*zip(*moments))

    @property
    def n(self) -> Exact:
        return mpq(len(self.mean))

    def moments(self, k: int, mass: Exact) -> tuple[Exact, ...]:
        """Return the four moments of level k, divided by L(1), if it has this part of the mass."""
        return mass, ZERO, self.variance[k - 1], self.third[k - 1]

    def problems(self, split: Sequence[Exact]) -> Iterator[tuple[int, tuple[Exact, ...]]]:
        """Yield each level's number and moments."""
        return ((k, self.moments(k, t / self.n)) for k, t in enumerate(split, 1))

    def lift(self, nodes: Iterable[tuple[int, Exact]]) -> tuple[list[Exact], list[Runs[int]]]:
        """Return, for each pair (k, τ), the mean with τ added to its coordinate k.

        The result is the distinct coordinates, and a row for each point. A row is a list of *runs*
        (index of a coordinate, how often it repeats). Each row is the row of the mean with one run
        cut open. The other runs are shared and not built again, since a thousand variables would
        have millions of them.
        """
        values, (centre,) = index_points([runs_of(self.mean)])
        indices = {x: i for i, x in enumerate(values)}
        run_starts = [0, *accumulate(count for _, count in centre)]
        rows: list[Runs[int]] = []
        for k, tau in nodes:
            run = bisect_right(run_starts, k - 1) - 1  # The run that holds coordinate k.
            usual = centre[run][0]
            moved = indices.setdefault(self.mean[k - 1] + tau, len(indices))
            cut = (usual, k - 1 - run_starts[run]), (moved, 1), (usual, run_starts[run + 1] - k)
            before, after = tuple(centre[:run]), tuple(centre[run + 1 :])
            # Only the run on each side of the cut can merge with its pieces.
            rows.append(before[:-1] + _merged([*before[-1:], *cut, *after[:1]]) + after[1:])
        return list(indices), rows


def _merged(runs: Runs[int]) -> tuple[tuple[int, int], ...]:
    """Return runs with the empty ones dropped, and neighbours of one value joined."""
    groups = groupby((run for run in runs if run[1]), itemgetter(0))
    return tuple((index, sum(count for _, count in group)) for index, group in groups)
