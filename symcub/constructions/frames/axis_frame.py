"""The axis frame, for independent variables: 2M nodes, and two on each axis that needs them.

Axis i keeps a share f_i of its variance: its nodes have the moments (ξ_i, 0, f_i·σ_i², κ_i). The
nodes μ ± s∘H_r, over the rows of a Hadamard matrix of order M, share the mass w = 1 - Σξ_i, with
s_i² = (1 - f_i)·σ_i²/w. A variable that is not skewed, and has room, needs no nodes on its axis.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray
from sympy import S

from symcub import limits
from symcub.constructions.frames.hadamard import hadamard, orders
from symcub.decomposition.axes import Axes
from symcub.decomposition.axis_recipe import AxisRecipe
from symcub.decomposition.reach import DENOMINATORS, Array, Room, tightest
from symcub.exact.kinds.surd import sqrt
from symcub.exact.number import ZERO, Exact
from symcub.functionals.geometry.points import Runs
from symcub.functionals.measure import Measure
from symcub.gauss.two_point import two_point
from symcub.recipes.context import RecipeContext
from symcub.recipes.formulas import PLUS_MINUS, OrderedSum
from symcub.recipes.items import NamedFormulas, RecipeItem, Sentence, SignMatrix
from symcub.rules.construction import Attempt, Construction, Request
from symcub.rules.scheme import Parameters, Scheme

_MASSES = np.linspace(0, 1, 1001)[:, None]  # The w's that are tried.
_WHOLE = 1 - 2.0**-12  # The largest scale of the room that is tried.


def axis_frame(measure: Measure) -> Scheme | None:
    """None if the search finds none inside."""
    limits.DENSE_DIMENSION.check(measure.n)
    if (found := _search(Room.of(measure))) is None:
        return None
    axes, (kept, masses) = Axes.of(measure), found
    w = 1 - sum(masses, ZERO)
    points: list[Runs[Exact]] = []
    shares: list[Exact] = []
    for i, (f, mass) in enumerate(zip(kept, masses)):
        moments = mass, ZERO, axes.variance[i] * f, axes.third[i]
        for tau, share in (two_point(moments) or []) if mass else ():
            points.append([(x + tau if j == i else x, 1) for j, x in enumerate(axes.mean)])
            shares.append(share)
    s = [sqrt(variance * (1 - f) / w) for variance, f in zip(axes.variance, kept)]
    signs = frame_signs(kept)
    order = len(signs)
    choices = [{0: x, 1: x + size, -1: x - size} for x, size in zip(axes.mean, s)]
    for row in signs:
        points += ([(at[x], 1) for at, x in zip(choices, side.tolist())] for side in (row, -row))
    shares += [w / (2 * order)] * (2 * order)
    used: Parameters = {"order": [mpq(order)], "f": kept, "xi": masses, "s": s}
    return Scheme.of(measure, points, shares, AXIS_FRAME, used)


def frame_signs(kept: Sequence[Exact]) -> NDArray[np.int_]:
    """The rows of a Hadamard matrix, with a column of zeros for each f that is 1."""
    framed = [i for i, f in enumerate(kept) if f != 1]
    order = next(orders(len(framed) or 1))
    signs = np.zeros((order, len(kept)), int)
    signs[:, framed] = next(hadamard(order))[:, : len(framed)]
    return signs


def _plan(room: Room) -> Array | None:
    """The f's that use the fewest axes, and then leave most mass to spare."""
    needed = 1 - _MASSES * np.minimum(room.behind, room.ahead) ** 2
    kept = np.minimum(np.maximum(needed, room.cheapest_share()), 1)
    spare = 1 - _MASSES[:, 0] - room.least_masses(kept).sum(axis=1)
    best = np.where(spare >= 0, spare - np.count_nonzero(kept, axis=1), -np.inf).argmax()
    return kept[best] if spare[best] >= 0 else None


