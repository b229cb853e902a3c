"""Estimate how many digits of a Gauss rule are determined by moments that were rounded.

The *moments* of an integral L are L(1), L(x), L(x²), …, and their Gauss rule is the m nodes and
weights that reproduce the first 2m. The map from moments to nodes and weights is very
ill-conditioned, so a user who gives floats gets a warning with this estimate.

The rule is exact on the polynomials of Hermite interpolation at its nodes x_i. With Lagrange's
polynomial l_i, which is 1 at x_i and 0 at the other nodes, those are

    K_i = (x - x_i)·l_i²        H_i = l_i² - 2·l_i'(x_i)·K_i

At the nodes all their values and slopes are 0, except that H_i(x_i) = 1 and K_i'(x_i) = 1. So to
first order, a change δL in the moments changes the weight w_i by δL(H_i), and the node x_i by
δL(K_i)/w_i. We compute these in *balls*, which are FLINT's intervals.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache

from flint import arb_poly

from symcub.exact.balls import Precision, RealBall
from symcub.exact.number import Exact, enclose
from symcub.exact.reading.rounded_input import Rounding
from symcub.gauss.closed_form import exact_nodes, last_polynomial
from symcub.marginals.recurrence import Recurrence
from symcub.marginals.rounded_moments import balls_around_rounded, digits_within

_WEIGHT_BITS = 32  # The weights only scale the errors, so they need few bits.


class Sensitivity:
    """The digits that some rounded moments determine, in each of their Gauss rules.

    `rounding` bounds the error of each moment. `recurrence` is the three-term recurrence of the
    moments as they were given, and its length is the most nodes that can be asked about.
    """

    def __init__(
        self, moments: Sequence[Exact], rounding: Rounding, recurrence: Recurrence[Exact]
    ) -> None:
        self._moments, self._rounding, self._recurrence = moments, rounding, recurrence
        self._digits = cache(self._find_digits)

    def digits(self, node_count: int) -> int:
        """Return the digits that hold in every node and weight of the rule of so many nodes."""
        return self._digits(node_count)

    def most_nodes(self) -> int:
        """Return the number of nodes of the largest rule in which at least one digit holds."""
        counts = range(1, len(self._recurrence.alpha) + 1)
        if self.digits(counts[-1]) > 0:
            return counts[-1]
        # Larger rules have fewer digits. The index of the first with none is the count before it.
        return bisect_left(counts, True, key=lambda count: self.digits(count) == 0)

    def _find_digits(self, node_count: int) -> int:
        digits = self._rounding.digits
        bits = 4 * digits + 8 * node_count + 64  # Enough for the moments, and for what cancels.
        recurrence = self._recurrence.cut(node_count)
        rule = exact_nodes(recurrence)
        nodes = [enclose(x, bits) for x, _ in rule]
        shares = [enclose(share, _WEIGHT_BITS) for _, share in rule]  # Weights divided by L(1).
        p = arb_poly([enclose(c, bits) for c in last_polynomial(recurrence).coefficients])
        moments = balls_around_rounded(self._moments[: 2 * node_count], self._rounding, bits)

        def largest_change(f: arb_poly) -> RealBall:
            """Return the bound on δL(f). The radius of each moment is its rounding error."""
            terms = (abs(c) * moment.rad() for c, moment in zip(f.coeffs(), moments))
            return sum(terms, RealBall(0))

        with Precision(bits):
            for i, (x, share) in enumerate(zip(nodes, shares)):
                weight = share * moments[0].mid()
                hermite_h, hermite_k = _hermite_polynomials(p, x)
                # A node at 0 has no digits of its own, so it is measured by the gap beside it.
                gaps = (abs(x - y).mid() for j, y in enumerate(nodes) if j != i)
                node_scale = abs(x) + min(gaps, default=RealBall(0))
                weight_error = largest_change(hermite_h) / weight
                node_error = largest_change(hermite_k) / (weight * node_scale)
                digits = min(digits, digits_within(weight_error), digits_within(node_error))
        return digits


def _hermite_polynomials(p: arb_poly, node: RealBall) -> tuple[arb_poly, arb_poly]:
    """Return H_i and K_i for one node x_i, where p is the polynomial whose roots are the nodes."""
    linear_factor = arb_poly([-node, 1])
    lagrange = (p // linear_factor) * (1 / p.derivative()(node))
    square = lagrange * lagrange
    hermite_k = linear_factor * square
    return square - hermite_k * (2 * lagrange.derivative()(node)), hermite_k
