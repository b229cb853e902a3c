"""The moment equations of a symmetric rule, and Levenberg and Marquardt's method for them.

A polynomial that the group keeps is the same on a whole orbit, so one node speaks for each. Lengths
are in standard deviations from the mean.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.linalg import LinAlgError, cho_factor, cho_solve

from symcub.exact.arrays import Array, Floats, array_of, rough_float
from symcub.functionals.geometry.bases import Basis
from symcub.functionals.measure import Measure
from symcub.solve.equations import equations_of
from symcub.solve.search.groups import Group, Kind
from symcub.solve.sums import values

MARGIN = 2e-3
"""The least gap to the boundary, and the least weight over the mean weight."""

_STEP = 1e-30  # Imaginary, so that no difference is taken.
_SOLVED, _NOISE = 1e-11, 1e-14
_REGULAR = 1e-6  # The least singular value of the Jacobian, over the greatest.
_STEPS, _PATIENCE, _GAIN = 200, 10, 0.9  # It gives up if so many steps leave so much of the error.


class Draft(NamedTuple):
    """Some orbits: a frame for each, in rows, and the square root of its whole share."""

    kinds: list[Kind]
    points: Floats
    roots: Floats

    @property
    def nodes(self) -> int:
        return sum(len(kind.moves) for kind in self.kinds)

    @property
    def unknowns(self) -> int:
        return sum(kind.unknowns for kind in self.kinds)


class Landscape:
    """`work` counts what it has done, in units of roughly a millisecond."""

    def __init__(
        self, measure: Measure, basis: Basis, degree: int, group: Group, random: Generator
    ) -> None:
        self.group, self.work = group, 0.0
        self.equations = len(equations_of(group.symmetry, degree))
        self._basis, self._degree, self._n = basis, degree, basis.n
        self._mean, self._spread = _standard_units(measure)
        assert measure.support is not None
        self._slack_function = measure.support.slack_function(rough_float)
        blocks = values(basis, self._mean[:, None], degree)
        means = [np.resize(basis.means(k, None, self._n), len(x)) for k, x in enumerate(blocks)]
        self._rows: Floats | None = None
        if len(group.matrices) > 1:  # The sums of the basis over orbits span the invariants.
            points = self.scatter([group.generic] * (2 * self.equations + 10), random)
            sums = np.sum([self._table(points @ move.T) for move in group.matrices], axis=0)
            self._rows = np.linalg.svd(sums, full_matrices=False)[0][:, : self.equations].T
        self._solved = _SOLVED
        if not basis.orthonormal:  # It is made nearly so, on a sample.
            sample = self.values(self.scatter([group.generic] * (10 * self.equations), random))
            axes, sizes, _ = np.linalg.svd(sample / len(sample.T) ** 0.5, full_matrices=False)
            before = np.eye(self.equations) if self._rows is None else self._rows
            self._rows, self._solved = (axes / sizes).T @ before, max(_SOLVED, _NOISE / sizes[-1])
        self._means = self._reduced(np.concatenate(means))

    def rule(self, draft: Draft) -> tuple[Floats, Floats]:
        """All its nodes, with a row for each variable, and their shares."""
        points = np.vstack([kind.moves @ point for kind, point in zip(draft.kinds, draft.points)])
        sizes = [len(kind.moves) for kind in draft.kinds]
        return self._nodes(points), np.repeat(draft.roots**2 / sizes, sizes)

    def scatter(self, kinds: list[Kind], random: Generator) -> Floats:
        """A random point inside for each."""
        points = np.array([k.projector @ random.standard_normal(len(k.projector)) for k in kinds])
        for _ in range(_STEPS):
            if not (outside := (self._gaps(points) < 0).any(axis=0)).any():
                break
            points[outside] *= 0.9
        return points

    def values(self, points: Array) -> Array:
        """A row for each equation, and a column for each point."""
        return self._reduced(self._table(points))

    def margin(self, draft: Draft) -> float:
        return float(self._slacks(draft).min())

    def solve(self, draft: Draft, margin: float = MARGIN) -> Draft | None:
        """A solution with this margin, at which the equations are regular."""
        residuals, damping, history = self._residuals(draft, margin), 0.1, []
        for _ in range(_STEPS):
            history.append(error := float(np.linalg.norm(residuals)))
            if not error < _GAIN * history[-_PATIENCE:][0] and len(history) >= _PATIENCE:
                break
            active = np.append(np.ones(self.equations, bool), residuals[self.equations :] < 0)
            jacobian = self._jacobian(draft, active[self.equations :])
            gram = jacobian @ jacobian.T
            self.work += 0.1 * self._n * self._degree + jacobian.size * (len(gram) + 300) / 15e6
            if error < self._solved:
                sizes = np.linalg.eigvalsh(gram[: self.equations, : self.equations])
                return draft if sizes[0] > _REGULAR**2 * sizes[-1] else None
            for _ in range(_PATIENCE):
                shift = damping * error + 1e-14
                if (pull := _solved(gram, shift, residuals[active])) is not None:
                    tried = _stepped(draft, -pull @ jacobian)
                    if np.linalg.norm(found := self._residuals(tried, margin)) < error:
                        draft, residuals, damping = tried, found, damping / 3
                        break
                damping *= 5
            else:
                break
        return None

    def _nodes(self, points: Array) -> Array:
        return (self._mean + self._spread * points[:, : self._n]).T

    def _table(self, points: Array) -> Array:
        return np.vstack(values(self._basis, self._nodes(points), self._degree))

    def _reduced(self, table: Array) -> Array:
        return table if self._rows is None else self._rows @ table

    def _gaps(self, points: Array) -> Array:
        """A row for each side of the support."""
        gaps = self._slack_function([(x, 1) for x in self._nodes(points)])
        return np.reshape(gaps, (-1, len(points))) / self._spread.min()

    def _slacks(self, draft: Draft) -> Floats:
        return np.vstack([self._gaps(draft.points), _fullness(draft) * draft.roots**2])

    def _residuals(self, draft: Draft, margin: float) -> Floats:
        errors = self.values(draft.points) @ draft.roots**2 - self._means
        return np.append(errors, np.minimum(self._slacks(draft) - margin, 0))

    def _jacobian(self, draft: Draft, active: Array) -> Floats:
        """Of the equations and the `active` penalties, by the steps that `_stepped` takes."""
        (count, width), n = draft.points.shape, self._n
        stepped = (draft.points[:, None] + 1j * _STEP * np.eye(n, width)).reshape(-1, width)
        table = self._table(stepped)
        slopes = self._reduced(table.imag / _STEP).reshape(-1, count, n) * draft.roots[:, None] ** 2
        by_root = self._reduced(table.real[:, ::n]) * 2 * draft.roots

        sides, orbits = np.nonzero(active.reshape(-1, count))
        gaps = (self._gaps(stepped).imag / _STEP).reshape(-1, count, n)
        own = np.zeros((len(gaps) + 1, count, n + 1))
        own[:-1, :, :n], own[-1, :, n] = gaps, 2 * _fullness(draft) * draft.roots
        penalties = np.zeros((len(sides), count, n + 1))
        penalties[range(len(sides)), orbits] = own[sides, orbits]

        whole = np.vstack([np.dstack([slopes, by_root]), penalties]).transpose(1, 0, 2)
        by_point = whole[:, :, :n] @ _strides(draft)[:, :n]
        return np.dstack([by_point, whole[:, :, n:]]).transpose(1, 0, 2).reshape(whole.shape[1], -1)


def _standard_units(measure: Measure) -> tuple[Floats, Floats]:
    variances = (measure.central_moment((i, i)) for i in range(measure.n))
    return array_of(measure.variable_means(), None), np.sqrt(array_of(variances, None))


def _fullness(draft: Draft) -> Floats:
    """What turns an orbit's share into its nodes' weight over the mean weight."""
    return draft.nodes / np.array([len(kind.moves) for kind in draft.kinds])


def _strides(draft: Draft) -> Floats:
    """How each point moves for a unit step: within its subspace, and the farther if it is light."""
    lengths = 1 / np.sqrt(draft.roots**2 + 0.1 / len(draft.roots))
    return np.array([kind.projector for kind in draft.kinds]) * lengths[:, None, None]


def _stepped(draft: Draft, step: Floats) -> Draft:
    rows = step.reshape(len(draft.roots), -1)
    points = draft.points + (_strides(draft) @ rows[:, :-1, None])[:, :, 0]
    return Draft(draft.kinds, points, draft.roots + rows[:, -1])


def _solved(gram: Floats, shift: float, right: Floats) -> Floats | None:
    try:
        return cho_solve(cho_factor(gram + shift * np.eye(len(gram))), right)
    except (LinAlgError, ValueError):  # The second is for an overflow.
        return None