def _search(room: Room) -> tuple[list[Exact], list[Exact]] | None:
    """Short f's and ξ's on the fewest axes, with at least half of the widest margin."""
    if (widest := _plan(room.shrunk(_WHOLE))) is None:
        return None

    def fitting(scale: float) -> Array | None:
        plan = _plan(room.shrunk(scale * _WHOLE))
        return None if plan is None or np.count_nonzero(plan) > np.count_nonzero(widest) else plan

    best, scale = tightest(fitting) or (widest, 1.0)
    tight, loose = (room.shrunk(x) for x in (scale * _WHOLE, (1 + scale * _WHOLE) / 2))
    for q in DENOMINATORS:
        kept, masses = np.ceil(best * q), np.ceil(tight.least_masses(best) * q)
        w = 1 - masses.sum() / q
        framed = 1 - kept / q <= w * np.minimum(loose.behind, loose.ahead) ** 2
        if w > 0 and framed.all() and (loose.least_masses(kept / q) <= masses / q).all():
            return [mpq(int(f), q) for f in kept], [mpq(int(mass), q) for mass in masses]
    return None


class AxisFrame(Construction):
    name = "axis frame"
    file_version = 2

    def attempts(self, request: Request) -> Iterator[Attempt]:
        measure = request.measure
        if request.suits_low_degree_formulas and measure.n > 1 and measure.has_unlike_variables:
            yield Attempt("the axis frame", 2 * measure.n, lambda: axis_frame(measure))

    def has_recipe(self, scheme: Scheme) -> bool:
        """Return whether the variables are independent, and the rule has an f and a ξ for each."""
        measure = scheme.measure.base
        counts = [len(scheme.parameters.get(name, ())) for name in ("f", "xi")]
        return bool(measure.has_unlike_variables) and counts == [measure.n, measure.n]

    def recipe(self, scheme: Scheme, context: RecipeContext) -> Iterator[RecipeItem]:
        return _recipe(scheme, context)


AXIS_FRAME = AxisFrame()


def _recipe(scheme: Scheme, context: RecipeContext) -> Iterator[RecipeItem]:
    """Yield the recipe. An axis carries the share ξ of the mass, and f of its own variance."""
    measure = scheme.measure.base
    variance_shares, mass_shares = scheme.parameters["f"], scheme.parameters["xi"]
    axis_recipe = AxisRecipe(measure, context)
    x, mu, sigma, xi, f, s, matrix = context.symbols("x mu sigma xi f s H")
    if scheme.measure.map:
        yield axis_recipe.introduction()

    if any(mass_shares):
        columns = {
            f: [measure.show(share) for share in variance_shares],
            xi: [measure.show(share) for share in mass_shares],
        }
        yield from axis_recipe.variables(columns)
        start = Sentence("Each variable with ", xi, " above 0 has two nodes. They are")
        yield from axis_recipe.nodes_on_axis(start, f * sigma**2)
        frame_share = S.One - sum(columns[xi])
        coordinates = [
            (x, OrderedSum(mu, PLUS_MINUS * s)),
            (s**2, OrderedSum(S.One, -f) * sigma**2 / frame_share),
        ]
    else:
        yield from axis_recipe.variables()
        frame_share = S.One
        coordinates = [(x, OrderedSum(mu, PLUS_MINUS * sigma))]

    signs = frame_signs(variance_shares)
    weight = axis_recipe.mass * frame_share / (2 * len(signs))
    yield Sentence(
        *("Each row of ", matrix, ", and its negative, gives a node of the weight ", weight),
        ". Its signs are those in",
    )
    yield NamedFormulas(coordinates, end=",")
    has_column = signs.any(axis=0)
    if has_column.all():
        yield "with a column for each variable:"
    else:
        yield Sentence("with a column for each variable with ", f, " below 1:")
    yield SignMatrix(matrix, (signs[:, has_column] > 0).tolist())
