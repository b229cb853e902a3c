"""Splits: reading a user's, choosing a default, and solving the levels of one."""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpq

from symcub.decomposition.levels import Levels
from symcub.errors import SplitError
from symcub.exact.number import (
    ONE,
    ZERO,
    Exact,
    Number,
    approximate,
    is_positive,
    is_symbolic,
    is_zero,
    sign,
)
from symcub.exact.reading.reader import NumberReader, as_list
from symcub.exact.writing.rounding import simplest_between, to_decimal
from symcub.exact.writing.text import short_text
from symcub.functionals.geometry.points import Runs
from symcub.functionals.measure import Measure
from symcub.gauss.two_point import two_point

_ROUNDING = mpq(1, 10**9)


def levels_of(measure: Measure) -> Levels[Exact]:
    return Levels.of(measure.size, measure.means)


def as_runs(point: Sequence[tuple[Exact, Exact | int]]) -> Runs[Exact]:
    """A lifted point whose counts are numbers."""
    return [(x, int(count)) for x, count in point if not isinstance(count, Number) and count]


def read_split(measure: Measure, given: object) -> list[Exact]:
    reader, items, n = NumberReader("the split"), as_list(given, "the split"), measure.n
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


def choose_split(measure: Measure, given: object) -> list[Exact]:
    """A user's split, or the default one for None."""
    if given is None:
        n = measure.n
        return [ONE] * n if measure.has_unlike_variables else default_split(levels_of(measure), n)
    return read_split(measure, given)
