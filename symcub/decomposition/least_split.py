"""The least split: how much mass each level needs to keep its nodes inside.

Why it is optimal. Write R for the mass that a level receives and R' for what it passes on. Its
moments are those of B + R·δ(c) - R'·δ(0), where B depends on neither. The points τ = c and τ = 0
are averages of permutations of L(x·(x1 - x2)²)/L((x1 - x2)²), so they lie in the convex, symmetric
support. Hence a level that can pass on R' still can when it receives more: it adds an atom
inside. By induction, no split passes on more than the least split does, at any level.
"""

from __future__ import annotations

import sympy

from symcub.decomposition.axes import Axes
from symcub.decomposition.chords import (
    axis_chords,
    chord_of,
    least_mass,
    least_masses,
)
from symcub.decomposition.split import levels_of
from symcub.exact.kinds.sums import lazy_sum
from symcub.exact.number import (
    ONE,
    Exact,
    Expr,
    Number,
    is_negative,
    is_positive,
)
from symcub.exact.writing.text import expr_text, short_text
from symcub.functionals.functional import Functional, measure_of, require_dimension
from symcub.functionals.measure import Measure
from symcub.hooks import Displayed
from symcub.pickling import stable_name

_LONG = 15_000  # Characters in an exact number.


@stable_name("LeastSplit")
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
    measure.require_decomposable()
    split, rest, cut = _on_axes(measure) if measure.has_unlike_variables else _in_turn(measure)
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


def _in_turn(measure: Measure) -> tuple[list[Exact], Exact, bool]:
    """The least t's, what they leave of n, and whether the list is cut short."""
    n, support, levels = measure.n, measure.require_support(), levels_of(measure)
    split, rest = [], levels.n
    for mass in least_masses(levels, n, lambda k: chord_of(levels, support, k), ONE):
        split.append(mass * n)
        rest -= mass * n
        long = len(split) < n and isinstance(rest, Number) and len(str(rest)) > _LONG
        if long and is_negative(rest):
            return split, rest, True
    return split, rest, False


def _on_axes(measure: Measure) -> tuple[list[Exact], Exact, bool]:
    """The same for independent variables, whose levels ask nothing of each other."""
    axes, split = Axes.of(measure), []
    for k, chord in enumerate(axis_chords(measure), 1):
        if (mass := least_mass(axes.moments(k, ONE), chord, ONE)) is None:
            break
        split.append(mass * axes.n)
    return split, lazy_sum([axes.n, *(-t for t in split)]), False


def verdict(split: LeastSplit) -> str:
    return split._verdict
