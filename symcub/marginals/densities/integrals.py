"""The moments of a density that have no closed form, as enclosed numbers.

A density is a weight function w(x), and its moment k is the integral of x^k·w(x). Rules are derived
from the moments in exact arithmetic, so that arithmetic needs numbers that stand for them.

An *enclosed* number is known only through balls (FLINT's intervals) that are proved to hold it. In
exact arithmetic it stays a symbol, as π does, and a ball is computed whenever digits or a sign are
wanted. A `System` defines a family of such numbers. The one here defines number k as the integral
of x^k·w(x), and gets its balls from `quadrature`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq
from sympy import S, oo

from symcub import limits
from symcub.errors import InputError
from symcub.exact.balls import RealBall
from symcub.exact.cached import cached_property
from symcub.exact.kinds.enclosed import Argument, Enclosed, System
from symcub.exact.number import ZERO, Exact, Expr, approximate
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.reading.parse_function import parse_function
from symcub.exact.writing.rounding import simplest_between
from symcub.exact.writing.to_sympy import to_sympy
from symcub.marginals.densities.identical import are_identical
from symcub.marginals.densities.positivity import proved_subintervals
from symcub.marginals.densities.quadrature import moment_balls
from symcub.marginals.densities.subinterval import Subinterval
from symcub.marginals.functions.order import X, compare
from symcub.marginals.functions.piece import Piece
from symcub.marginals.moment_errors import unavailable_moment

DensityPart: TypeAlias = tuple[str, "Exact | None", "Exact | None"]
"""A function of x as text, and its lower and upper end, as files hold them. None is infinite."""

_BITS_STEP = 128  # Precisions are rounded up to a multiple, so that close requests share work.
_CENTRE_TOLERANCE = mpq(1, 2**50)  # The simplest fraction so near the mean is tried as the centre.


class _ComputedBall(NamedTuple):
    bits: int
    ball: RealBall


class Integrals(System):
    """The numbers ∫x^k·w(x) dx, for k = 0, 1, 2, …, where w is smooth on each of its parts.

    MomentError unless w is proved to be real and not negative.
    """

    kind = "integrals"
    argument_types = {"parts": [("text", "end", "end")]}
    effort = 600  # The most bits of precision that are spent on telling a moment from zero.

    def __init__(self, parts: Sequence[DensityPart]) -> None:
        if not parts:
            raise InputError("a density has no parts")
        self._parts = list(parts)
        self.pieces: list[Piece] = []
        self._subintervals: list[Subinterval] = []
        for text, lower, upper in parts:
            low = -oo if lower is None else to_sympy(lower)
            high = oo if upper is None else to_sympy(upper)
            if compare(low, high) != -1:
                raise InputError(f"the interval of {text} is empty; put the lower end first")
            density = parse_function(text, X)
            self.pieces.append(Piece(low, high, density))
            self._subintervals += proved_subintervals(density, low, high)
        self._moment_count = 0  # So many moments are in use. One quadrature computes them all.
        self._computed: dict[int, _ComputedBall] = {}

    def arguments(self) -> dict[str, Argument]:
        return {"parts": self._parts}

    def number(self, index: int) -> Enclosed:
        """Return the integral of x^index·w(x). MomentError unless it is proved to be finite."""
        if index < 0:
            raise InputError(f"a density has no moment {index}")
        limits.DEGREE.check(index)
        for subinterval in self._subintervals:
            if not subinterval.has_moment(index):
                cure = "ask for fewer nodes" if index > 1 else "check the density"
                raise unavailable_moment(
                    f"moment {index} of the density is infinite, or cannot be bounded, as x goes "
                    f"to {subinterval.end}",
                    f"{cure}, shorten the support, or give moments",
                )
        self._moment_count = max(self._moment_count, index + 1)
        return super().number(index)

    def ball(self, index: int, bits: int) -> RealBall:
        if self._is_computed(index, bits):
            return self._computed[index].ball
        self.number(index)  # A number from a pickle has not been proved finite.
        bits += -bits % _BITS_STEP  # This rounds up to a multiple of the step.
        balls = moment_balls(self._subintervals, max(self._moment_count, index + 1), bits)
        for k, ball in enumerate(balls):
            if not self._is_computed(k, bits):
                self._computed[k] = _ComputedBall(bits, ball)
        return balls[index]

    def _is_computed(self, index: int, bits: int) -> bool:
        return index in self._computed and self._computed[index].bits >= bits

    def moment(self, k: int) -> Exact:
        """Return moment k, written so that exact arithmetic can see a symmetry of the density.

        No ball can show that the skewness is exactly 0. So for a symmetric density, moments 1 and
        3 are expressed by the even ones; and if the centre is 0, every odd moment is 0. The
        formulas say that (x - centre)·w(x) and (x - centre)³·w(x) have the integral 0.
        """
        number = from_sympy(self.number(k))
        if k % 2 == 0 or self.centre is None:
            return number
        centre = self.centre
        if not centre:  # The centre is 0.
            return ZERO
        if k == 1:
            return centre * self.moment(0)
        if k == 3:
            return 3 * centre * self.moment(2) - 2 * centre**3 * self.moment(0)
        return number

    @cached_property
    def centre(self) -> Exact | None:
        """The point about which the density is proved to be symmetric, or None if none is found."""
        low, high = self.pieces[0].low, self.pieces[-1].high
        if low.is_finite and high.is_finite:
            candidate = (low + high) / 2
        elif low.is_finite or high.is_finite:
            return None
        elif self._is_symmetric_about(S.Zero):
            return ZERO
        else:
            candidate = self._fraction_near_mean()
        return from_sympy(candidate) if self._is_symmetric_about(candidate) else None

    def _fraction_near_mean(self) -> Expr:
        """Return a guess at the centre: the simplest fraction very near the mean of x."""
        mass, first = (from_sympy(self.number(k)) for k in (0, 1))
        # The mean may be 0, which has no significant bits. So 100 significant bits of
        # mean + 2^40 are asked for, which gives about 60 bits after the point.
        offset = 2**40
        mean = approximate(first / mass + offset, 100) - offset
        return to_sympy(simplest_between(mean - _CENTRE_TOLERANCE, mean + _CENTRE_TOLERANCE))

    def _is_symmetric_about(self, c: Expr) -> bool:
        """Return whether algebra proves that w(c + x) = w(c - x)."""
        for piece, image in zip(self.pieces, reversed(self.pieces)):
            if compare(piece.low - c, c - image.high) != 0:
                return False
            here, there = piece.density.subs(X, c + X), image.density.subs(X, c - X)
            if not are_identical(here, there, piece.low - c, piece.high - c):
                return False
        return True
