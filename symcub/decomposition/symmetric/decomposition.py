"""Meng and Luo's cubature rule for an integral L whose n variables may be permuted.

The rule has n *levels*, whose formulas are in `Levels`. Each level puts two nodes on a line, with
the coordinate τ, so as to match four moments M0 … M3. The *split* t_1 … t_n gives level k the mass
M0 = t_k/n, as a share of L(1). A level's *chord* is the range of τ in which its line is inside the
region. This file chooses the default split, builds the rule of a split, and finds the least masses
that keep the nodes on their chords. D, c and γ are the constants of docs/method.md.

Each level passes on to the next the mass that it does not take, and that changes the next level's
moments. So the levels are always worked through in order.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache

from gmpy2 import mpq

from symcub.decomposition.level import Chord, ExactOrFloat, least_mass, positive_bound, solve_level
from symcub.decomposition.protocol import Decomposition, LeastMasses
from symcub.decomposition.symmetric.levels import Levels
from symcub.errors import InputError
from symcub.exact.cached import cached_property
from symcub.exact.kinds.sums import lazy_sum
from symcub.exact.kinds.surd import Surd, conjugate, sqrt
from symcub.exact.number import (
    ONE,
    ZERO,
    Exact,
    Number,
    approximate,
    depth,
    exact,
    is_negative,
    is_positive,
    is_symbolic,
    is_zero,
    sign,
)
from symcub.exact.writing.rounding import simplest_between, to_float
from symcub.functionals.geometry.points import Runs
from symcub.functionals.geometry.support import SlackFunction
from symcub.functionals.means import Means
from symcub.functionals.measure import Measure
from symcub.progress import track
from symcub.rules.construction import Construction
from symcub.rules.scheme import Scheme

_LONGEST_NUMBER = 15_000  # Characters in an exact t, after which a least split may be cut short.


def levels_of(measure: Measure) -> Levels[Exact]:
    return Levels.of(measure.size, measure.means)


def levels_in_floats(measure: Measure) -> Levels[float]:
    """Return the levels of the measure moved to the mean 0, where floats keep their digits.

    The move changes neither a level's moments nor its chord.
    """
    return Levels.of(float(measure.n), Means(*map(to_float, measure.means.centred())))


class SymmetricDecomposition(Decomposition):
    """The levels of a symmetric measure. `Decomposition` describes the public methods."""

    def __init__(self, measure: Measure) -> None:
        super().__init__(measure)
        self._levels = levels_of(measure)
        self._float_chord = cache(self._chord_in_floats)

    def problems(self, split: Sequence[Exact]) -> Iterator[tuple[int, tuple[Exact, ...]]]:
        return self._levels.problems(split)

    def default_split(self) -> list[Exact]:
        levels, n = self._levels, self.measure.n
        equal: list[Exact] = [ONE] * n
        # A level's weights are positive if its variance M2/M0 - (M1/M0)² is. With equal t's,
        # past level 1 that has the sign of n·(j + 1)·D - c²·(j - 1), where j = n - k + 1.
        # That is linear in j and positive at j = 1, so level 2 speaks for all the later ones.
        if any(map(is_symbolic, levels.means)) or all(
            _has_positive_weights(moments) for _, moments in levels.problems(equal[:2])
        ):
            return equal
        split: list[Exact] = []
        rest = mpq(n)
        for k in range(1, n):
            split.append(t := self._simple_t(k, rest))
            rest -= t
        return [*split, rest]

    def _simple_t(self, k: int, rest: mpq) -> mpq:
        """Return a short fraction that gives level k positive weights, and leaves enough over.

        By the Cauchy-Schwarz inequality, the level needs less than the `rest` that is left of n.
        The difference, `gap`, is divided into one `step` for each level that is left. The level
        takes an equal part of the rest if that is at least half a step more than it needs.
        Otherwise it takes the simplest fraction within half a step of its need plus one step.
        """
        n, levels_left = self._levels.n, self.measure.n - k + 1
        gap = rest - positive_bound(n, self._levels.moments(k, ZERO, rest / n))
        # The step and the need are cut to rationals, to within about 2^-16 of a step.
        step = _truncated(gap, 16) / levels_left
        needed = _truncated(rest - gap, 16 + (rest // step).bit_length())
        if rest / levels_left >= needed + step / 2:
            return rest / levels_left
        return simplest_between(needed + step / 2, needed + step * 3 / 2)

    def rule(self, split: Sequence[Exact], construction: Construction) -> Scheme:
        points, shares = self._lifted(track(list(self.problems(split)), "solving the levels"))
        spare = 1 - sum(split, ZERO) / self._levels.n
        if not is_zero(spare):
            points.append(_as_runs(self._levels.spare_point()))
            shares.append(spare)
        return Scheme.of(self.measure, points, shares, construction, {"split": split})

    def middle_level(self, split: Sequence[Exact]) -> Scheme:
        """Return the two nodes of one level, by which the length of the rule can be foreseen."""
        n, k = self._levels.n, len(split) // 2 + 1
        moments = self._levels.moments(k, split[k - 1] / n, 1 - sum(split[: k - 1], ZERO) / n)
        return Scheme.of(self.measure, *self._lifted([(k, moments)]))

    def _lifted(
        self, problems: Iterable[tuple[int, Sequence[Exact]]]
    ) -> tuple[list[Runs[Exact]], list[Exact]]:
        """Solve some levels, and return their points in n dimensions and their shares of L(1)."""
        levels, points, shares = self._levels, [], []
        constants_hold_no_root = max(map(depth, (levels.c_n, levels.c, levels.gamma))) == 0
        for k, moments in problems:
            (tau, share), *others = solve_level(levels.n, k, moments)
            points.append(first := _as_runs(levels.lift(k, tau)))
            shares.append(share)
            for other, share in others:
                # The nodes are usually conjugates, a ± b·√ρ. Lifting is linear, so the second point
                # is then the first with the sign of the root changed, which costs nothing.
                if (
                    constants_hold_no_root
                    and isinstance(tau, Surd)
                    and other == conjugate(tau, tau.root)
                ):
                    points.append([(conjugate(x, tau.root), count) for x, count in first])
                else:
                    points.append(_as_runs(levels.lift(k, other)))
                shares.append(share)
        return points, shares

    def least_masses(self) -> LeastMasses:
        n, split, spare = self.measure.n, [], self._levels.n
        for mass in _least_masses_in_turn(self._levels, n, self._chord, ONE):
            split.append(mass * n)
            spare -= mass * n
            is_long = isinstance(spare, Number) and len(str(spare)) > _LONGEST_NUMBER
            if len(split) < n and is_long and is_negative(spare):
                return LeastMasses(split, spare, is_cut_short=True)
        return LeastMasses(split, spare)

    def least_split_at(self, scale: float) -> list[float] | None:
        n, split, used = self.measure.n, [], 0.0
        for mass in _least_masses_in_turn(self._float_levels, n, self._float_chord, scale):
            split.append(mass * n)
            used += mass
            if used >= 1:
                return None
        return split if len(split) == n else None

    def stays_inside(self, split: Sequence[float], scale: float) -> bool:
        for k, moments in self._float_levels.problems(split):
            least = least_mass(moments, self._float_chord(k), scale)
            if moments[0] <= (math.inf if least is None else least):
                return False
        return True

    @cached_property
    def _float_levels(self) -> Levels[float]:
        return levels_in_floats(self.measure)

    @cached_property
    def _slacks(self) -> SlackFunction[Exact]:
        support = self.measure.require_support()
        if not support.is_convex:
            raise InputError(
                f"the least split needs a support that is known to be convex, and that of "
                f"{self.measure} is not; ask cubature for a rule with inside=True"
            )
        return support.slack_function(exact)

    def _chord(self, k: int) -> Chord[Exact]:
        """Return where the line of level k meets the boundary of the support.

        The support is given by inequalities g(x) ≥ 0, and g(x) is called a slack. Along the line,
        each slack is linear or quadratic in τ. So its values at τ = -1, 0 and 1 determine it. The
        chord ends at the nearest zero on each side.
        """
        points = (_as_runs(self._levels.lift(k, tau)) for tau in (-ONE, ZERO, ONE))
        ends: dict[int, Exact] = {}  # The nearest zero so far, by its sign.
        for slacks in zip(*map(self._slacks, points)):
            for zero in _zeros_of_parabola(*slacks):
                side = sign(zero) or 0
                if side not in ends or is_positive(side * lazy_sum([ends[side], -zero])):
                    ends[side] = zero
        return ends.get(-1), ends.get(1)

    def _chord_in_floats(self, k: int) -> Chord[float]:
        low, high = (None if end is None else to_float(end) for end in self._chord(k))
        return low, high


def _least_masses_in_turn(
    levels: Levels[ExactOrFloat],
    n: int,
    chord: Callable[[int], Chord[ExactOrFloat]],
    scale: ExactOrFloat,
) -> Iterator[ExactOrFloat]:
    """Yield each level's least mass, given that those before it took theirs, while there is one."""
    rest = levels.n / levels.n  # This is 1, in the arithmetic of the levels.
    for k in range(1, n + 1):
        mass = least_mass(levels.moments(k, rest, rest), chord(k), scale)
        if mass is None:
            return
        yield mass
        rest = rest - mass


