"""The moments of a density as enclosed numbers, by rigorous integration."""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpq
from sympy import S, oo

from symcub import limits
from symcub.errors import InputError, MomentError
from symcub.exact.balls import RealBall
from symcub.exact.cached import cached_property
from symcub.exact.kinds.enclosed import Argument, Enclosed, System
from symcub.exact.number import ZERO, Exact, Expr, approximate
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.reading.parse_function import parse_function
from symcub.exact.writing.rounding import simplest_between
from symcub.exact.writing.to_sympy import to_sympy
from symcub.marginals.densities.positivity import survey
from symcub.marginals.densities.quadrature import moments
from symcub.marginals.densities.subinterval import Stretch
from symcub.marginals.functions.identical import are_identical
from symcub.marginals.functions.order import X, compare
from symcub.marginals.functions.piece import Piece

Part = tuple[str, "Exact | None", "Exact | None"]  # A function of x, and its interval.

_CLOSE = mpq(1, 2**50)


class Integrals(System):
    """Number k is ∫x^k·w(x) dx, where w is smooth on each of its parts."""

    kind = "integrals"
    argument_types = {"parts": [("text", "end", "end")]}
    effort = 600

    def __init__(self, parts: Sequence[Part]) -> None:
        self._parts, self.pieces, self._stretches = list(parts), list[Piece](), list[Stretch]()
        if not parts:
            raise InputError("a density has no parts")
        for text, lower, upper in parts:
            low, high = (s if x is None else to_sympy(x) for x, s in ((lower, -oo), (upper, oo)))
            if compare(low, high) != -1:
                raise InputError(f"the interval of {text} is empty; put the lower end first")
            self.pieces.append(Piece(low, high, density := parse_function(text, X)))
            self._stretches += survey(density, low, high)
        self._count = 0
        self._known: dict[int, tuple[int, RealBall]] = {}

    def arguments(self) -> dict[str, Argument]:
        return {"parts": self._parts}

    def number(self, index: int) -> Enclosed:
        """MomentError unless the moment is proved to be finite."""
        if index < 0:
            raise InputError(f"a density has no moment {index}")
        limits.DEGREE.check(index)
        for stretch in self._stretches:
            if not stretch.has_moment(index):
                cure = "ask for fewer nodes" if index > 1 else "check the density"
                raise MomentError(
                    f"moment {index} of the density is infinite, or cannot be bounded, as x goes "
                    f"to {stretch.end}; {cure}, shorten the support, or give moments"
                )
        self._count = max(self._count, index + 1)
        return super().number(index)

    def ball(self, index: int, bits: int) -> RealBall:
        known_bits, known = self._known.get(index, (0, RealBall(0)))
        if known_bits >= bits:
            return known
        self.number(index)  # One from a pickle has not been proved finite.
        bits += -bits % 128  # Requests that are close share their work.
        balls = moments(self._stretches, max(self._count, index + 1), bits)
        for k, ball in enumerate(balls):
            if self._known.get(k, (0,))[0] < bits:
                self._known[k] = bits, ball
        return balls[index]

    def moment(self, k: int) -> Exact:
        """No ball shows that a skew is zero, so the odd moments that rules need come by algebra."""
        number = from_sympy(self.number(k))
        if k % 2 == 0 or (c := self.centre) is None:
            return number
        if not c:
            return ZERO
        if k == 1:
            return c * self.moment(0)
        return 3 * c * self.moment(2) - 2 * c**3 * self.moment(0) if k == 3 else number

    @cached_property
    def centre(self) -> Exact | None:
        """The point about which the density is evidently symmetric."""
        low, high = self.pieces[0].low, self.pieces[-1].high
        if low.is_finite and high.is_finite:
            return self._if_centre((low + high) / 2)
        if low.is_finite or high.is_finite:
            return None
        if (zero := self._if_centre(S.Zero)) is not None:
            return zero
        mass, first = (from_sympy(self.number(k)) for k in (0, 1))
        mean = approximate(first / mass + 2**40, 100) - 2**40  # To so many places; it may be 0.
        return self._if_centre(to_sympy(simplest_between(mean - _CLOSE, mean + _CLOSE)))

    def _if_centre(self, c: Expr) -> Exact | None:
        for piece, image in zip(self.pieces, reversed(self.pieces)):
            if compare(piece.low - c, c - image.high) != 0:
                return None
            here, there = piece.density.subs(X, c + X), image.density.subs(X, c - X)
            if not are_identical(here, there, piece.low - c, piece.high - c):
                return None
        return from_sympy(c)
