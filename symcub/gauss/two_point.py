"""The two-point Gauss rule, in closed form."""

from __future__ import annotations

from collections.abc import Sequence

from symcub.exact.kinds.surd import sqrt
from symcub.exact.number import Exact, is_zero, sign
from symcub.exact.scalar import Scalar


def quadratic(moments: Sequence[Scalar]) -> tuple[Scalar, Scalar]:
    """(centre, ρ), such that the nodes are centre ± √ρ."""
    m0, m1, m2, m3 = moments
    spread = m0 * m2 - m1 * m1
    centre = (m0 * m3 - m1 * m2) / (2 * spread)
    return centre, centre * centre - (m1 * m3 - m2 * m2) / spread


def pair(moments: Sequence[Scalar], centre: Scalar, root: Scalar) -> list[tuple[Scalar, Scalar]]:
    """The (node, weight)s, larger node first, where root is √ρ."""
    half, tilt = moments[0] / 2, root**-1 * ((moments[1] - centre * moments[0]) / 2)
    return [(root + centre, tilt + half), (-root + centre, -tilt + half)]


def two_point(moments: Sequence[Exact]) -> list[tuple[Exact, Exact]] | None:
    """The exact rule of four moments, or None if no real rule has them.

    Moments of a single atom give one node. A negative variance gives a negative weight.
    """
    m0, m1, m2, m3 = moments
    try:
        centre, rho = quadratic(moments)
    except ZeroDivisionError:
        return [(m1 / m0, m0)] if is_zero(m0 * m3 - m1 * m2) else None
    return None if sign(rho) in (0, -1) else pair(moments, centre, sqrt(rho))
