"""The simplex frame: a rule of degree 3 inside the simplex in n variables, with n + 2M - 1 nodes.

It serves the Dirichlet distribution of parameter α, whose density is the product of the barycentric
coordinates to the power α - 1; so α = 1 is the plain volume. M is the order of a Hadamard matrix,
whose entries are ±1 and whose columns are orthogonal. It is at least N = n + 1.

A cubic on the simplex is a homogeneous cubic in the N barycentric coordinates x_1 … x_n and 1 - Σx.
Its mean is proportional to its mean over N independent variables y with the density y^(α-1)·e^-y,
since y/Σy has our distribution. With δ_ij = 1 for i = j and 0 otherwise, the mean of
y_i·y_j·y_k is α times

    α² + α·(δ_ij + δ_ik + δ_jk) + 2·δ_ijk.

Let e_i be a unit vector, and let a number stand for itself in every coordinate. We take the N
points r + e_i, each of weight or *mass* 2. We add the points 1 ± s·H_i, each of mass W/2M, for the
M - 1 rows H_i of the matrix other than its row of ones. Their sum of y_i·y_j·y_k is that if

    W·s² + 2r = α    and    (W/M)·(M - 1 - 3s²) + 6r² + 2N·r³ = α².

That fixes s and W, and leaves r free. Each point is then divided by the sum of its coordinates,
which puts it on the simplex, and its mass is multiplied by the cube of that sum. See "Frames" in
docs/method.md.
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
from symcub.functionals.geometry.points import Runs, runs_of
from symcub.functionals.measure import Measure
from symcub.functionals.regions.simplex import rising
from symcub.rules.construction import Attempt, Construction, Request
from symcub.rules.scheme import Parameters, Scheme


class SimplexFrame(Construction):
    """Offers this rule for the first few orders M."""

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


def _frame(measure: Measure, alpha: Exact, order: int) -> Scheme | None:
    """Return the frame, or None if it cannot be inside, as for a small α."""
    limits.DENSE_DIMENSION.check(measure.n)
    size = measure.n + 1  # This is N.
    # The free number is r = α/q, for the integer q that keeps the nodes farthest from the faces.
    margin = partial(_least_coordinate, size, order, to_float(alpha))
    q = max(range(3, 4 * size + 100), key=margin)
    if margin(q) <= 0:
        return None
    r = alpha / q
    row_mass = _mass_of_rows(size, order, alpha, r)
    s = sqrt((alpha - 2 * r) / row_mass)
    points: list[Runs[Exact]] = []
    shares = []

    def add_node(signs: list[int], high: Exact, low: Exact, mass: Exact) -> None:
        """Add the point that is `high` where the sign is 1, and `low` where it is -1."""
        total = high * signs.count(1) + low * signs.count(-1)
        values = {1: high / total, -1: low / total}
        points.append(runs_of(values[x] for x in signs[:-1]))
        # The mean of (Σy)³ is Nα·(Nα + 1)·(Nα + 2). Dividing by it makes the weights add up to 1.
        shares.append(mass * total**3 * alpha / rising(size * alpha, 3))

    for i in range(size):
        add_node([1 if i == j else -1 for j in range(size)], r + 1, r, mpq(2))
    for row in frame_rows(order, size).tolist():
        add_node(row, 1 + s, 1 - s, row_mass / (2 * order))
        add_node([-x for x in row], 1 + s, 1 - s, row_mass / (2 * order))
    parameters: Parameters = {"order": [mpq(order)], "r": [r], "s": [s]}
    return Scheme.of(measure, points, shares, SIMPLEX_FRAME, parameters)


def _mass_of_rows(size: int, order: int, alpha: Scalar, r: Scalar) -> Scalar:
    """Return W, by putting W·s² = α - 2r into the second equation above."""
    return (order * (alpha**2 - 6 * r**2 - 2 * size * r**3) + 3 * (alpha - 2 * r)) / (order - 1)


def _least_coordinate(size: int, order: int, alpha: float, q: int) -> float:
    """Return roughly the least barycentric coordinate of any node if r = α/q; or -1 for no rule."""
    r = alpha / q
    row_mass = _mass_of_rows(size, order, alpha, r)
    if not row_mass > 0:
        return -1
    s = ((alpha - 2 * r) / row_mass) ** 0.5
    return min(r / (size * r + 1), (1 - s) / size)
