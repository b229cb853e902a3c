"""The rule on a curve in floats, and how far inside the region it is.

The search uses this to judge a choice of n poles a_i and n - 1 roots. With Z = t² - σ and
P = Z·Π(t - a_i), each of the 2n roots t of a polynomial q gives a node x and a *share*, which is
its weight divided by the sum of all weights:

    x_i = γ + p·(1/(t - a_i) - (t + g)/Z)/y,    y = Σ 1/(t - a_i) - n·(t + b)/Z,
    share = -w·y³·P²/q'.

Here q is 0 at the chosen roots, P'² at the poles, and Π(t - a_i)²·(h_0 + h_1·t) modulo Z. The other
letters are `Constants` of the integral, `measure`. These are the formulas of `formulas.py`,
arranged so that float64 keeps its digits.
"""

from __future__ import annotations

import numpy as np

from symcub.constructions.curve.formulas import Constants
from symcub.exact.arrays import Floats
from symcub.exact.number import Exact
from symcub.exact.writing.rounding import to_float
from symcub.functionals.measure import Measure

_NO_RULE = -1.0  # The margin where there are no 2n real nodes.


class CurveInFloats:
    """The rules of one measure. `numbers` picks one: its n poles, then its n - 1 chosen roots."""

    def __init__(self, measure: Measure, constants: Constants[Exact]) -> None:
        assert isinstance(measure.n, int) and measure.support is not None
        self.measure, self.n, self.constants = measure, measure.n, constants.in_floats(to_float)
        self.mean = to_float(measure.means.m1)
        self.deviation = to_float(measure.means.centred().m2) ** 0.5
        self._gaps = measure.support.slack_function(to_float)

    def rule(self, numbers: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the 2n roots of q, ascending, and their nodes and shares.

        Raises ValueError if a root is not real.
        """
        k, n, poles = self.constants, self.n, numbers[: self.n]
        roots, leading_coefficient = self._roots_of_q(poles, numbers[n:])
        z, inverses = roots**2 - k.sigma, 1 / (roots[:, None] - poles)
        y = inverses.sum(axis=1) - n * (roots + k.b) / z
        nodes = k.gamma + k.p * (inverses - ((roots + k.g) / z)[:, None]) / y[:, None]
        # q' at a root is a product over the other roots. `eye` turns its own factor into 1.
        slopes_of_q = leading_coefficient * (roots[:, None] - roots + np.eye(2 * n)).prod(axis=1)
        return roots, nodes, -k.w * y**3 * (z / inverses.prod(axis=1)) ** 2 / slopes_of_q

    def _roots_of_q(self, poles: Floats, chosen: Floats) -> tuple[Floats, float]:
        """Return all roots of q, and its leading coefficient.

        Divided by P and by t - r for each chosen root r, q has the partial fractions
        Σ c_i/(t - a_i) + (u_0 + u_1·t)/Z. Their zeros are its other roots. Those are found as the
        eigenvalues of a matrix, since q's coefficients would lose most of the digits.
        """
        k, n = self.constants, self.n
        gaps = poles[:, None] - poles + np.eye(n)
        c = (poles**2 - k.sigma) * gaps.prod(axis=1) / (poles[:, None] - chosen).prod(axis=1)
        # Modulo Z, a polynomial is a pair of coefficients, and this matrix multiplies it by t.
        times_t, one = np.array([[0, k.sigma], [1, 0]]), np.eye(2)
        u = np.array([k.h_0, k.h_1])
        for a in poles:
            u = (times_t - a * one) @ u
        for r in chosen:
            u = np.linalg.solve(times_t - r * one, u)
        # The function is out·(t - matrix)⁻¹·into. Its zeros are the eigenvalues of the matrix
        # below, less one that is always 0.
        matrix = np.diag(np.r_[poles, 0, 0])
        matrix[n:, n:] = times_t
        into, out = np.r_[c, u], np.r_[np.ones(n), 0, 1]
        eigenvalues = np.linalg.eigvals(matrix - np.outer(into, out @ matrix) / (out @ into))
        if np.iscomplexobj(eigenvalues):
            raise ValueError("a root of q is not real")
        zeros = np.delete(eigenvalues, np.abs(eigenvalues).argmin())
        return np.sort(np.r_[chosen, zeros]), out @ into

    def slacks(self, nodes: Floats, shares: Floats) -> Floats:
        """Return a row for each node, which is positive throughout if the node is acceptable.

        It holds the node's gap to each face, in standard deviations, and its weight over the mean
        weight.
        """
        gaps = self._gaps([(column, 1) for column in nodes.T])
        return np.column_stack([*(gap / self.deviation for gap in gaps), shares * len(shares)])

    def margin(self, numbers: Floats) -> float:
        """Return the least of all the `slacks` of a rule. It is positive if the rule is inside."""
        try:
            return float(np.nan_to_num(self.slacks(*self.rule(numbers)[1:]).min(), nan=_NO_RULE))
        except ValueError:  # Numpy's LinAlgError is one too.
            return _NO_RULE
