"""A symmetric rule in floats, in the form in which the search changes it.

A rule's nodes come in *orbits*, each the images of one point under a group of symmetries. An orbit
is given by that point, its *type* (the subspace in which the point must stay), and the square root
of its *share*, which here is the total weight of its nodes divided by the integral of 1. With the
square root as the unknown, no step can make a weight negative.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from symcub.exact.arrays import Floats
from symcub.solve.search.groups import OrbitType

_SHARE_FLOOR = 0.1  # Times the mean share. It bounds the steps of an orbit with hardly any weight.


class TrialRule(NamedTuple):
    """Some orbits, which need not solve the moment equations yet."""

    types: list[OrbitType]
    points: Floats
    """A row for each orbit: one node, in the centred coordinates that `groups.py` describes."""
    sqrt_shares: Floats

    @property
    def shares(self) -> Floats:
        """The share of each whole orbit."""
        return self.sqrt_shares**2

    @property
    def orbit_sizes(self) -> list[int]:
        return [orbit_type.size for orbit_type in self.types]

    @property
    def node_count(self) -> int:
        return sum(self.orbit_sizes)

    @property
    def unknown_count(self) -> int:
        return sum(orbit_type.unknown_count for orbit_type in self.types)

    def relative_weight_factors(self) -> Floats:
        """Return the factor from each orbit's share to its nodes' weight over the mean weight."""
        return self.node_count / np.array(self.orbit_sizes)

    def step_matrices(self) -> Floats:
        """Return, for each orbit, the matrix that turns a step into the change of its point.

        It projects onto the subspace of the orbit's type. It also scales the step, so that a light
        orbit, which has less effect on the moments, goes farther.
        """
        lengths = 1 / np.sqrt(self.shares + _SHARE_FLOOR / len(self.types))
        projectors = np.array([orbit_type.projector for orbit_type in self.types])
        return projectors * lengths[:, None, None]

    def after_step(self, step: Floats) -> TrialRule:
        """Return the rule after a step, which lists for each orbit its point and its sqrt_share."""
        rows = step.reshape(len(self.types), -1)
        point_changes = (self.step_matrices() @ rows[:, :-1, None])[:, :, 0]
        return TrialRule(self.types, self.points + point_changes, self.sqrt_shares + rows[:, -1])
