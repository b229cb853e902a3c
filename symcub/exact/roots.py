"""The real roots of a polynomial, each held between two rationals and refined on demand."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import sympy
from gmpy2 import mpq

from symcub.errors import InputError
from symcub.exact.ball import Ball, Imprecise
from symcub.exact.dense import Dense
from symcub.exact.number import Exact, Number, depth, enclose, sign

_ABOVE_SQUARE_ROOTS = 1000  # A place in the tower that keeps square roots as coefficients.


class RealRoots:
    """The real roots, ascending, of a monic polynomial that has no repeated root.

    If a coefficient is irrational, all roots must be real. `guesses` only save time: every
    bracket is proved by a change of sign.
    """

    def __init__(self, polynomial: Dense, guesses: Sequence[float] = ()) -> None:
        self.polynomial, self.guesses = polynomial, guesses
        self.rational = not any(isinstance(c, Number) for c in polynomial.coefficients)
        self.guard = 64 + 2 * polynomial.degree  # Bits that cancel in Horner's rule; it may grow.
        self._balls: dict[int, Ball] = {}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RealRoots) and self.polynomial == other.polynomial

    def __hash__(self) -> int:
        return hash(self.polynomial)

    @cached_property
    def rank(self) -> tuple[Any, ...]:
        below = max(map(depth, self.polynomial.coefficients))
        return below + _ABOVE_SQUARE_ROOTS, True, str(self.polynomial)

    @cached_property
    def brackets(self) -> list[tuple[Any, Any]]:
        found = self._separate([mpq(guess) for guess in self.guesses])
        if found:
            return found
        if self.rational:
            return _isolate(self.polynomial.coefficients)
        for bits in (128 << k for k in range(8)):
            rounded = [enclose(c, bits).centre() for c in self.polynomial.coefficients]
            nearby = RealRoots(Dense(rounded))
            guesses = [nearby.ball(i, bits).centre() for i in range(len(nearby.brackets))]
            if found := self._separate(guesses):
                return found
        raise InputError("a polynomial with irrational coefficients must have distinct real roots")

    def _separate(self, guesses: list[Any]) -> list[tuple[Any, Any]]:
        """Brackets around the guesses, if the sign alternates often enough to prove them."""
        if len(guesses) != self.polynomial.degree or sorted(set(guesses)) != guesses:
            return []
        span = guesses[-1] - guesses[0] or 1
        cuts = [(a + b) / 2 for a, b in pairwise([guesses[0] - span, *guesses, guesses[-1] + span])]
        if all(self._sign_at(cut) == (-1) ** k for k, cut in enumerate(reversed(cuts))):
            return list(pairwise(cuts))
        return []

    def _sign_at(self, x: Any) -> int | None:
        places = self.guard + 64
        return self.polynomial.ball(Ball.of(x, places), places).sign() or sign(self.polynomial(x))

    def ball(self, index: int, bits: int) -> Ball:
        """A ball around one root, of radius about 2^-bits."""
        known = self._balls.get(index)
        if known is None or known.exp > -bits:
            low, high = self.brackets[index]
            start = (low + high) / 2 if known is None else known.centre()
            if known is None and self.guesses and low < self.guesses[index] < high:
                start = mpq(self.guesses[index])
            while (known := self._polish(start, index, bits)) is None:
                low, high = self._narrow(index, low, high)
                start = (low + high) / 2
                if low == high:
                    known = Ball(start * 2**bits // 1, 1, -bits, _room(start, bits))
                    break
                bits = max(bits, 64 + (1 // (high - low)).bit_length())
            self._balls[index] = known
        return known

    def _narrow(self, index: int, low: Any, high: Any) -> tuple[Any, Any]:
        """The bracket after some bisections. Above the largest root the sign is +."""
        above = (-1) ** (len(self.brackets) - 1 - index)
        for _ in range(8):
            middle = (low + high) / 2
            found = self._sign_at(middle)
            if not found:
                return middle, middle
            low, high = (low, middle) if found == above else (middle, high)
        return low, high

    def _polish(self, start: Any, index: int, bits: int) -> Ball | None:
        """Newton's method, and then a change of sign within the bracket as the proof."""
        polynomial, (low, high) = self.polynomial, self.brackets[index]
        x, room = start * 2**bits // 1, _room(max(-low, high), bits)
        for _ in range(8 + bits.bit_length()):
            point, places = Ball(x, 0, -bits, room), bits + self.guard
            value, slope = polynomial.ball(point, places), polynomial.derivative.ball(point, places)
            if (lacking := bits + 8 + value.rad.bit_length() - slope.mid.bit_length()) > 0:
                if not slope.sign() and not sign(polynomial.derivative(point.centre())):
                    return None
                self.guard += lacking + 16
                continue
            step = (value.mid << bits) // slope.mid
            x -= step
            if x.bit_length() >= room:
                return None
            if 2 * step.bit_length() < bits - 32:
                break
        ball = Ball(x, 4, -bits, room)
        left, right = ball.ends()
        ends = [polynomial.ball(Ball(x + d, 0, -bits, room), places).sign() for d in (-4, 4)]
        return ball if low <= left and right <= high and ends[0] * ends[1] < 0 else None

    def is_root_of(self, index: int, factor: Dense) -> bool:
        """Whether a root belongs to a factor. If not, it belongs to the other factor alone."""
        other, bits = divmod(self.polynomial, factor)[0], 96
        while True:
            root = self.ball(index, bits)
            try:
                if factor.ball(root, bits).sign():
                    return False
                if other.ball(root, bits).sign():
                    return True
            except Imprecise:
                pass
            bits *= 2


def _room(size: Any, places: int) -> int:
    """The bits that hold a number of this size to so many binary places."""
    return places + (abs(size) // 1).bit_length() + 2


def as_poly(coefficients: Sequence[Exact]) -> Any:
    """Rational coefficients as a sympy polynomial over the integers, with the same roots."""
    poly = sympy.Poly(coefficients[::-1], sympy.Symbol("x"), domain=sympy.QQ)
    return poly.clear_denoms(convert=True)[1]


def _isolate(coefficients: Sequence[Exact]) -> list[tuple[Any, Any]]:
    poly = as_poly(coefficients)
    if not poly.is_sqf:
        raise InputError("a polynomial has a repeated root; divide it out")
    intervals = poly.intervals(sqf=True, fast=True)
    return [(mpq(low.p, low.q), mpq(high.p, high.q)) for low, high in intervals]
