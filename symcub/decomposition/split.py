"""Splits: reading a user's, choosing a default, and solving the levels of one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from gmpy2 import mpq

from symcub.decomposition.axes import Axes
from symcub.decomposition.levels import Levels
from symcub.errors import SplitError
from symcub.exact.number import (
    ONE,
    ZERO,
    Exact,
    Number,
    approximate,
    depth,
    is_positive,
    is_symbolic,
    is_zero,
    sign,
)
from symcub.exact.read import Reader, as_list
from symcub.exact.rounding import simplest_between, to_decimal
from symcub.exact.surd import Surd, conjugate
from symcub.exact.text import short_text
from symcub.functionals.base import Measure
from symcub.functionals.support import Runs
from symcub.gauss.two_point import two_point
from symcub.progress import track
from symcub.rules.scheme import Scheme

_ROUNDING = mpq(1, 10**9)


class Decomposed(Scheme):
    """The scheme of a split."""

    @cached_property
    def symbolic(self) -> bool:
        if not self.measure.symmetric:
            return super().symbolic
        # It is made of its measure and its split, which are far fewer numbers.
        numbers = *self.measure.means, self.measure.mass, *self.parameters["split"]
        return any(map(is_symbolic, numbers))

    def substituted(self, measure: Measure, put: Callable[[Exact], Exact]) -> Scheme:
        """It is solved again, so that the new split is checked as any other is."""
        base = measure.base
        solved = decompose(base, read_split(base, list(map(put, self.parameters["split"]))))
        return solved.mapped(measure.map) if measure.map else solved


def levels_of(measure: Measure) -> Levels[Exact]:
    return Levels.of(measure.size, measure.means)


def as_runs(point: Sequence[tuple[Exact, Exact | int]]) -> Runs[Exact]:
    """A lifted point whose counts are numbers."""
    return [(x, int(count)) for x, count in point if not isinstance(count, Number) and count]


def read_split(measure: Measure, given: object) -> list[Exact]:
    reader, items, n = Reader("the split"), as_list(given, "the split"), measure.n
    if len(items) != n:
        raise SplitError(f"the split has {len(items)} entries; give one for each of the {n} levels")
    split = [measure.read(t, reader) for t in items]
    miss = sum(split, ZERO) - n
    if not is_zero(miss) and is_positive(_ROUNDING - miss) and is_positive(_ROUNDING + miss):
        raise SplitError(
            f"the split misses {n} by {to_decimal(miss, 2)}, which is probably rounding; "
            "give exact fractions, as strings such as '93/85'"
        )
    return split


def positive_bound(n: Exact, moments: Sequence[Exact]) -> Exact:
    """What a level's t must exceed for two real nodes with positive weights: n·M1²/M2."""
    return n * moments[1] ** 2 / moments[2] if moments[1] and not is_zero(moments[2]) else ZERO


