"""The least split: how much mass each level needs to keep its nodes inside.

Why it is optimal. Write R for the mass that a level receives and R' for what it passes on. Its
moments are those of B + R·δ(c) - R'·δ(0), where B depends on neither. The points τ = c and τ = 0
are averages of permutations of L(x·(x1 - x2)²)/L((x1 - x2)²), so they lie in the convex, symmetric
support. Hence a level that can pass on R' still can when it receives more: it adds an atom
inside. By induction, no split passes on more than the least split does, at any level.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import TypeVar

import sympy
from gmpy2 import mpq

from symcub.decomposition.levels import Levels
from symcub.decomposition.split import as_runs, default_split, levels_of
from symcub.errors import InputError
from symcub.exact.number import (
    ONE,
    ZERO,
    Exact,
    Expr,
    Number,
    exact,
    is_negative,
    is_positive,
    is_symbolic,
    sign,
)
from symcub.exact.rounding import to_float
from symcub.exact.sums import lazy_sum
from symcub.exact.surd import sqrt
from symcub.exact.text import expr_text, short_text
from symcub.functionals.base import Functional, Measure, measure_of, require_dimension
from symcub.functionals.moments import Means
from symcub.functionals.support import Support
from symcub.hooks import Displayed

Real = TypeVar("Real", Exact, float)
Chord = tuple[Real | None, Real | None]  # The ends a < 0 < b of a level's τ; None if open.

_LONG = 15_000  # Characters in an exact number.
_DENOMINATORS = [unit * 10**power for power in range(12) for unit in (1, 2, 4, 5)]


class LeastSplit(tuple[Expr, ...], Displayed):
    """Each level's least t. It is ∞ from the first level that no mass can keep inside.

    Irrational t's grow exponentially long. Once they have used up all the mass, which settles the
    question, the list ends before they become too long, and `excess` counts those listed.
    """

    excess: Expr
    """Σt - n. If it is positive, no split gives 2n nodes in the region with positive weights."""
    feasible: bool
    """Whether some split gives 2n nodes strictly inside with positive weights: `excess` < 0."""
    _verdict: str

    def __repr__(self) -> str:
        return f"<LeastSplit: {self._verdict}>"

    def __str__(self) -> str:
        return f"({', '.join(map(expr_text, self))}): {self._verdict}"


def least_split(functional: Functional) -> LeastSplit:
    """The split that gives each level in turn the least mass that keeps its nodes in the region.

    No other split needs less in all, so `excess` > 0 proves that the paper's 2n nodes cannot all
    be inside with positive weights. Where the support is unbounded, a t may be an infimum.

    >>> from symcub import Simplex
    >>> tuple(least_split(Simplex(4))), least_split(Simplex(4)).excess
    ((104/75, 3577/2775, 9947/8880, 49/60), 49/80)
    """
    n, measure = require_dimension(functional), measure_of(functional)
    support, levels = require_support(measure), levels_of(measure)
    split, rest, cut = [], levels.n, False
    for mass in _least_masses(levels, n, lambda k: _chord(levels, support, k), ONE):
        split.append(mass * n)
        rest -= mass * n
        cut = (
            len(split) < n
            and isinstance(rest, Number)
            and len(str(rest)) > _LONG
            and is_negative(rest)
        )
        if cut:
            break
    blocked = 0 if cut else n - len(split)
    result = LeastSplit([*map(measure.show, split), *[sympy.oo] * blocked])
    result.excess = sympy.oo if blocked else measure.show(-rest)
    result.feasible = not blocked and is_positive(rest)
    if blocked:
        result._verdict = f"no mass can keep level {len(split) + 1} inside, so no split fits"
    elif result.feasible:
        result._verdict = (
            f"it leaves {short_text(rest)} of {n} to spare, so {2 * n} nodes fit inside"
        )
    else:
        who = f"its first {len(split)} levels exceed" if cut else "it exceeds"
        result._verdict = f"{who} {n} by {short_text(-rest)}, so no split fits"
    return result


def verdict(split: LeastSplit) -> str:
    return split._verdict


def require_support(measure: Measure) -> Support:
    if any(map(is_symbolic, measure.means)):
        raise InputError(f"{measure} holds symbols; give numbers to place nodes inside it")
    if measure.support is None:
        raise InputError(
            f"the support of {measure} is unknown, so inside has no meaning; "
            "give one, as in Iid(n, moments, support=(0, None))"
        )
    return measure.support


def _chord(levels: Levels[Exact], support: Support, k: int) -> Chord[Exact]:
    """Where a level's line meets the support. Along it, each slack is a parabola or a line."""
    points = (as_runs(levels.lift(k, tau)) for tau in (-ONE, ZERO, ONE))
    ends: dict[int, Exact] = {}
    for before, here, after in zip(*map(support.in_terms_of(exact).slacks, points)):
        slope, bend = (after - before) / 2, (after + before) / 2 - here
        if sign(bend):
            root = sqrt(slope * slope - 4 * bend * here)
            zeros = [(side * root - slope) / (2 * bend) for side in (-1, 1)]
        else:
            zeros = [-here / slope] if sign(slope) else []
        for zero in zeros:
            side = sign(zero) or 0
            if side not in ends or is_positive(side * lazy_sum([ends[side], -zero])):
                ends[side] = zero
    return ends.get(-1), ends.get(1)


