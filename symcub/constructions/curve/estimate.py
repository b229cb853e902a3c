"""The rule of a curve in floats, and how far inside it is."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from symcub.constructions.curve.formulas import Constants
from symcub.exact.number import Exact
from symcub.exact.writing.rounding import to_float
from symcub.functionals.measure import Measure

Array: TypeAlias = NDArray[np.float64]

_NO_RULE = -1.0  # The margin where there are no 2n real nodes.


class Estimate:
    """Its `numbers` are n poles and then n - 1 chosen roots."""

    def __init__(self, measure: Measure, constants: Constants[Exact]) -> None:
        assert isinstance(measure.n, int) and measure.support is not None
        self.measure, self.n, self.constants = measure, measure.n, constants.in_floats(to_float)
        self.mean = to_float(measure.means.m1)
        self.spread = to_float(measure.means.centred().m2) ** 0.5
        self._gaps = measure.support.slack_function(to_float)

    def rule(self, numbers: Array) -> tuple[Array, Array, Array]:
        """The roots of q, ascending, and their nodes and shares. ValueError if any is not real."""
        k, n = self.constants, self.n
        poles, chosen = numbers[:n], numbers[n:]
        gaps = poles[:, None] - poles + np.eye(n)
        # The other roots are those of Σ c_i/(t - a_i) + (u_0 + u_1·t)/Z, so the eigenvalues of a
        # matrix. In the coefficients of q they would lose most of their digits.
        c = (poles**2 - k.sigma) * gaps.prod(axis=1) / (poles[:, None] - chosen).prod(axis=1)
        t, one = np.array([[0, k.sigma], [1, 0]]), np.eye(2)
        u = np.array([k.h_0, k.h_1])
        for a in poles:
            u = (t - a * one) @ u
        for r in chosen:
            u = np.linalg.solve(t - r * one, u)
        matrix = np.diag(np.r_[poles, 0, 0])
        matrix[n:, n:] = t
        into, out = np.r_[c, u], np.r_[np.ones(n), 0, 1]
        found = np.linalg.eigvals(matrix - np.outer(into, out @ matrix) / (out @ into))
        if np.iscomplexobj(found):
            raise ValueError
        roots = np.sort(np.r_[chosen, np.delete(found, np.abs(found).argmin())])
        z, inverses = roots**2 - k.sigma, 1 / (roots[:, None] - poles)
        y = inverses.sum(axis=1) - n * (roots + k.b) / z
        nodes = k.gamma + k.p * (inverses - ((roots + k.g) / z)[:, None]) / y[:, None]
        slopes = (out @ into) * (roots[:, None] - roots + np.eye(2 * n)).prod(axis=1)
        return roots, nodes, -k.w * y**3 * (z / inverses.prod(axis=1)) ** 2 / slopes

    def slacks(self, nodes: Array, shares: Array) -> Array:
        """For each node, its gaps in standard deviations, and its weight over the mean weight."""
        gaps = self._gaps([(column, 1) for column in nodes.T])
        return np.column_stack([*(gap / self.spread for gap in gaps), shares * len(shares)])

    def margin(self, numbers: Array) -> float:
        try:
            return float(np.nan_to_num(self.slacks(*self.rule(numbers)[1:]).min(), nan=_NO_RULE))
        except ValueError:  # Numpy's LinAlgError is one too.
            return _NO_RULE