def _has_positive_weights(moments: Sequence[Exact]) -> bool:
    """Whether a level has a positive variance, or else all its mass at τ = 0."""
    m0, m1, m2, _ = moments
    return is_positive(m0 * m2 - m1 * m1) or all(map(is_zero, moments[1:]))


def _zeros_of_parabola(at_minus_one: Exact, at_zero: Exact, at_one: Exact) -> list[Exact]:
    """Return the zeros of the polynomial of degree 2 or less that has these three values."""
    slope, curvature = (at_one - at_minus_one) / 2, (at_one + at_minus_one) / 2 - at_zero
    if sign(curvature):
        root = sqrt(slope * slope - 4 * curvature * at_zero)
        return [(side * root - slope) / (2 * curvature) for side in (-1, 1)]
    return [-at_zero / slope] if sign(slope) else []


def _as_runs(point: Sequence[tuple[Exact, Exact | int]]) -> Runs[Exact]:
    """Return a point's pairs (value, count) with integers for counts, and none that is 0."""
    return [(x, int(count)) for x, count in point if not isinstance(count, Number) and count]


def _truncated(x: Exact, accuracy: int) -> mpq:
    """Return x cut to a short rational, which keeps at least `accuracy` bits of it.

    The place of the cut settles ties between simple fractions, so released splits depend on it.
    """
    if isinstance(x, Number):
        return approximate(x, accuracy)
    bits = accuracy + 31 if accuracy > 64 else 95
    unit = mpq(2) ** (x.numerator.bit_length() - x.denominator.bit_length() - bits)
    return x // unit * unit
