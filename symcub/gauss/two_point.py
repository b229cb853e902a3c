"""The Gauss rule of two nodes, by an explicit formula in the moments m0, m1, m2 and m3.

The moment mk is the integral of x^k, and the rule is the two nodes and weights with
Σ weight·node^k = mk for all four. The nodes are c ± √ρ, the roots of the quadratic p for which the
integrals of p and of x·p are 0. The rules of degree 3 in n variables are built from such rules.
They also need them for moments that contain symbols, or that belong to no positive density, so
nothing here assumes that a weight is positive.

`centre_and_rho` and `weighted_pair` use only arithmetic, so they work in any kind of number.
"""

from __future__ import annotations

from collections.abc import Sequence

from symcub.exact.kinds.surd import sqrt
from symcub.exact.number import Exact, is_zero, sign
from symcub.exact.scalar import Scalar


def centre_and_rho(moments: Sequence[Scalar]) -> tuple[Scalar, Scalar]:
    """Return the centre c and the number ρ for which the nodes are c ± √ρ.

    This divides by m0·m2 - m1², which is zero if the variance is.
    """
    m0, m1, m2, m3 = moments
    # Cramer's rule solves ∫p = ∫x·p = 0 for p = x² - 2·centre·x + product_of_nodes.
    determinant = m0 * m2 - m1 * m1
    centre = (m0 * m3 - m1 * m2) / (2 * determinant)
    product_of_nodes = (m1 * m3 - m2 * m2) / determinant
    return centre, centre * centre - product_of_nodes


def weighted_pair(
    moments: Sequence[Scalar], centre: Scalar, root: Scalar
) -> list[tuple[Scalar, Scalar]]:
    """Return the nodes centre + root and centre - root, each with its weight. `root` is √ρ."""
    half_mass = moments[0] / 2
    # The weights are half_mass ± excess, which gives the rule the moments m0 and m1.
    excess = root**-1 * ((moments[1] - centre * moments[0]) / 2)
    return [(root + centre, excess + half_mass), (-root + centre, -excess + half_mass)]


def two_point(moments: Sequence[Exact]) -> list[tuple[Exact, Exact]] | None:
    """Return the exact (node, weight) pairs that have four moments, or None if no real ones do.

    The larger node comes first. The moments of a single point give that one node. A negative
    variance gives a negative weight.
    """
    m0, m1, m2, m3 = moments
    try:
        centre, rho = centre_and_rho(moments)
    except ZeroDivisionError:
        is_single_point = is_zero(m0 * m3 - m1 * m2)
        return [(m1 / m0, m0)] if is_single_point else None
    if sign(rho) in (0, -1):
        return None
    return weighted_pair(moments, centre, sqrt(rho))
