"""How much of a Gauss rule its rounded moments determine.

The rule is exact on Hermite's interpolating polynomials. So to first order, a change δL in the
moments changes weight i by δL(H_i) and node i by δL(K_i)/w_i, where for Lagrange's l_i

    K_i = (x - x_i)·l_i²        H_i = l_i² - 2·l_i'(x_i)·K_i
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache

from flint import arb_poly

from symcub.exact.balls import Precision, RealBall
from symcub.exact.number import Exact, enclose
from symcub.exact.reading.rounded_input import Rounding
from symcub.gauss.closed_form import exact_nodes, polynomial
from symcub.marginals.recurrence import Recurrence
from symcub.marginals.rounded_moments import digits_within, uncertain


class Sensitivity:
    def __init__(self, moments: Sequence[Exact], rounding: Rounding, recurrence: Recurrence[Exact]):
        self._moments, self._rounding, self._recurrence = moments, rounding, recurrence
        self.digits = cache(self._digits)

    def most_nodes(self) -> int:
        """Those of the largest rule that has one digit determined."""
        counts = range(1, len(self._recurrence.alpha) + 1)
        if self.digits(counts[-1]):
            return counts[-1]
        return bisect_left(counts, True, key=lambda count: not self.digits(count))

    def _digits(self, count: int) -> int:
        """Those that hold in every node and weight of the rule of `count` nodes."""
        recurrence, bits = self._recurrence.cut(count), 4 * self._rounding.digits + 8 * count + 64
        rule = [(enclose(x, bits), enclose(share, 32)) for x, share in exact_nodes(recurrence)]
        p = arb_poly([enclose(c, bits) for c in polynomial(recurrence).coefficients])
        moments = uncertain(self._moments[: 2 * count], self._rounding, bits)
        digits = self._rounding.digits

        def change(f: arb_poly) -> RealBall:
            terms = (abs(c) * moment.rad() for c, moment in zip(f.coeffs(), moments))
            return sum(terms, RealBall(0))

        with Precision(bits):
            for x, share in rule:
                line, weight = arb_poly([-x, 1]), share * moments[0].mid()
                lagrange = p // line * (1 / p.derivative()(x))
                k = line * (square := lagrange * lagrange)
                h = square - k * (2 * lagrange.derivative()(x))
                # A node at 0 has no digits of its own, so it is measured by the gap beside it.
                gap = min((abs(x - y).mid() for y, _ in rule if y is not x), default=RealBall(0))
                errors = change(h) / weight, change(k) / (weight * (abs(x) + gap))
                digits = min(digits, *map(digits_within, errors))
        return digits
