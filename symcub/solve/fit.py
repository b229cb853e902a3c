"""The moment equations of some orbits in float64, in a basis in which they are well conditioned."""

from __future__ import annotations

import numpy as np

from symcub.exact.arrays import Floats
from symcub.functionals.geometry.bases import Basis
from symcub.solve.orbits import Orbits
from symcub.solve.sums import residuals, values

_STEP = 1e-40  # Imaginary, so that no difference is taken.


class Fit:
    """There is a row for every polynomial up to the degree, so symmetry makes many dependent."""

    def __init__(self, basis: Basis, degree: int, orbits: Orbits) -> None:
        self.basis, self.degree, self.orbits = basis, degree, orbits

    def residuals(self, unknowns: Floats) -> Floats:
        frames, shares = self.orbits.rule(unknowns)
        found = residuals(self.basis, frames[: self.basis.n], shares, self.degree)
        return np.concatenate(found)

    def jacobian(self, unknowns: Floats) -> Floats:
        frames, shares = self.orbits.rule(unknowns)
        n = self.basis.n
        stepped = frames[:n, None] + 1j * _STEP * np.eye(n)[:, :, None]
        tables = np.split(np.vstack(values(self.basis, stepped.reshape(n, -1), self.degree)), n, 1)
        by_frame = [table.imag * (shares / _STEP) for table in tables]
        return self.orbits.chain(unknowns, by_frame, tables[0].real)
