"""From approximate unknowns to a square system. Floats only choose it; they prove nothing."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from gmpy2 import mpq
from scipy.linalg import lstsq, qr

from symcub import limits
from symcub.exact.arrays import Floats
from symcub.exact.writing.rounding import simplest_between
from symcub.functionals.measure import Measure
from symcub.rules.scheme import plural
from symcub.solve.equations import equations_of
from symcub.solve.fit import Fit
from symcub.solve.krawczyk import NoProof
from symcub.solve.orbits import Orbits
from symcub.solve.system import Seed

_STEPS = 12
_SOLVED = 1e-10  # A residual in an orthonormal basis.
_LAST = 1e-3  # Puts a zero among the held, if it can be: no ball could show that it stays 0.
_SINGULAR = 1e-12  # The last pivot over the first.


def seed_of(
    measure: Measure, degree: int, orbits: Orbits, unknowns: Sequence[float | mpq], tolerance: mpq
) -> Seed:
    """Pivoting picks the unknowns to solve for, and each other is held at a short rational.

    That is the simplest one within `tolerance` of a coordinate, or that much of a share.
    """
    n = orbits.symmetry.n
    limits.FIT.check(math.comb(n + degree, n) * len(orbits) * n)
    count = len(equations_of(orbits.symmetry, degree))
    limits.EQUATIONS.check(count)
    fit, x = Fit(measure.basis(), degree, orbits), np.array(list(map(float, unknowns)))
    shares = len(orbits.orbits)
    scales = np.append(abs(x[:shares]), [abs(x[shares:]).max(initial=0)] * len(orbits.free))
    scales[scales == 0] = 1
    with np.errstate(all="ignore"):
        order = _pivots(fit.jacobian(x) * scales * np.where(abs(x) > float(tolerance), 1, _LAST))[1]
        solved, held = sorted(order[:count]), {}
        for i in sorted(order[count:]):
            value = mpq(unknowns[i])
            room = tolerance * (abs(value) if i < shares else 1)
            held[i] = simplest_between(value - room, value + room) if room else value
            x[i] = float(held[i])
        x, residual = _polished(fit, x, solved, scales)
        if not residual < _SOLVED:
            raise NoProof(
                f"there seems to be no rule of degree {degree} near these nodes: the error in the "
                f"moments stays at {residual:.0e}; check the numbers, or ask for a lower degree"
            )
        pivots = _pivots((fit.jacobian(x) * scales)[:, solved])[0]
    if (rank := int((pivots > _SINGULAR * pivots[0]).sum())) < count:
        raise NoProof(
            f"a rule of degree {degree} seems to be there, but intervals cannot prove it: its "
            f"{plural(count, 'equation')} in {plural(orbits.size, 'unknown')} have the rank "
            f"{rank}; if its numbers have closed forms, give those"
        )
    start = (held.get(i, mpq(Fraction(f"{value:.16g}"))) for i, value in enumerate(x))
    return Seed(degree, orbits.symmetry, orbits.orbits, tuple(start), tuple(held))


def _pivots(matrix: Floats) -> tuple[Floats, list[int]]:
    """The size of each pivot, and the columns from the most independent to the least."""
    triangle, order = qr(np.nan_to_num(matrix), mode="r", pivoting=True)
    return abs(np.diag(triangle)), order.tolist()


def _polished(fit: Fit, x: Floats, solved: list[int], scales: Floats) -> tuple[Floats, float]:
    """Gauss and Newton's method, for as long as it gains. The best point, and its residual."""
    best, least = x, np.inf
    for _ in range(_STEPS):
        size = float(np.linalg.norm(residuals := fit.residuals(x)))
        settled = least < _SOLVED and size > least / 4
        if size < least:
            best, least = x, size
        jacobian = None if settled else (fit.jacobian(x) * scales)[:, solved]
        if jacobian is None or not (np.isfinite(size) and np.isfinite(jacobian).all()):
            break
        x = x.copy()
        x[solved] -= (
            lstsq(jacobian, residuals, _SINGULAR, lapack_driver="gelsy")[0] * scales[solved]
        )
    return best, least