def default_split(levels: Levels[Exact], n: int) -> list[Exact]:
    """The equal split if its weights are positive, and otherwise a simple one whose weights are."""
    equal: list[Exact] = [ONE] * n
    # Past level 1 the variance has the sign of n·(j + 1)·D - c²·(j - 1). That is linear in j and
    # positive at j = 1, so level 2 speaks for all the later ones.
    if any(map(is_symbolic, levels.means)) or all(
        is_positive(m[0] * m[2] - m[1] * m[1]) or all(map(is_zero, m[1:]))
        for _, m in levels.problems(equal[:2])
    ):
        return equal
    split: list[Exact] = []
    rest = mpq(n)
    for k in range(1, n):
        left = n - k + 1
        # By Cauchy-Schwarz the bound is below the rest. Each level left takes a part of the gap.
        gap = rest - positive_bound(levels.n, levels.moments(k, ZERO, rest / n))
        step = _leading(gap, 16) / left
        bound = _leading(rest - gap, 16 + (rest // step).bit_length())
        t = rest / left
        if t < bound + step / 2:
            t = simplest_between(bound + step / 2, bound + step * 3 / 2)
        split.append(t)
        rest -= t
    return [*split, rest]


def _leading(x: Exact, accuracy: int) -> mpq:
    """x cut to a short rational. The cut settles ties, so released splits depend on its place."""
    if isinstance(x, Number):
        return approximate(x, accuracy)
    bits = accuracy + 31 if accuracy > 64 else 95
    unit = mpq(2) ** (x.numerator.bit_length() - x.denominator.bit_length() - bits)
    return x // unit * unit


def solve_level(n: Exact, k: object, moments: Sequence[Exact]) -> list[tuple[Exact, Exact]]:
    """A level's nodes τ and shares, or a SplitError that says what its t must exceed."""
    rule = None if sign(moments[0]) in (0, -1) else two_point(moments)
    if rule is not None:
        return rule
    t = moments[0] * n
    problem = "gives no real rule" if is_positive(t) else "is not positive"
    cure = f"t{k} must exceed {short_text(positive_bound(n, moments))} for positive weights"
    if k != 1 and sign(moments[2]) in (0, -1):
        cure = "the levels before it take too much, so lower their t's"
    raise SplitError(f"level {k}: t{k} = {short_text(t)} {problem}; {cure}")


def decompose(measure: Measure, split: Sequence[Exact]) -> Scheme:
    """The paper's rule: level by level, the larger τ first, and then any extra node."""
    if measure.marginals:
        return _on_axes(measure, split)
    levels = levels_of(measure)
    problems = track(list(levels.problems(split)), "solving the levels")
    points, shares = _lifted(levels, problems)
    if not is_zero(spare := 1 - sum(split, ZERO) / levels.n):
        points.append(as_runs(levels.spare_point()))
        shares.append(spare)
    return Decomposed.of(measure, points, shares, "decomposition", {"split": split})


def _on_axes(measure: Measure, split: Sequence[Exact]) -> Scheme:
    axes = Axes.of(measure)
    problems = track(list(axes.problems(split)), "solving the levels")
    nodes = [((k, tau), w) for k, moments in problems for tau, w in solve_level(axes.n, k, moments)]
    if not is_zero(spare := 1 - sum(split, ZERO) / axes.n):
        nodes.append(((1, ZERO), spare))
    values, rows = axes.lift(node for node, _ in nodes)
    shares = [share for _, share in nodes]
    return Decomposed(measure, values, rows, shares, "decomposition", {"split": split})


def middle_level(measure: Measure, split: Sequence[Exact]) -> Scheme:
    """The nodes of one level, by which the length of the whole rule can be foreseen."""
    levels, k = levels_of(measure), len(split) // 2 + 1
    moments = levels.moments(k, split[k - 1] / levels.n, 1 - sum(split[: k - 1], ZERO) / levels.n)
    return Scheme.of(measure, *_lifted(levels, [(k, moments)]))


def _lifted(
    levels: Levels[Exact], problems: Iterable[tuple[int, Sequence[Exact]]]
) -> tuple[list[Runs[Exact]], list[Exact]]:
    points, shares = [], []
    plain = max(map(depth, (levels.c_n, levels.c, levels.gamma))) == 0
    for k, moments in problems:
        (tau, share), *others = solve_level(levels.n, k, moments)
        points.append(first := as_runs(levels.lift(k, tau)))
        shares.append(share)
        for other, share in others:
            # Lifting is linear, so conjugate nodes lift to conjugate points, at no cost.
            if plain and isinstance(tau, Surd) and other == conjugate(tau, tau.root):
                points.append([(conjugate(x, tau.root), count) for x, count in first])
            else:
                points.append(as_runs(levels.lift(k, other)))
            shares.append(share)
    return points, shares


def choose_split(measure: Measure, given: object) -> list[Exact]:
    """A user's split, or the default one for None."""
    if given is None:
        n = measure.n
        return [ONE] * n if measure.marginals else default_split(levels_of(measure), n)
    return read_split(measure, given)
