"""Double-exponential quadrature over the whole line, centred on the integrand's peak."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import mpmath

from symcub.marginals.functions.in_mpmath import Real, Unchecked

GOAL = 1e-18  # The error aimed at, relative to the integral of the absolute value.
NEGLIGIBLE = 1e-24
_ENOUGH = 1e-3  # The error put up with where endless waves or steps keep the goal out of reach.
_STRAIGHT = 1e-28  # The change in slope below which a tail is a pure exponential.
_DOUBLINGS = 9  # Of the distance at which a tail is first judged.
_HALVINGS = 10  # Of the step.


class Divergent(Exception):
    """An integral or a sum does not converge absolutely."""


class Estimate(NamedTuple):
    """A value, the same with every term made positive, and a likely bound on its error."""

    value: Real
    size: Real
    error: Real

    def plus(self, other: Estimate) -> Estimate:
        return Estimate(self.value + other.value, self.size + other.size, self.error + other.error)

    def agrees(self, value: Real) -> bool:
        return bool(abs(value - self.value) <= 10 * self.error + GOAL * self.size)


class Quadrature:
    """The integral of a function whose features all lie within `reach` of 0, or form one peak."""

    def __init__(self, mp: mpmath.MPContext, function: Callable[[Real], Real], reach: int) -> None:
        self._mp, self._function, self._reach = mp, function, reach
        self._heights = {mp.zero: self._height(mp.zero)}
        self._tails: dict[int, tuple[Real, Real]] = {}  # Where each starts, and its rate of decay.

    def estimate(self) -> Estimate:
        mp = self._mp
        for side in (1, -1):
            self._explore(side)
        if not any(self._heights.values()):
            return Estimate(mp.zero, mp.zero, mp.zero)
        centre, width = self._peak()
        first, last = (mp.asinh((self._end(s, centre, width) - centre) / width) for s in (-1, 1))
        total = size = change = mp.zero
        for level in range(_HALVINGS + 1):
            step, before = mp.ldexp(1, -level), total
            indices = range(int(first / step) - 1, int(last / step) + 2)
            growths = (mp.exp(i * step) for i in indices if i % 2 or not level)
            terms = [self._at(centre + width * (g - 1 / g) / 2) * (g + 1 / g) for g in growths]
            total = total / 2 + mp.fsum(terms) * step * width / 2
            size = size / 2 + mp.fsum(terms, absolute=True) * step * width / 2
            earlier, change = change, abs(total - before)
            if level > 2 and change <= GOAL * size:
                return Estimate(total, size, change)
        if not (error := max(earlier, change)) <= _ENOUGH * size:
            raise Unchecked("the quadrature of its density does not converge")
        return Estimate(total, size, error)

    def _at(self, u: Real) -> Real:
        side = 1 if u > 0 else -1
        start, rate = self._tails[side]
        if abs(u) <= abs(start):
            return self._function(u)
        return self._function(start) * self._mp.exp(-rate * abs(u - start)) if rate else 0

    def _height(self, u: Real) -> Real:
        if not self._mp.isfinite(value := self._function(u)):
            raise Unchecked("the quadrature of its density meets a value that is not finite")
        return abs(value)

    def _explore(self, side: int) -> None:
        """Go out in doubling steps, until the tail is negligible or its course is plain."""
        mp, heights, slopes = self._mp, self._heights, []
        for power in range(self._reach.bit_length() + _DOUBLINGS):
            u, near = mp.ldexp(side, power), mp.ldexp(side, power - 1) if power else mp.zero
            overflows = power > 2 and not mp.isfinite(self._function(u))
            if overflows:
                u, near = near, near / 2
            else:
                heights[u] = self._height(u)
                if heights[u] and heights[near]:
                    slopes.append(mp.log(heights[u] / heights[near]) / abs(u - near))
            if abs(u) < self._reach and not overflows:
                continue
            if heights[u] <= min(heights[near], NEGLIGIBLE**2 * max(heights.values())):
                self._tails[side] = u, mp.zero
                return
            bend = slopes[-1] - slopes[-2] if len(slopes) > 1 else -mp.inf
            if bend > -_STRAIGHT and slopes[-1] > -_STRAIGHT:
                raise Divergent
            if abs(bend) < _STRAIGHT:
                self._tails[side] = u, -slopes[-1]
                return
            if overflows:
                break
        raise Unchecked("the tail of its density is too heavy for the quadrature")

    def _peak(self) -> tuple[Real, Real]:
        """The place and width of the highest peak found, by bisection."""
        heights = self._heights
        for _ in range(self._mp.prec):
            places = sorted(heights)
            i = max(range(1, len(places) - 1), key=lambda i: heights[places[i]])
            left, centre, right = places[i - 1 : i + 2]
            if right - left < 4 and 4 * min(heights[left], heights[right]) > heights[centre]:
                break
            heights |= {u: self._height(u) for u in ((left + centre) / 2, (centre + right) / 2)}
        return centre, (right - left) / 2

    def _end(self, side: int, centre: Real, width: Real) -> Real:
        """A place beyond which the integral is negligible."""
        start, rate = self._tails[side]
        least = NEGLIGIBLE * width * self._heights[centre]
        if rate and self._heights[start] > least * rate:
            return start + side * self._mp.log(self._heights[start] / (least * rate)) / rate
        places = sorted(self._heights, reverse=side > 0)
        for outer, inner in zip(places, places[1:]):
            if self._heights[inner] * abs(outer - inner) > least or inner == centre:
                return outer
        return start
