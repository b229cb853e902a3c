"""The real roots of a polynomial, each held between two rationals and refined on demand."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import sympy
from flint import fmpq_poly
from gmpy2 import mpq

from symcub.errors import InputError
from symcub.exact.balls import Precision, RealBall, ball_of, centre, known_sign
from symcub.exact.cached import cached_property
from symcub.exact.number import approximate, depth, is_zero, sign
from symcub.exact.polynomials.newton import enclose_roots
from symcub.exact.polynomials.univariate import DensePolynomial
from symcub.pickling import stable_name

Bracket = tuple[mpq, mpq]

_TOGETHER = 2000  # Bits, up to which all roots are refined as soon as one is.
_ABOVE_SQUARE_ROOTS = 1000  # A place in the tower that keeps square roots as coefficients.


@stable_name("RealRoots")
class RealRoots:
    """The real roots, ascending, of a monic polynomial that has no repeated root.

    If a coefficient is irrational, all roots must be real. `guesses` only save time: every
    bracket is proved by a change of sign.
    """

    def __init__(self, polynomial: DensePolynomial, guesses: Sequence[float] = ()) -> None:
        self.polynomial, self.guesses = polynomial, guesses
        # Bits that cancel in Horner's rule; it may grow.
        self.guard = 16 + 8 * (polynomial.folded or polynomial).degree // 3
        self._together = 0  # The most bits to which all roots were sought at once.
        self._balls: dict[int, RealBall] = {}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RealRoots) and self.polynomial == other.polynomial

    def __hash__(self) -> int:
        return hash(self.polynomial)

    def __reduce__(self) -> tuple[type[RealRoots], tuple[DensePolynomial, Sequence[float]]]:
        return RealRoots, (self.polynomial, self.guesses)

    def __setstate__(self, state: dict[str, DensePolynomial]) -> None:
        RealRoots.__init__(self, state["polynomial"])  # A pickle of release 1.0 holds caches too.

    @cached_property
    def depth(self) -> int:
        return max(map(depth, self.polynomial.coefficients)) + _ABOVE_SQUARE_ROOTS

    @cached_property
    def name(self) -> str:
        return str(self.polynomial)

    @property
    def count(self) -> int:
        """If each root of the polynomial has a ball already, they need not be isolated."""
        degree = self.polynomial.degree
        return degree if len(self._balls) == degree else len(self.brackets)

    @cached_property
    def brackets(self) -> list[Bracket]:
        found = self._separate([mpq(guess) for guess in self.guesses])
        if found:
            return found
        if self.polynomial.rational is not None:
            return _isolate(self.polynomial.rational)
        for bits in (128 << k for k in range(8)):
            rounded = [approximate(c, bits) for c in self.polynomial.coefficients]
            nearby = RealRoots(DensePolynomial(rounded))
            guesses = [centre(nearby.ball(i, bits)) for i in range(len(nearby.brackets))]
            if found := self._separate(guesses):
                return found
        raise InputError("a polynomial with irrational coefficients must have distinct real roots")

    def _separate(self, guesses: list[mpq]) -> list[Bracket]:
        """Brackets around the guesses, if the sign alternates often enough to prove them."""
        if len(guesses) != self.polynomial.degree or sorted(set(guesses)) != guesses:
            return []
        span = guesses[-1] - guesses[0] or abs(guesses[0]) or mpq(1)
        cuts = [(a + b) / 2 for a, b in pairwise([guesses[0] - span, *guesses, guesses[-1] + span])]
        if all(self._sign_at(cut) == (-1) ** k for k, cut in enumerate(reversed(cuts))):
            return list(pairwise(cuts))
        return []

    def _sign_at(self, x: mpq) -> int | None:
        bits = self.guard + 64
        with Precision(bits):
            rough = self.polynomial.ball(ball_of(x), bits)
        return known_sign(rough) or sign(self.polynomial(x))

    def ball(self, index: int, bits: int) -> RealBall:
        """A ball around one root, of relative radius below 2^-bits."""
        known = self._balls.get(index)
        if known is not None and known.rel_accuracy_bits() >= bits:
            return known
        if self._together < bits < _TOGETHER + self.guard and len(self.guesses) > 2:
            self._balls |= enumerate(self._all(bits + 8))
            self._together = bits
            return self.ball(index, bits)
        known = self._balls[index] = self._refine(index, known, bits + 4)
        return known

    def _all(self, bits: int) -> list[RealBall]:
        """Every root, from its guess; or none. Those of P(x²) come from half as many of P."""
        folded = self.polynomial.folded
        with Precision(working := bits + self.guard):
            guesses = list(map(RealBall, self.guesses))
            if folded is None:
                return enclose_roots(self.polynomial.balls(working), guesses, bits) or []
            squares = [(x * x).mid() for x in guesses[-folded.degree :]]
            found = enclose_roots(folded.balls(working), squares, bits)
            if not (found and found[0] > 0):
                return []
            upper = [square.sqrt() for square in found]
            return [-x for x in upper[::-1]] + [RealBall(0)] * (self.polynomial.degree % 2) + upper

    def _refine(self, index: int, known: RealBall | None, bits: int) -> RealBall:
        low, high = self.brackets[index]
        if low < 0 < high and is_zero(self.polynomial.coefficients[0]):
            return RealBall(0)
        start = (low + high) / 2 if known is None else centre(known)
        if known is None and self.guesses and low < mpq(self.guesses[index]) < high:
            start = mpq(self.guesses[index])
        while low != high:
            if (found := self._polish(start, index, bits)) is not None:
                return found
            low, high = self._narrow(index, low, high)
            start = (low + high) / 2
            if low != high:
                bits = max(bits, 64 + (start // (high - low)).bit_length())
        with Precision(bits):
            return ball_of(low)

    def _narrow(self, index: int, low: mpq, high: mpq) -> Bracket:
        """The bracket after some bisections. Above the largest root the sign is +."""
        above = (-1) ** (len(self.brackets) - 1 - index)
        for _ in range(8):
            middle = (low + high) / 2
            found = self._sign_at(middle)
            if not found:
                return middle, middle
            low, high = (low, middle) if found == above else (middle, high)
        return low, high

    def _polish(self, start: mpq, index: int, bits: int) -> RealBall | None:
        """Newton's method, and then a change of sign within the bracket as the proof."""
        polynomial, (low, high) = self.polynomial, self.brackets[index]
        with Precision(bits + self.guard):
            x = ball_of(start).mid()
        for _ in range(8 + bits.bit_length()):
            with Precision(working := bits + self.guard):
                step = polynomial.ball(x, working) / polynomial.derivative.ball(x, working)
                better = x - step
                if not known_sign(better):
                    self.guard += 32
                    return None
                if (lacking := bits + 8 - better.rel_accuracy_bits()) > 0:
                    self.guard += lacking + 16
                    continue
                x = better.mid()
                if abs(step) < abs(x) * RealBall((1, -bits // 2 - 16)):
                    break
        with Precision(working):
            ball = RealBall(x, abs(x) * RealBall((1, -bits)))
            left, right = ball.lower(), ball.upper()
            signs = [known_sign(polynomial.ball(end, working)) for end in (left, right)]
            proved = signs[0] * signs[1] < 0 and ball_of(low) <= left and right <= ball_of(high)
            return left.union(right) if proved else None

    def is_root_of(self, index: int, factor: DensePolynomial) -> bool:
        """Whether a root belongs to a factor. If not, it belongs to the other factor alone."""
        other, bits = divmod(self.polynomial, factor)[0], 96
        while True:
            root = self.ball(index, bits)
            if known_sign(factor.ball(root, bits)):
                return False
            if known_sign(other.ball(root, bits)):
                return True
            bits *= 2


def as_poly(polynomial: fmpq_poly) -> sympy.Poly:
    """A sympy polynomial over the integers, with the same roots."""
    coefficients = [int(c) for c in reversed(polynomial.numer().coeffs())]
    return sympy.Poly(coefficients, sympy.Symbol("x"), domain=sympy.ZZ)


def _isolate(polynomial: fmpq_poly) -> list[Bracket]:
    if polynomial.gcd(polynomial.derivative()).degree() > 0:
        raise InputError("a polynomial has a repeated root; divide it out")
    intervals = as_poly(polynomial).intervals(sqf=True, fast=True)
    return [(mpq(low.p, low.q), mpq(high.p, high.q)) for low, high in intervals]