def _least_mass(moments: Sequence[Real], chord: Chord[Real], scale: Real) -> Real | None:
    """The least M0 that keeps both nodes within scale·chord, or None if none does.

    At an end e, the matrix of (τ - e)·{1, τ, τ²} must be semidefinite.
    """
    _, m1, m2, m3 = moments
    if not is_positive(m2):
        return None
    least = m1 * m1 / m2 / scale
    for side, end in zip((1, -1), chord):
        if end is not None:
            end = end * scale
            if not is_positive(side * (m3 - end * m2)):
                return None
            mass = (m1 - (m2 - end * m1) ** 2 / (m3 - end * m2)) / end
            least = mass if is_positive(mass - least) else least
    return least


def _least_masses(
    levels: Levels[Real], n: int, chord: Callable[[int], Chord[Real]], scale: Real
) -> Iterator[Real]:
    rest = levels.n / levels.n
    for k in range(1, n + 1):
        mass = _least_mass(levels.moments(k, rest, rest), chord(k), scale)
        if mass is None:
            return
        yield mass
        rest = rest - mass


def in_floats(measure: Measure) -> Levels[float]:
    """The levels for a search, about the mean. Their moments and chords are the same."""
    return Levels.of(float(measure.n), Means(*map(to_float, measure.means.centred())))


def inside_split(measure: Measure) -> list[Exact] | None:
    """A split of short fractions that keeps the nodes well inside, if the search finds one.

    It finds the least scale of the chords at which the least split still fits, and then rounds
    that split as far as half of its margin allows.
    """
    n, support = measure.n, require_support(measure)
    levels, rough = levels_of(measure), in_floats(measure)

    @cache
    def chord(k: int) -> Chord[float]:
        low, high = (None if end is None else to_float(end) for end in _chord(levels, support, k))
        return low, high

    def fitting(scale: float) -> list[float] | None:
        split, used = [], 0.0
        for mass in _least_masses(rough, n, chord, scale):
            split.append(mass * n)
            if (used := used + mass) >= 1:
                return None
        return split if len(split) == n else None

    def keeps(split: Sequence[Exact], scale: float) -> bool:
        for k, moments in rough.problems(list(map(to_float, split))):
            least = _least_mass(moments, chord(k), scale)
            if moments[0] <= (math.inf if least is None else least):
                return False
        return True

    best, low, high = fitting(1.0), 0.0, 1.0
    if best is None:
        return None
    for _ in range(40):
        middle = (low + high) / 2
        found = fitting(middle)
        best, low, high = (found, low, middle) if found else (best, middle, high)
    rounded = ([mpq(round(t * q), q) for t in best[:-1]] for q in _DENOMINATORS)
    splits = [default_split(levels, n)]
    splits += ([*head, n - sum(head, ZERO)] for head in rounded)
    for split in splits:
        if keeps(split, (1 + high) / 2):
            return split
    return None
