"""The identities behind the decomposition of a symmetric functional, for every n and level.

With j = n - k + 1, the forms

    l_1 = x_1 + … + x_n + c_n,    l_k = x_1 + … + x_j - j·x_(j+1) + c,    l_n = x_1 - x_2

are affine coordinates. Level k receives a functional on the differences x_i - x_(j+1), which is L
but for its mass R_k. Orthogonality makes every mixed moment of l_k and the differences that
remain zero, as it is for nodes on the axis of l_k or with l_k = 0. So the problem parts into
that of l_k alone and that of level k + 1, and induction on k does the rest.

The left side of each identity is computed here, from the seven moments, by its own route.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import prod
from typing import NamedTuple

from symcub.decomposition.claims import Claim, symbols
from symcub.decomposition.derivation import Derivation, shown_levels
from symcub.decomposition.levels import Levels
from symcub.exact.number import ONE, ZERO, Exact
from symcub.functionals.moments import Means
from symcub.recipes.formulas import Verbatim
from symcub.recipes.items import NamedFormulas, RecipeItem, Sentence

INTRODUCTION: tuple[RecipeItem, ...] = (
    Sentence("Here ", Verbatim("j = n - k + 1"), " and ", Verbatim("1 < i < k"), ";"),
    Sentence(
        *(Verbatim("P_k"), " is the lift of a node ", Verbatim(r"\tau")),
        *(" of level ", Verbatim("k"), ";"),
    ),
    Sentence(
        *(Verbatim(r"\xi_k"), " is its mass, and ", Verbatim("R_k")),
        *(" the mass that levels before ", Verbatim("k"), " leave; and"),
    ),
    NamedFormulas(
        [
            (Verbatim(r"\ell_1"), Verbatim(r"x_1 + \dots + x_n + c_n")),
            (Verbatim(r"\ell_k"), Verbatim(r"x_1 + \dots + x_j - j\,x_{j+1} + c")),
            (Verbatim(r"\ell_n"), Verbatim("x_1 - x_2")),
        ],
        abbreviate=False,
    ),
)
CONDITIONS = (
    (
        "L is symmetric, L(1) > 0 and D = L(x1^2 - x1*x2) > 0",
        r"L(1) > 0,\quad L(x_1^2 - x_1x_2) > 0",
    ),
    ("each level has a mass M0 > 0, and M0*M2 != M1^2", r"M_0 > 0,\quad M_0M_2 \ne M_1^2"),
    (
        "each level has rho > 0, as follows from M0*M2 > M1^2",
        r"\rho > 0 \text{, as when } M_0M_2 > M_1^2",
    ),
)


class _Form(NamedTuple):
    """constant + Σ slopes[b]·(the sum of the variables in block b)."""

    slopes: Sequence[Exact | int]
    constant: Exact = ZERO


Point = Sequence[tuple[Exact, "Exact | int"]]


def symmetric_claims(derivation: Derivation) -> Iterator[Claim]:
    levels, n = shown_levels(derivation), derivation.functional.n
    yield from _first_level(levels, n != 1)
    if n not in (1, 2):
        yield from _middle_level(levels)
    if n != 1:
        yield from _last_level(levels, n != 2)


def _mean(means: Means[Exact], sizes: Sequence[Exact | int], *forms: _Form) -> Exact:
    """L of a product of up to three forms, over L(1), for blocks of the given sizes."""

    def power_sum(*slopes: Sequence[Exact | int]) -> Exact:
        return sum((prod(column, start=ONE) for column in zip(sizes, *slopes)), ZERO)

    for i, form in enumerate(forms):
        if form.constant:
            others = forms[:i] + forms[i + 1 :]
            linear = _mean(means, sizes, _Form(form.slopes), *others)
            return linear + form.constant * _mean(means, sizes, *others)
    slopes = [form.slopes for form in forms]
    if len(forms) < 2:
        return power_sum(*slopes) * means.m1 if forms else ONE
    free, same = prod(map(power_sum, slopes), start=ONE), power_sum(*slopes)
    if len(forms) == 2:
        return same * means.m2 + (free - same) * means.m11
    a, b, c = slopes
    two = sum(
        power_sum(x, y) * power_sum(z) - same for x, y, z in ((a, b, c), (a, c, b), (b, c, a))
    )
    return same * means.m3 + two * means.m21 + (free - two - same) * means.m111


def _sum_of(point: Point, runs: int = 3) -> Exact:
    return sum((x * count for x, count in point[:runs]), ZERO)


def _on_earlier_axes(
    levels: Levels[Exact], point: Point, name: str, has_gamma: bool
) -> Iterator[Claim]:
    yield "Lifting", rf"\ell_1({name}) = 0", _sum_of(point) + levels.c_n
    if has_gamma:
        # For 1 < i < k, l_i adds n - i + 1 coordinates, and takes off as many times a γ.
        (i,), (_, j), (gamma, _) = symbols("i"), point[0], point[2]
        size = levels.n - i + 1
        value = _sum_of(point, 2) + (size - j - 1) * gamma - size * gamma + levels.c
        yield "Lifting", rf"\ell_i({name}) = 0", value


def _first_level(levels: Levels[Exact], several: bool) -> Iterator[Claim]:
    mass, tau = symbols("xi tau")
    sizes = 1, 1, 1, levels.n - 3
    form, difference = _Form((1, 1, 1, 1), levels.c_n), _Form((1, -1, 0, 0))
    tests = {
        "": [],
        **{f"\\,x_{i + 1}": [_Form([int(i == b) for b in range(4)])] for i in range(3)},
    }
    for name, test in tests.items() if several else ():
        value = _mean(levels.means, sizes, difference, form, *test)
        yield "Theorem 1", rf"L((x_1 - x_2)\,\ell_1{name}) = 0", value
    moments = levels.moments(ONE, mass, ONE)
    yield "Level 1", r"M_0 = \xi_1", moments[0] - mass
    for p in (1, 2, 3):
        value = _mean(levels.means, sizes, *[form] * p)
        yield "Level 1", rf"M_{p} = L(\ell_1^{p})", value - moments[p]
    yield "Lifting", r"\ell_1(P_1) = \tau", _sum_of(levels.lift(ONE, tau)) + levels.c_n - tau


def _middle_level(levels: Levels[Exact]) -> Iterator[Claim]:
    k, mass, rest, tau = symbols("k xi R tau")
    j = levels.n - k + 1
    sizes = 1, 1, 1, j - 3, 1
    form, difference = _Form((1, 1, 1, 1, -j), levels.c), _Form((1, -1, 0, 0, 0))
    tests: dict[str, list[_Form]] = {"": []}
    for i in range(3):
        tests[rf"\,(x_{i + 1} - x_{{j+1}})"] = [_Form([*(int(i == b) for b in range(4)), -1])]
    for name, test in tests.items():
        value = _mean(levels.means, sizes, difference, form, *test)
        yield "Step", rf"L((x_1 - x_2)\,\ell_k{name}) = 0", value
    moments = levels.moments(k, mass, rest)
    yield "Step", r"M_0 = \xi_k", moments[0] - mass
    for p in (1, 2, 3):
        value = _mean(levels.means, sizes, *[form] * p) + (rest - 1) * levels.c**p
        yield "Step", rf"M_{p} = L(\ell_k^{p}) + (R_k - L(1))\,c^{p}", value - moments[p]
    point = levels.lift(k, tau)
    yield "Lifting", r"\ell_k(P_k) = \tau", _sum_of(point, 1) - j * point[1][0] + levels.c - tau
    yield from _on_earlier_axes(levels, point, "P_k", True)


def _last_level(levels: Levels[Exact], has_gamma: bool) -> Iterator[Claim]:
    mass, rest, tau = symbols("xi R tau")
    moments = levels.moments(levels.n, mass, rest)
    yield "Level n", r"M_0 = \xi_n", moments[0] - mass
    for p in (1, 2, 3):
        value = _mean(levels.means, (1, 1), *[_Form((1, -1))] * p)
        yield "Level n", rf"M_{p} = L(\ell_n^{p})", value - moments[p]
    point = levels.lift(levels.n, tau)  # At τ = 0 this is the extra node.
    yield "Lifting", r"\ell_n(P_n) = \tau", point[0][0] - point[1][0] - tau
    yield from _on_earlier_axes(levels, point, "P_n", has_gamma)
