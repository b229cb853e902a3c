"""Sums of cosines of rational multiples of π: the coordinates of nodes spaced evenly on a circle.

A product of two such sums is again one, by 2·cos(a)·cos(b) = cos(a + b) + cos(a - b), so arithmetic
keeps them short and readable. But one number has many such forms: cos(π/5) - cos(2π/5) is 1/2. To
divide, or to test for zero, we rewrite the sum as a polynomial in the single number 2·cos(π/N).

An angle is always given as its multiple of π, called t or `turn`: the value 1 is half a circle. A
*ball* is FLINT's interval.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from math import cos, gcd, lcm, pi
from typing import NamedTuple

from flint import fmpq_poly, fmpz_poly
from gmpy2 import mpq

from symcub.exact.balls import RealBall, to_flint
from symcub.exact.cached import cached_property
from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.number import (
    HALF,
    ONE,
    ZERO,
    Exact,
    Number,
    Operand,
    Rank,
    ball_around,
    exact,
    is_symbolic,
    is_zero,
)
from symcub.exact.polynomials.roots import RealRoots
from symcub.exact.polynomials.univariate import DensePolynomial
from symcub.pickling import stable_name

# Of two operands, the one of higher `rank` treats the other as a coefficient (see `Number`). This
# rank is above those of all roots of polynomials, so a root may be the coefficient of a cosine.
_ABOVE_ROOTS = 10**6


@stable_name("Cosines")
class Cosines(Number):
    """The number Σ terms[t]·cos(π·t), with 0 ≤ t < 1/2. Make one with `cosines` or `cosine`."""

    def __init__(self, terms: dict[mpq, Exact]) -> None:
        self.terms = terms

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Cosines) and self.terms == other.terms

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __reduce__(self) -> tuple[type[Cosines], tuple[dict[mpq, Exact]]]:
        return Cosines, (self.terms,)

    def __str__(self) -> str:
        """Return an internal text, for sorting and for keys. In it, cos(t) stands for cos(π·t)."""
        return "+".join(f"{self.terms[t]}*cos({t})" for t in sorted(self.terms))

    @property
    def rank(self) -> Rank:
        return _ABOVE_ROOTS, False, "", 0  # The last three break ties, and all cosines rank alike.

    @property
    def symbolic(self) -> bool:
        return any(map(is_symbolic, self.terms.values()))

    def plus(self, other: Operand) -> Exact:
        return cosines([*self.terms.items(), *terms_of(exact(other)).items()])

    def times(self, other: Operand) -> Exact:
        if not isinstance(other, Cosines):
            return cosines((t, c * other) for t, c in self.terms.items())
        terms = []
        for s, a in self.terms.items():
            for t, b in other.terms.items():
                half = a * b / 2
                terms += [(s + t, half), (s - t, half)]
        return cosines(terms)

    def inverse(self) -> Exact:
        return 1 / self.in_one_root

    def ball(self, bits: int) -> RealBall:
        terms = (
            ball_around(c, bits) * RealBall.cos_pi_fmpq(to_flint(t)) for t, c in self.terms.items()
        )
        return sum(terms, RealBall(0))

    def vanishes(self) -> bool:
        return is_zero(self.in_one_root)

    def sign(self) -> int | None:
        # The base class finds a zero by itself, except that it gives up at once on symbols.
        return 0 if self.symbolic and self.vanishes() else super().sign()

    @cached_property
    def in_one_root(self) -> Exact:
        """This number as a polynomial in 2·cos(π/N), for the common denominator N of the angles."""
        denominator = lcm(*(int(t.denominator) for t in self.terms))
        root, doubled_cosines = _cosine_field(denominator)
        terms = (doubled_cosines[int(t * denominator)].scaled(c / 2) for t, c in self.terms.items())
        total = sum(terms, DensePolynomial([]))
        return total(ZERO) if total.degree < 1 else Algebraic(root.roots, root.index, total)


def cosines(terms: Iterable[tuple[mpq, Exact]]) -> Exact:
    """Return Σ c·cos(π·t) over pairs (t, c), in which t may be any rational."""
    coefficients: dict[mpq, Exact] = {}
    for t, c in terms:
        t = abs((t + 1) % 2 - 1)  # The cosine is even and periodic, so now 0 ≤ t ≤ 1.
        if t == HALF:  # cos(π/2) = 0
            continue
        if t > HALF:  # cos(π - x) = -cos(x)
            t, c = 1 - t, -c
        if 3 * t == 1:  # cos(π/3) = cos(0)/2
            t, c = ZERO, c / 2
        c = coefficients.pop(t, ZERO) + c
        if c:
            coefficients[t] = c
    if coefficients.keys() <= {ZERO}:  # At most a constant is left.
        return coefficients.get(ZERO, ZERO)
    return Cosines(coefficients)


def cosine(turn: mpq) -> Exact:
    """Return cos(π·turn)."""
    return cosines([(turn, ONE)])


def terms_of(x: Exact) -> dict[mpq, Exact]:
    """Return the coefficient of each cos(π·t) in x. Any other kind of number is x·cos(0)."""
    return x.terms if isinstance(x, Cosines) else {ZERO: x}


def cancel_cosines(x: Exact) -> Exact:
    """Return x without cosines if they all cancel, and otherwise x as it is."""
    if not isinstance(x, Cosines) or len(x.terms) == 1:
        return x
    return x if isinstance(x.in_one_root, Algebraic) else x.in_one_root


class _CosineField(NamedTuple):
    root: Algebraic
    """2·cos(π/N), as the largest root of its minimal polynomial."""
    doubled_cosines: list[DensePolynomial]
    """2·cos(kπ/N) as a polynomial in that root, for k from 0 to N/2."""


@lru_cache(maxsize=16)
def _cosine_field(n: int) -> _CosineField:
    """Return x = 2·cos(π/n), and each d_k = 2·cos(kπ/n) by d_(k+1) = x·d_k - d_(k-1)."""
    minimal, x = fmpq_poly(fmpz_poly.cos_minpoly(2 * n)), fmpq_poly([0, 1])
    doubled = [fmpq_poly([2]), x % minimal]
    while len(doubled) <= n // 2:
        doubled.append((x * doubled[-1] - doubled[-2]) % minimal)
    # These are all the roots of the minimal polynomial, in floats.
    guesses = sorted(2 * cos(k * pi / n) for k in range(n) if gcd(k, 2 * n) == 1)
    roots = RealRoots(DensePolynomial.of(minimal), guesses)
    return _CosineField(Algebraic(roots, len(guesses) - 1), list(map(DensePolynomial.of, doubled)))
