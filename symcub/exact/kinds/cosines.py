"""Sums of cosines of rational multiples of π, which keep that form through + and *."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from math import cos, gcd, lcm, pi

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

_ABOVE_ROOTS = 10**6  # A place in the tower that keeps all roots as coefficients.


@stable_name("Cosines")
class Cosines(Number):
    """Σ terms[t]·cos(π·t), with 0 ≤ t < 1/2. One number has many such forms."""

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
        return "+".join(f"{self.terms[t]}*cos({t})" for t in sorted(self.terms))

    @property
    def rank(self) -> Rank:
        return _ABOVE_ROOTS, False, "", 0

    @property
    def symbolic(self) -> bool:
        return any(map(is_symbolic, self.terms.values()))

    def plus(self, other: Operand) -> Exact:
        return cosines([*self.terms.items(), *terms_of(exact(other)).items()])

    def times(self, other: Operand) -> Exact:
        if not isinstance(other, Cosines):
            return cosines((t, c * other) for t, c in self.terms.items())
        pairs = ((s, t, a * b / 2) for s, a in self.terms.items() for t, b in other.terms.items())
        return cosines((turn, c) for s, t, c in pairs for turn in (s + t, s - t))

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
        return 0 if self.symbolic and self.vanishes() else super().sign()

    @cached_property
    def in_one_root(self) -> Exact:
        """The same number as a polynomial in 2·cos(π/N), which has one form."""
        parts = lcm(*(int(t.denominator) for t in self.terms))
        root, multiples = _field(parts)
        total = sum(
            (multiples[int(t * parts)].scaled(c / 2) for t, c in self.terms.items()),
            DensePolynomial([]),
        )
        return total(ZERO) if total.degree < 1 else Algebraic(root.roots, root.index, total)


def cosines(terms: Iterable[tuple[mpq, Exact]]) -> Exact:
    """Σ c·cos(π·t), for any pairs (t, c)."""
    sums: dict[mpq, Exact] = {}
    for turn, c in terms:
        turn = abs((turn + 1) % 2 - 1)
        turn, c = (1 - turn, -c) if turn > HALF else (turn, c)
        turn, c = (ZERO, c / 2) if 3 * turn == 1 else (turn, c)
        if turn != HALF and (c := sums.pop(turn, ZERO) + c):
            sums[turn] = c
    return Cosines(sums) if sums.keys() - {ZERO} else sums.get(ZERO, ZERO)


def cosine(turn: mpq) -> Exact:
    return cosines([(turn, ONE)])


def terms_of(x: Exact) -> dict[mpq, Exact]:
    return x.terms if isinstance(x, Cosines) else {ZERO: x}


def simplified(x: Exact) -> Exact:
    """Without cosines, if they cancel."""
    plain = x.in_one_root if isinstance(x, Cosines) and len(x.terms) > 1 else x
    return x if isinstance(plain, Algebraic) else plain


@lru_cache(maxsize=16)
def _field(parts: int) -> tuple[Algebraic, list[DensePolynomial]]:
    """2·cos(π/N), and 2·cos(kπ/N) as polynomials in it, by Chebyshev's recurrence."""
    minimal, x = fmpq_poly(fmpz_poly.cos_minpoly(2 * parts)), fmpq_poly([0, 1])
    multiples = [fmpq_poly([2]), x % minimal]
    while len(multiples) <= parts // 2:
        multiples.append((x * multiples[-1] - multiples[-2]) % minimal)
    guesses = sorted(2 * cos(k * pi / parts) for k in range(parts) if gcd(k, 2 * parts) == 1)
    roots = RealRoots(DensePolynomial.of(minimal), guesses)
    return Algebraic(roots, len(guesses) - 1), list(map(DensePolynomial.of, multiples))
