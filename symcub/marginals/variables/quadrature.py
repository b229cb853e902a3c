"""A floating-point quadrature over the whole line, by which closed forms of moments are checked.

It takes a function f(u) of mpmath's floats, and gives its integral with a likely error.
`estimate.py` uses it for the moments of a random variable, the means of its powers.

It proves nothing. The rigorous one in `densities/quadrature.py` cannot take its place: that one has
no bounds for Bessel and hypergeometric densities, fails on tails like exp(-exp(x)) and on scales
like 10^-100, and cannot tell an infinite moment from one that it merely fails to bound.

The caller has changed the variable so that every tail decays at least exponentially, or else the
integral diverges. The method is the double-exponential rule:

1. Sample the function at ±1, ±2, ±4, …, until each tail is negligible or is a pure exponential.
   Such a tail is continued by its formula, or shows that the integral diverges.
2. Find the place and the width of the highest peak, by bisection.
3. Substitute u = centre + width·sinh(t), and apply the trapezoidal rule in t, halving its step
   until the sum settles.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import mpmath

from symcub.marginals.functions.in_mpmath import Mpf, Unchecked

TOLERANCE = 1e-18
"""The error that is aimed at, relative to the integral of the absolute value."""

NEGLIGIBLE = 1e-24
"""The relative size of a part that may be left out."""

ERROR_MARGIN = 10
"""The factor by which a true error may exceed its estimate."""

_LOOSE_TOLERANCE = 1e-3  # This must do for an integrand that oscillates or jumps without end.
_STRAIGHT = 1e-28  # If the slope of log|f| changes by less, a tail is a pure exponential.
_MOST_DOUBLINGS = 9  # Of the distance at which a tail is first judged.
_FEWEST_HALVINGS = 3  # Of the step. Coarser sums may agree by chance.
_MOST_HALVINGS = 10


class Divergent(Exception):
    """An integral or a sum does not converge absolutely."""


class MomentEstimate(NamedTuple):
    """The approximate value of an integral or a sum.

    `size` is the same with every term made positive, and `error` is a likely bound on the error.
    """

    value: Mpf
    size: Mpf
    error: Mpf

    def plus(self, other: MomentEstimate) -> MomentEstimate:
        return MomentEstimate(
            self.value + other.value, self.size + other.size, self.error + other.error
        )

    def agrees(self, value: Mpf) -> bool:
        """Return whether a number may be the true value."""
        return bool(abs(value - self.value) <= ERROR_MARGIN * self.error + TOLERANCE * self.size)


class _ExponentialTail(NamedTuple):
    """Beyond `start`, the function is f(start)·exp(-rate·distance); or 0, if the rate is None."""

    start: Mpf
    rate: Mpf | None


class DoubleExponentialRule:
    """The integration of one function over the whole line.

    Beyond `radius` from 0 the function must have no features, except for one peak. Below, a `side`
    is 1 for the right and -1 for the left, and a *height* is an absolute value of the function.
    """

    def __init__(self, mp: mpmath.MPContext, function: Callable[[Mpf], Mpf], radius: int) -> None:
        self._mp, self._function, self._radius = mp, function, radius
        self._heights = {mp.zero: self._height(mp.zero)}  # At the places sampled in steps 1 and 2.
        self._tails = {side: self._find_tail(side) for side in (1, -1)}

    def integral(self) -> MomentEstimate:
        """Return the integral, or raise Unchecked if the sums do not settle."""
        mp = self._mp
        if not any(self._heights.values()):
            return MomentEstimate(mp.zero, mp.zero, mp.zero)
        centre, width = self._find_peak()
        first_t, last_t = (
            mp.asinh((self._cutoff(side, centre, width) - centre) / width) for side in (-1, 1)
        )
        total = size = change = mp.zero
        for halvings in range(_MOST_HALVINGS + 1):
            step = mp.ldexp(1, -halvings)
            terms = []
            for i in range(int(first_t / step) - 1, int(last_t / step) + 2):
                if halvings == 0 or i % 2 == 1:  # The even points are in the previous sum.
                    exp_t = mp.exp(i * step)
                    sinh_t, cosh_t = (exp_t - 1 / exp_t) / 2, (exp_t + 1 / exp_t) / 2
                    terms.append(self._value(centre + width * sinh_t) * cosh_t)
            previous_total, previous_change = total, change
            # Halving the step halves the weight of the old points, and adds the new ones.
            total = total / 2 + mp.fsum(terms) * step * width
            size = size / 2 + mp.fsum(terms, absolute=True) * step * width
            change = abs(total - previous_total)
            if halvings >= _FEWEST_HALVINGS and change <= TOLERANCE * size:
                return MomentEstimate(total, size, change)
        error = max(previous_change, change)
        if not error <= _LOOSE_TOLERANCE * size:  # A nan is refused too.
            raise Unchecked("the quadrature of its density does not converge")
        return MomentEstimate(total, size, error)

    def _value(self, u: Mpf) -> Mpf:
        """Return the function's value, or in a tail that of the exponential which continues it."""
        start, rate = self._tails[1 if u > 0 else -1]
        if abs(u) <= abs(start):
            return self._function(u)
        if rate is None:
            return self._mp.zero
        return self._function(start) * self._mp.exp(-rate * abs(u - start))

    def _height(self, u: Mpf) -> Mpf:
        value = self._function(u)
        if not self._mp.isfinite(value):
            raise Unchecked("the quadrature of its density meets a value that is not finite")
        return abs(value)

    def _find_tail(self, side: int) -> _ExponentialTail:
        """Carry out step 1 on one side. Divergent if the function does not decay there."""
        mp, heights = self._mp, self._heights
        slopes = []  # Of log|f|, between one sample and the next.
        for doublings in range(self._radius.bit_length() + _MOST_DOUBLINGS):
            outer = mp.ldexp(side, doublings)
            inner = outer / 2 if doublings > 0 else mp.zero
            # Only after three doublings are there enough finite samples to fall back on.
            overflows = doublings > 2 and not mp.isfinite(self._function(outer))
            if overflows:  # The tail must be judged by the last two finite samples.
                outer, inner = inner, inner / 2
            else:
                heights[outer] = self._height(outer)
                if heights[outer] and heights[inner]:
                    slopes.append(mp.log(heights[outer] / heights[inner]) / abs(outer - inner))
                if abs(outer) < self._radius:
                    continue
            if heights[outer] <= min(heights[inner], NEGLIGIBLE**2 * max(heights.values())):
                return _ExponentialTail(outer, None)
            if len(slopes) > 1:
                change_of_slope = slopes[-1] - slopes[-2]
                if change_of_slope > -_STRAIGHT and slopes[-1] > -_STRAIGHT:
                    raise Divergent  # It is not falling, nor bending downwards.
                if abs(change_of_slope) < _STRAIGHT:
                    return _ExponentialTail(outer, -slopes[-1])
            if overflows:
                break
        raise Unchecked("the tail of its density is too heavy for the quadrature")

    def _find_peak(self) -> tuple[Mpf, Mpf]:
        """Return the place and the width of the highest peak among the samples."""
        heights = self._heights
        for _ in range(self._mp.prec):
            places = sorted(heights)
            highest = max(range(1, len(places) - 1), key=lambda i: heights[places[i]])
            left, centre, right = places[highest - 1 : highest + 2]
            # A peak is resolved once its neighbours are within 4 units, and a quarter as high.
            if right - left < 4 and 4 * min(heights[left], heights[right]) > heights[centre]:
                break
            for u in (left + centre) / 2, (centre + right) / 2:
                heights[u] = self._height(u)
        return centre, (right - left) / 2

    def _cutoff(self, side: int, centre: Mpf, width: Mpf) -> Mpf:
        """Return a place on one side of the peak, beyond which the integral is negligible."""
        heights = self._heights
        negligible_area = NEGLIGIBLE * width * heights[centre]
        start, rate = self._tails[side]
        # The area of an exponential tail beyond a point is its height there, divided by its rate.
        if rate is not None and heights[start] > negligible_area * rate:
            return start + side * self._mp.log(heights[start] / (negligible_area * rate)) / rate
        for outer, inner in pairwise(sorted(heights, reverse=side > 0)):
            if heights[inner] * abs(outer - inner) > negligible_area or inner == centre:
                return outer
        return start
