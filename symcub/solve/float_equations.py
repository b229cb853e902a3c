"""The moment equations of a symmetric rule in float64, in a well-conditioned polynomial basis.

The equations say that a rule's nodes and weights integrate each polynomial of the basis exactly.
`seeding` uses them to polish an approximate rule, and to choose which unknowns to solve for. The
equations in monomials, which the proof uses, would be too ill-conditioned for that.

`Orbits` turns the unknowns into the nodes and their *shares*, which are the weights scaled to add
up to 1. It gives a row for each coordinate, and the first n rows are the variables.
"""

from __future__ import annotations

import numpy as np

from symcub.exact.arrays import Floats
from symcub.functionals.geometry.bases import Basis
from symcub.solve.orbits import Orbits
from symcub.solve.sums import basis_values, residuals

# The complex-step derivative f'(x) = Im f(x + ih)/h subtracts nothing, so h can be tiny.
_COMPLEX_STEP = 1e-40


class FloatEquations:
    """One equation for each polynomial of the basis up to a degree, in the unknowns of `orbits`.

    If the rule has symmetries, many of the equations depend on the others.
    """

    def __init__(self, basis: Basis, degree: int, orbits: Orbits) -> None:
        self.basis, self.degree, self.orbits = basis, degree, orbits

    def residuals(self, unknowns: Floats) -> Floats:
        """Return the rule's error on each polynomial, with the integral of 1 scaled to 1."""
        extended, shares = self.orbits.rule(unknowns)
        nodes = extended[: self.basis.n]
        return np.concatenate(residuals(self.basis, nodes, shares, self.degree))

    def jacobian(self, unknowns: Floats) -> Floats:
        """Return the derivatives of the residuals, with a column for each unknown."""
        extended, shares = self.orbits.rule(unknowns)
        n = self.basis.n
        # Make n copies of the nodes. In copy j, variable j takes the imaginary step.
        stepped = extended[:n, None] + 1j * _COMPLEX_STEP * np.eye(n)[:, :, None]
        all_values = np.vstack(basis_values(self.basis, stepped.reshape(n, -1), self.degree))
        copies = np.split(all_values, n, axis=1)
        by_coordinate = [copy.imag * (shares / _COMPLEX_STEP) for copy in copies]
        return self.orbits.chain_rule(unknowns, by_coordinate, by_share=copies[0].real)
