"""The moments of a density as enclosed numbers, by rigorous integration."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import oo

from symcub import limits
from symcub.errors import InputError, MomentError
from symcub.exact.balls import Ball
from symcub.exact.enclosed import Argument, Enclosed, System
from symcub.exact.function import parse_function
from symcub.exact.number import Exact
from symcub.exact.to_sympy import to_sympy
from symcub.functionals.density.quadrature import moments
from symcub.functionals.density.stretch import Stretch
from symcub.functionals.density.survey import survey
from symcub.functionals.stats.order import X, compare

Part = tuple[str, "Exact | None", "Exact | None"]  # A function of x, and its interval.


class Integrals(System):
    """Number k is ∫x^k·w(x) dx, where w is smooth on each of its parts."""

    kind = "integrals"
    effort = 600

    def __init__(self, parts: Sequence[Part]) -> None:
        self._parts, self._stretches = list(parts), list[Stretch]()
        if not parts:
            raise InputError("a density has no parts")
        for text, lower, upper in parts:
            low, high = (s if x is None else to_sympy(x) for x, s in ((lower, -oo), (upper, oo)))
            if compare(low, high) != -1:
                raise InputError(f"the interval of {text} is empty; put the lower end first")
            self._stretches += survey(parse_function(text, X), low, high)
        self._count = 0
        self._known: dict[int, tuple[int, Ball]] = {}

    def arguments(self) -> dict[str, Argument]:
        return {"parts": self._parts}

    def number(self, index: int) -> Enclosed:
        """MomentError unless the moment is proved to be finite."""
        if index < 0:
            raise InputError(f"a density has no moment {index}")
        limits.DEGREE.check(index)
        for stretch in self._stretches:
            if not stretch.has_moment(index):
                raise MomentError(
                    f"moment {index} of the density is infinite, or cannot be bounded, as x goes "
                    f"to {stretch.end}; ask for fewer nodes, shorten the support, or give moments"
                )
        self._count = max(self._count, index + 1)
        return super().number(index)

    def ball(self, index: int, bits: int) -> Ball:
        if self._known.get(index, (0,))[0] < bits:
            self.number(index)  # One from a pickle has not been counted.
            bits += -bits % 128  # Requests that are close share their work.
            for k, ball in enumerate(moments(self._stretches, self._count, bits)):
                if self._known.get(k, (0,))[0] < bits:
                    self._known[k] = bits, ball
        return self._known[index][1]
