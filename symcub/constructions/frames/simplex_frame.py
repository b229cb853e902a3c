"""The simplex frame: n + 2M - 1 nodes, for a Hadamard order M > n.

A cubic on the simplex is a homogeneous cubic in N = n + 1 coordinates. Its Dirichlet(α) mean is
proportional to its mean under independent Gamma(α) variables, whose third moments are α times
α² + α·(δ_ij + δ_ik + δ_jk) + 2·δ_ijk. Points r·1 + e_i, of mass 2, give the last term, and points
1 ± s·H_i give the others. This s leaves no mass over, which saves a node at the centre.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from gmpy2 import mpq

from symcub import limits
from symcub.constructions.frames.hadamard import frame_rows, orders
from symcub.exact.kinds.surd import sqrt
from symcub.exact.number import Exact
from symcub.exact.scalar import Scalar
from symcub.exact.writing.rounding import to_float
from symcub.functionals.geometry.points import Runs
from symcub.functionals.measure import Measure
from symcub.functionals.regions.simplex import rising
from symcub.rules.construction import Attempt, Construction, Request
from symcub.rules.scheme import Parameters, Scheme


def _frame(measure: Measure, alpha: Exact, order: int) -> Scheme | None:
    """None if it cannot be inside, as for a small α."""
    limits.DENSE_DIMENSION.check(measure.n)
    size = measure.n + 1

    def row_mass(alpha: Scalar, r: Scalar) -> Scalar:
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
    points: list[Runs[Exact]] = []
    shares = []

    def add(signs: list[int], high: Exact, low: Exact, weight: Exact) -> None:
        total = high * signs.count(1) + low * signs.count(-1)
        values = {1: high / total, -1: low / total}
        points.append([(values[x], 1) for x in signs[:-1]])
        shares.append(weight * total**3 * alpha / rising(size * alpha, 3))

    for i in range(size):
        add([1 if i == j else -1 for j in range(size)], r + 1, r, mpq(2))
    for row in frame_rows(order, size).tolist():
        add(row, 1 + s, 1 - s, mass / (2 * order))
        add([-x for x in row], 1 + s, 1 - s, mass / (2 * order))
    parameters: Parameters = {"order": [mpq(order)], "r": [r], "s": [s]}
    return Scheme.of(measure, points, shares, SIMPLEX_FRAME, parameters)


class SimplexFrame(Construction):
    name = "simplex frame"
    file_version = 1

    def attempts(self, request: Request) -> Iterator[Attempt]:
        measure, alpha = request.measure, request.measure.dirichlet_parameter
        if request.degree > 3 or measure.n == 1 or alpha is None:
            return
        for order in orders(measure.n):
            if order > measure.n:
                description = f"the simplex frame of order {order}"
                yield Attempt(description, 2 * order, partial(_frame, measure, alpha, order))


SIMPLEX_FRAME = SimplexFrame()
