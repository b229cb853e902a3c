"""The cubature rule of 2n nodes for n independent variables, from the formulas of `Axes`.

The rule has degree 3, and is made of n *levels* of two nodes. Level k moves only coordinate k away
from the mean, by amounts τ that match that variable's moments. The *split* t_1 … t_n gives it the
share t_k/n of the total weight, and a larger share draws its nodes towards the mean. Its moments do
not depend on what the other levels take, so each can be treated on its own.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symcub.decomposition.independent.axes import Axes
from symcub.decomposition.independent.reach import Reach, axis_chords
from symcub.decomposition.level import least_mass, solve_level
from symcub.decomposition.protocol import Decomposition, LeastMasses
from symcub.exact.arrays import Floats
from symcub.exact.cached import cached_property
from symcub.exact.kinds.sums import lazy_sum
from symcub.exact.number import ONE, ZERO, Exact, is_zero
from symcub.functionals.measure import Measure
from symcub.progress import track
from symcub.rules.construction import Construction
from symcub.rules.scheme import Scheme


class AxisDecomposition(Decomposition):
    """One level on each axis. `Decomposition` describes the public methods."""

    def __init__(self, measure: Measure) -> None:
        super().__init__(measure)
        self._axes = Axes.of(measure)

    def default_split(self) -> list[Exact]:
        """Return the equal split. Every level has the first moment 0, and so positive weights."""
        return [ONE] * self.measure.n

    def problems(self, split: Sequence[Exact]) -> Iterator[tuple[int, tuple[Exact, ...]]]:
        return self._axes.problems(split)

    def rule(self, split: Sequence[Exact], construction: Construction) -> Scheme:
        nodes, shares = [], []
        for k, moments in track(list(self.problems(split)), "solving the levels"):
            for tau, share in solve_level(self._axes.n, k, moments):
                nodes.append((k, tau))
                shares.append(share)
        spare = 1 - sum(split, ZERO) / self._axes.n
        if not is_zero(spare):
            nodes.append((1, ZERO))  # This is the mean itself.
            shares.append(spare)
        values, rows = self._axes.lift(nodes)
        return Scheme(self.measure, values, rows, shares, construction, {"split": split})

    def least_masses(self) -> LeastMasses:
        split = []
        for k, chord in enumerate(axis_chords(self.measure), 1):
            mass = least_mass(self._axes.moments(k, ONE), chord, ONE)
            if mass is None:
                break
            split.append(mass * self._axes.n)
        return LeastMasses(split, lazy_sum([self._axes.n, *(-t for t in split)]))

    def least_split_at(self, scale: float) -> list[float] | None:
        split = self._least_in_floats(scale)
        return split.tolist() if split.sum() < self.measure.n else None

    def stays_inside(self, split: Sequence[float], scale: float) -> bool:
        return bool((self._least_in_floats(scale) < split).all())

    def _least_in_floats(self, scale: float) -> Floats:
        """Return each level's least t, if its nodes may go only `scale` of the way to the ends."""
        return self._reach.shrunk(scale).least_masses(1.0) * self.measure.n

    @cached_property
    def _reach(self) -> Reach:
        return Reach.of(self.measure)
