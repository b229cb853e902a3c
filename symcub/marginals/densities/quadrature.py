"""Rigorous integration of many moments at once, by Petras's adaptive Gauss-Legendre method.

Moment k of a density w(x) is the integral of x^k·w(x). `integrals.py` asks for those that have no
closed form. The density comes as `Subinterval`s, each of which gives x and w(x)·|dx/dt| as
functions of a variable of integration t. The results are *balls*: FLINT's intervals, which are
proved to hold the true integrals. `RealBall(m, r)` is m ± r, and `acb` is a complex ball.

Let f be analytic, with |f| ≤ M, on the ellipse with foci ±1 whose half-axes add up to ρ. Then n
Gauss-Legendre nodes on [-1, 1] err by at most (64/15)·M·ρ^(2 - 2n)/(ρ² - 1). M is found by
evaluating f on a box around the ellipse. The range of integration is bisected into *panels*, until
each needs few nodes or is too small to matter. A singular or infinite end is approached until
`Subinterval.tail` bounds the rest. Floats choose the panels and their numbers of nodes, and so
affect only the width of the results.

FLINT's `acb.integral` does this for one integrand at a time, and cannot be interrupted. The
package has a second quadrature, in `variables/quadrature.py`. That one proves nothing, and checks
closed forms for the integrands that this one cannot bound.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import acb, arb_mat

from symcub.errors import MomentError
from symcub.exact.balls import Precision, RealBall
from symcub.marginals.densities.subinterval import MomentBound, Subinterval
from symcub.marginals.functions.in_balls import AnalyticFunction
from symcub.marginals.moment_errors import unavailable_moment
from symcub.progress import track

_GUARD_BITS = 32
_MOST_PANELS = 5_000
_MORE_PANELS_PER_BIT = 8
_GREATEST_DEPTH = 2**26  # An end is approached to no less than exp(-depth).
_ELLIPSE_SIZES = [2**k for k in (1, 2, 3, 4, 6, 9, 13)]  # The values of ρ that are tried.
_LOG_OF_ZERO = -1e300  # This stands for -inf, which would give nan in sums and products.


class _Panel(NamedTuple):
    """A range of the variable of integration, of which `x` and `weight` are functions.

    A `high` of None stands for infinity: the panel is then all that is left near a singular end.
    """

    subinterval: Subinterval
    x: AnalyticFunction
    weight: AnalyticFunction
    low: RealBall
    high: RealBall | None


class _Ellipse(NamedTuple):
    """An ellipse around a panel, with a bound on the integrands within it."""

    rho: int
    bound: MomentBound


class _AcceptedPanel(NamedTuple):
    """A panel that will get a Gauss rule, with the ellipses on which the integrands are bounded."""

    panel: _Panel
    centre: RealBall
    half_width: RealBall
    ellipses: list[_Ellipse]


def moment_balls(subintervals: Sequence[Subinterval], count: int, bits: int) -> list[RealBall]:
    """Return balls around the first `count` moments, of radii near 2^-bits·∫|x|^k·w(x) dx."""
    with Precision(bits + _GUARD_BITS):
        return _AdaptiveGauss(count, bits).integrate(subintervals)


class _AdaptiveGauss:
    """One integration. All panels are chosen first, and then their Gauss rules are summed."""

    def __init__(self, count: int, bits: int) -> None:
        self._count, self._bits, self._orders = count, bits, np.arange(count)
        # A guess at the logarithm of each moment, from the values seen so far.
        self._log_moments = np.full(count, _LOG_OF_ZERO)
        self._errors: list[MomentBound] = []
        self._accepted: list[_AcceptedPanel] = []

    def integrate(self, subintervals: Sequence[Subinterval]) -> list[RealBall]:
        """Return a ball around each moment. MomentError if too many panels are needed."""
        pending = deque[_Panel]()
        for subinterval in subintervals:
            x, weight = subinterval.integrand()
            pending.append(_Panel(subinterval, x, weight, RealBall(0), RealBall(1)))
            if not subinterval.is_regular:  # Then t runs on to ∞, where the singular end lies.
                pending.append(_Panel(subinterval, x, weight, RealBall(1), None))
        for _ in range(_MOST_PANELS + _MORE_PANELS_PER_BIT * self._bits):
            if not pending:
                return self._sum()
            panel = pending.popleft()
            if panel.high is None:
                pending += self._bound_or_split_tail(panel)
            else:
                pending += self._accept_or_split(panel, panel.high)
        raise _too_slow(panel.subinterval)

    def _bound_or_split_tail(self, panel: _Panel) -> list[_Panel]:
        """Count an infinite panel as error if it is negligible. Otherwise return its two parts."""
        depth = int(float(panel.low))
        bound = panel.subinterval.tail(depth, self._count - 1)
        if bound is not None and self._excess_bits(bound) <= 0:
            self._errors.append(bound)
            return []
        if depth >= _GREATEST_DEPTH:
            raise _too_slow(panel.subinterval)
        return [panel._replace(high=2 * panel.low), panel._replace(low=2 * panel.low)]

    def _accept_or_split(self, panel: _Panel, high: RealBall) -> list[_Panel]:
        """Accept a finite panel, or count it as error if it is negligible, or return its halves."""
        centre, half_width = ((high + panel.low) / 2).mid(), ((high - panel.low) / 2).mid()

        def bound_on_box(width: RealBall | int, height: RealBall | int) -> MomentBound | None:
            """Bound the integrands on [-width, width] × [-height, height], the panel being ±1."""
            box = acb(RealBall(centre, width * half_width), RealBall(0, height * half_width))
            size, largest_x = panel.weight(box).abs_upper() * half_width, panel.x(box).abs_upper()
            if size.is_finite() and largest_x.is_finite():
                return MomentBound(size, largest_x)
            return None

        at_centre = bound_on_box(0, 0)
        if at_centre is not None and panel.weight(acb(centre)).rel_accuracy_bits() > 0:
            self._log_moments = np.maximum(self._log_moments, self._logarithms(at_centre))
        on_panel = bound_on_box(1, 0)
        ellipses: list[_Ellipse] = []
        if on_panel is not None:
            if self._excess_bits(on_panel) < 0:
                self._errors.append(MomentBound(2 * on_panel.size, on_panel.largest_x))
                return []
            for rho in _ELLIPSE_SIZES:
                # The ellipse has the half-axes (ρ + 1/ρ)/2 and (ρ - 1/ρ)/2.
                bound = bound_on_box((rho + 1 / RealBall(rho)) / 2, (rho - 1 / RealBall(rho)) / 2)
                if bound is None:
                    break
                ellipses.append(_Ellipse(rho, bound))
        if ellipses and min(map(self._nodes_needed, ellipses)) <= self._bits // 2:
            self._accepted.append(_AcceptedPanel(panel, centre, half_width, ellipses))
            return []
        # RealBall((1, e)) is 2^e. A narrower panel is below the precision that was asked for.
        least_half_width = (abs(centre) + 1) * RealBall((1, -self._bits))
        if not half_width > least_half_width:
            raise _too_slow(panel.subinterval)
        return [panel._replace(high=centre), panel._replace(low=centre)]

    def _logarithms(self, bound: MomentBound) -> np.ndarray:
        """Return log(size·largest_x^k), the logarithm of the bound, for each moment k."""
        log_size, log_x = (max(_LOG_OF_ZERO, float(part.abs_upper().log())) for part in bound)
        return log_size + self._orders * max(log_x, _LOG_OF_ZERO / self._count)

    def _excess_bits(self, error: MomentBound) -> float:
        """Return by how many bits an error exceeds the tolerance, in the worst moment."""
        log_relative_error = float(np.max(self._logarithms(error) - self._log_moments))
        return log_relative_error / math.log(2) + self._bits

    def _nodes_needed(self, ellipse: _Ellipse) -> float:
        """Return about how many nodes meet the tolerance. Each gains a factor of ρ²."""
        return 2 + max(0, self._excess_bits(ellipse.bound)) / (2 * math.log2(ellipse.rho))

    def _sum(self) -> list[RealBall]:
        """Return the sums of the Gauss rules on the accepted panels, widened by all the errors."""
        totals = [RealBall(0)] * self._count
        for accepted in track(self._accepted, "integrating"):
            totals = [total + part for total, part in zip(totals, self._gauss_sums(accepted))]
        for size, largest_x in self._errors:
            errors = _geometric_sequence(size, largest_x, self._count)
            totals = [total + RealBall(0, error) for total, error in zip(totals, errors)]
        return totals

    def _gauss_sums(self, accepted: _AcceptedPanel) -> list[RealBall]:
        """Return a Gauss rule's value of each moment on one panel, and record the rule's error."""
        panel, centre, half_width, ellipses = accepted
        best = min(ellipses, key=self._nodes_needed)
        # Rounding up to a power of ∛2 lets many panels share a rule.
        n = math.ceil(2 ** (math.ceil(3 * math.log2(self._nodes_needed(best))) / 3))
        error = best.bound.size * 64 / 15 * RealBall(best.rho) ** (2 - 2 * n) / (best.rho**2 - 1)
        self._errors.append(MomentBound(error, best.bound.largest_x))
        nodes, weights = [], []
        for node, weight in _gauss_legendre(n, self._bits):
            t = acb(centre + half_width * node)
            nodes.append(panel.x(t).real)
            weights.append(panel.weight(t).real * (half_width * weight))
        return _power_sums(nodes, weights, self._count)


def _too_slow(subinterval: Subinterval) -> MomentError:
    return unavailable_moment(
        f"the integrals of the density converge too slowly between x = {subinterval.start} and "
        f"{subinterval.end}",
        cure="give its moments",
    )


@lru_cache(maxsize=64)
def _gauss_legendre(n: int, bits: int) -> list[tuple[RealBall, RealBall]]:
    """Return the pairs of node and weight of the rule with n nodes on [-1, 1]."""
    with Precision(bits + _GUARD_BITS):
        right = [RealBall.legendre_p_root(n, k, weight=True) for k in range((n + 1) // 2)]
        return right + [(-node, weight) for node, weight in right[: n // 2]]


def _geometric_sequence(first: RealBall, ratio: RealBall, count: int) -> list[RealBall]:
    terms = [first]
    for _ in range(count - 1):
        terms.append(terms[-1] * ratio)
    return terms


def _power_sums(nodes: list[RealBall], weights: list[RealBall], count: int) -> list[RealBall]:
    """Return Σ w·x^k for each k below `count`.

    With k = i·step + j, these are the entries of the product of the matrices of w·x^(i·step) and of
    x^j. So only about 2·√count powers of each node are computed in Python.
    """
    step = math.isqrt(count) + 1
    low_powers = [_geometric_sequence(RealBall(1), x, step) for x in nodes]
    high_powers = [
        _geometric_sequence(w, powers[-1] * x, step)
        for x, w, powers in zip(nodes, weights, low_powers)
    ]
    return (arb_mat(high_powers).transpose() * arb_mat(low_powers)).entries()[:count]
