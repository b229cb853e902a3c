"""The simplex frame: n + 2M - 1 nodes, for a Hadamard order M > n.

A cubic on the simplex is a homogeneous cubic in N = n + 1 coordinates. Its Dirichlet(α) mean is
proportional to its mean under independent Gamma(α) variables, whose third moments are α times
α² + α·(δ_ij + δ_ik + δ_jk) + 2·δ_ijk. Points r·1 + e_i, of mass 2, give the last term, and points
1 ± s·H_i give the others. This s leaves no mass over, which saves a node at the centre.
"""

from __future__ import annotations

from typing import Any

from gmpy2 import mpq

from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import ONE, Exact
from symcub.exact.rounding import to_float
from symcub.exact.surd import sqrt
from symcub.functionals.base import Functional
from symcub.functionals.measures import Dirichlet
from symcub.functionals.regions import rising
from symcub.functionals.support import Runs
from symcub.inside.hadamard import Signs
from symcub.rules.rule import Rule


def simplex_frame(functional: Functional, rows: Signs) -> Rule | None:
    """The frame on rows of n + 1 signs, or None if it cannot be inside, as for a small α."""
    alpha = from_sympy(functional.alpha) if isinstance(functional, Dirichlet) else ONE
    size, order = functional.n + 1, len(rows) + 1

    def row_mass(alpha: Any, r: Any) -> Any:
        return (order * (alpha**2 - 6 * r**2 - 2 * size * r**3) + 3 * (alpha - 2 * r)) / (order - 1)

    def margin(q: int) -> float:
        """The least barycentric coordinate of a node, roughly, for r = α/q."""
        a = to_float(alpha)
        r, mass = a / q, row_mass(a, a / q)
        return min(r / (size * r + 1), (1 - ((a - 2 * r) / mass) ** 0.5) / size) if mass > 0 else -1

    q = max(range(3, 4 * size + 100), key=margin)
    if margin(q) <= 0:
        return None
    r = alpha / q
    mass = row_mass(alpha, r)
    s = sqrt((alpha - 2 * r) / mass)
    points: list[Runs] = []
    shares = []

    def add(signs: list[int], high: Exact, low: Exact, weight: Exact) -> None:
        total = high * signs.count(1) + low * signs.count(-1)
        values = {1: high / total, -1: low / total}
        points.append([(values[x], 1) for x in signs[:-1]])
        shares.append(weight * total**3 * alpha / rising(size * alpha, 3))

    for i in range(size):
        add([1 if i == j else -1 for j in range(size)], r + 1, r, mpq(2))
    for row in rows.tolist():
        add(row, 1 + s, 1 - s, mass / (2 * order))
        add([-x for x in row], 1 + s, 1 - s, mass / (2 * order))
    parameters = {"order": [mpq(order)], "r": [r], "s": [s]}
    return Rule._of(functional, points, shares, "simplex frame", parameters)
