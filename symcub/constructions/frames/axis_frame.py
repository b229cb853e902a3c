"""The axis frame: a rule of degree 3 for independent variables that stays inside their support.

It takes the variables' distributions (a `Measure`), and gives nodes and weights (a `Scheme`) that
integrate every cubic exactly. A *mass* or *share* is a part of the total weight, which counts as 1.
A Hadamard matrix has entries ±1 and orthogonal columns.

There are two groups of nodes. With μ_i, σ_i² and κ_i the mean, variance and third central moment:

- Axis i through the mean has two nodes whose moments 0 to 3 are (ξ_i, 0, f_i·σ_i², κ_i). So they
  carry the mass ξ_i, all of the skewness, and the fraction f_i of the variance.
- Each row H of a Hadamard matrix of order M gives the two nodes μ_i ± s_i·H_i. These 2M nodes share
  the rest of the mass, w = 1 - Σξ_i, and with s_i² = (1 - f_i)·σ_i²/w the rest of each variance.

A variable that is not skewed, and whose support is wide enough, needs no nodes on its axis. A
search in floats chooses the f's and ξ's, and they are then rounded to short fractions. Its *margin*
is how far the support can be shrunk towards the mean, by a `scale` below 1, and hold the rule.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from gmpy2 import mpq
from sympy import S

from symcub import limits
from symcub.constructions.frames.hadamard import SignArray, hadamard, orders
from symcub.decomposition.independent.axes import Axes
from symcub.decomposition.independent.reach import Reach
from symcub.decomposition.independent.recipe import AxisRecipe
from symcub.decomposition.inside_split import ROUND_DENOMINATORS, plan_at_least_scale
from symcub.exact.arrays import Floats
from symcub.exact.kinds.surd import sqrt
from symcub.exact.number import ZERO, Exact
from symcub.functionals.geometry.points import Runs, runs_of
from symcub.functionals.measure import Measure
from symcub.gauss.two_point import two_point
from symcub.recipes.context import RecipeContext
from symcub.recipes.formulas import PLUS_MINUS, OrderedSum
from symcub.recipes.items import NamedFormulas, RecipeItem, Sentence, SignMatrix
from symcub.rules.construction import Attempt, Construction, Request
from symcub.rules.scheme import Parameters, Scheme

_TRIED_MASSES = np.linspace(0, 1, 1001)[:, None]  # The values of w that the search tries.
_LARGEST_SCALE = 1 - 2.0**-12  # The support is shrunk at least this much, to stay strictly inside.


class AxisFrame(Construction):
    """Offers this rule where each variable has been given its own distribution."""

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


def axis_frame(measure: Measure) -> Scheme | None:
    """Return the frame, or None if the search finds none inside."""
    limits.DENSE_DIMENSION.check(measure.n)
    if (found := _search(Reach.of(measure))) is None:
        return None
    axes, (fractions, masses) = Axes.of(measure), found
    points: list[Runs[Exact]] = []
    shares: list[Exact] = []
    for i, (f, mass) in enumerate(zip(fractions, masses)):
        if mass:
            for tau, share in two_point((mass, ZERO, axes.variance[i] * f, axes.third[i])) or []:
                points.append(runs_of(x + tau if j == i else x for j, x in enumerate(axes.mean)))
                shares.append(share)

    w = 1 - sum(masses, ZERO)
    s = [sqrt(variance * (1 - f) / w) for variance, f in zip(axes.variance, fractions)]
    value_by_sign = [{0: x, 1: x + step, -1: x - step} for x, step in zip(axes.mean, s)]
    signs = frame_signs(fractions)
    for row in signs:
        for side in (row, -row):
            points.append(runs_of(values[x] for values, x in zip(value_by_sign, side.tolist())))
    shares += [w / (2 * len(signs))] * (2 * len(signs))
    parameters: Parameters = {"order": [mpq(len(signs))], "f": fractions, "xi": masses, "s": s}
    return Scheme.of(measure, points, shares, AXIS_FRAME, parameters)


def frame_signs(fractions: Sequence[Exact]) -> SignArray:
    """Return the rows of a Hadamard matrix, with a column of zeros for each f that is 1."""
    moving = [i for i, f in enumerate(fractions) if f != 1]
    order = next(orders(len(moving) or 1))
    signs = np.zeros((order, len(fractions)), int)
    signs[:, moving] = next(hadamard(order))[:, : len(moving)]
    return signs


def _best_fractions(reach: Reach) -> Floats | None:
    """Return the f's that use the fewest axes and then leave most mass to spare; None if none fit.

    The arrays have a row for each tried w, and a column for each variable. `reach` has the
    distances from each mean to the two ends of its support, in standard deviations.
    """
    needed = 1 - _TRIED_MASSES * np.minimum(reach.behind, reach.ahead) ** 2  # So that s_i fits.
    # Each f is the one whose axis needs the least mass, unless the rows need it to be larger.
    fractions = np.minimum(np.maximum(needed, reach.cheapest_fraction()), 1)
    spare = 1 - _TRIED_MASSES[:, 0] - reach.least_masses(fractions).sum(axis=1)
    # The spare mass is at most 1, so it only decides among rows that use equally many axes.
    best = np.where(spare >= 0, spare - np.count_nonzero(fractions, axis=1), -np.inf).argmax()
    return fractions[best] if spare[best] >= 0 else None


def _search(reach: Reach) -> tuple[list[Exact], list[Exact]] | None:
    """Return short f's and ξ's on the fewest axes, with at least half of the widest margin.

    The support is shrunk towards the mean, by bisection, for as long as a rule on that many axes
    still fits. Its numbers are then rounded to the shortest fractions that fit halfway back out.
    """
    widest = _best_fractions(reach.shrunk(_LARGEST_SCALE))
    if widest is None:
        return None

    def without_more_axes(scale: float) -> Floats | None:
        fractions = _best_fractions(reach.shrunk(scale * _LARGEST_SCALE))
        if fractions is None or np.count_nonzero(fractions) > np.count_nonzero(widest):
            return None
        return fractions

    best, scale = plan_at_least_scale(without_more_axes) or (widest, 1.0)
    tight = reach.shrunk(scale * _LARGEST_SCALE)
    loose = reach.shrunk((1 + scale * _LARGEST_SCALE) / 2)  # It has half of the margin.
    for q in ROUND_DENOMINATORS:
        # These are the numerators of the f's and ξ's over the denominator q, rounded up.
        fractions, masses = np.ceil(best * q), np.ceil(tight.least_masses(best) * q)
        w = 1 - masses.sum() / q
        rows_fit = 1 - fractions / q <= w * np.minimum(loose.behind, loose.ahead) ** 2
        if w > 0 and rows_fit.all() and (loose.least_masses(fractions / q) <= masses / q).all():
            return [mpq(int(f), q) for f in fractions], [mpq(int(mass), q) for mass in masses]
    return None


def _recipe(scheme: Scheme, context: RecipeContext) -> Iterator[RecipeItem]:
    """Yield the sentences and formulas that are printed for the rule, before any affine map."""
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
