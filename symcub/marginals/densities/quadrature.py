"""Rigorous integration of many moments at once, by Petras's method in FLINT's balls.

Let |f| ≤ M on the ellipse with foci ±1 whose half-axes add up to ρ, and let f be analytic there.
Then n Gauss-Legendre nodes err by at most (64/15)·M·ρ^(2 - 2n)/(ρ² - 1). Floats choose the panels
and their nodes, and so affect only the width of the results.

FLINT's `acb.integral` does this for one integrand at a time, and cannot be interrupted.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import acb, arb_mat

from symcub.errors import MomentError
from symcub.exact.balls import Precision, RealBall
from symcub.marginals.densities.subinterval import DEEPEST, Bound, Stretch
from symcub.marginals.functions.in_balls import Function
from symcub.progress import track

_GUARD = 32  # Bits.
_MOST_PANELS = 5_000  # And some for each bit.
_ELLIPSES = [2**k for k in (1, 2, 3, 4, 6, 9, 13)]
_FLOOR = -1e300  # The logarithm of what is too small to matter.


class _Panel(NamedTuple):
    """The parameter runs from `low` to `high`, or for None to the end of the stretch."""

    stretch: Stretch
    x: Function
    weight: Function
    low: RealBall
    high: RealBall | None


def moments(stretches: Sequence[Stretch], count: int, bits: int) -> list[RealBall]:
    """Balls around the first moments, of radii near 2^-bits·∫|x|^k·w."""
    with Precision(bits + _GUARD):
        return _Quadrature(count, bits).run(stretches)


class _Quadrature:
    def __init__(self, count: int, bits: int) -> None:
        self._count, self._bits, self._orders = count, bits, np.arange(count)
        self._sizes = np.full(count, _FLOOR)  # The logarithms of the moments, as far as is seen.
        self._errors: list[Bound] = []
        self._chosen: list[tuple[_Panel, RealBall, RealBall, list[tuple[int, Bound]]]] = []

    def run(self, stretches: Sequence[Stretch]) -> list[RealBall]:
        pending = deque[_Panel]()
        for stretch in stretches:
            first = _Panel(stretch, *stretch.integrand(), RealBall(0), RealBall(1))
            pending += [first] + [first._replace(low=RealBall(1), high=None)] * (
                not stretch.is_regular
            )
        for _ in range(_MOST_PANELS + 8 * self._bits):
            if not pending:
                return self._sum()
            panel = pending.popleft()
            pending += self._tail(panel) if panel.high is None else self._panel(panel, panel.high)
        raise _too_slow(panel.stretch)

    def _logs(self, bound: Bound) -> np.ndarray:
        size, reach = (max(_FLOOR, float(x.abs_upper().log())) for x in bound)
        return size + self._orders * max(reach, _FLOOR / self._count)

    def _excess(self, bound: Bound) -> float:
        """The bits by which an error is too large."""
        return float(np.max(self._logs(bound) - self._sizes)) / math.log(2) + self._bits

    def _tail(self, panel: _Panel) -> Iterator[_Panel]:
        s = int(float(panel.low))
        if (bound := panel.stretch.tail(s, self._count - 1)) and self._excess(bound) <= 0:
            self._errors.append(bound)
        elif s >= DEEPEST:
            raise _too_slow(panel.stretch)
        else:
            yield from (panel._replace(high=2 * panel.low), panel._replace(low=2 * panel.low))

    def _panel(self, panel: _Panel, high: RealBall) -> Iterator[_Panel]:
        centre, half = ((high + panel.low) / 2).mid(), ((high - panel.low) / 2).mid()

        def bound(across: RealBall | int, up: RealBall | int) -> Bound | None:
            box = acb(RealBall(centre, across * half), RealBall(0, up * half))
            found = Bound(panel.weight(box).abs_upper() * half, panel.x(box).abs_upper())
            return found if found.size.is_finite() and found.reach.is_finite() else None

        if (seen := bound(0, 0)) and panel.weight(acb(centre)).rel_accuracy_bits() > 0:
            self._sizes = np.maximum(self._sizes, self._logs(seen))
        if (whole := bound(1, 0)) and self._excess(whole) < 0:
            self._errors.append(Bound(2 * whole.size, whole.reach))
            return
        options: list[tuple[int, Bound]] = []
        for rho in _ELLIPSES if whole else ():
            if not (found := bound((rho + 1 / RealBall(rho)) / 2, (rho - 1 / RealBall(rho)) / 2)):
                break
            options.append((rho, found))
        if options and min(map(self._nodes, options)) <= self._bits // 2:
            self._chosen.append((panel, centre, half, options))
        elif not half > (abs(centre) + 1) * RealBall((1, -self._bits)):
            raise _too_slow(panel.stretch)
        else:
            yield from (panel._replace(high=centre), panel._replace(low=centre))

    def _nodes(self, option: tuple[int, Bound]) -> float:
        return 2 + max(0, self._excess(option[1])) / (2 * math.log2(option[0]))

    def _sum(self) -> list[RealBall]:
        total = [RealBall(0)] * self._count
        for panel, centre, half, options in track(self._chosen, "integrating"):
            rho, (size, reach) = best = min(options, key=self._nodes)
            n = math.ceil(2 ** (math.ceil(3 * math.log2(self._nodes(best))) / 3))  # Few n recur.
            error = size * 64 / 15 * RealBall(rho) ** (2 - 2 * n) / (rho * rho - 1)
            self._errors.append(Bound(error, reach))
            rule = [(acb(centre + half * t), half * w) for t, w in _legendre(n, self._bits)]
            points = [(panel.x(t).real, panel.weight(t).real * w) for t, w in rule]
            total = [a + b for a, b in zip(total, _power_sums(points, self._count))]
        for size, reach in self._errors:
            errors = _powers(size, reach, self._count)
            total = [x + RealBall(0, error) for x, error in zip(total, errors)]
        return total


def _too_slow(stretch: Stretch) -> MomentError:
    return MomentError(
        f"the integrals of the density converge too slowly between x = {stretch.start} and "
        f"{stretch.end}; give its moments"
    )


@lru_cache(maxsize=64)
def _legendre(n: int, bits: int) -> list[tuple[RealBall, RealBall]]:
    with Precision(bits + _GUARD):
        upper = [RealBall.legendre_p_root(n, k, weight=True) for k in range((n + 1) // 2)]
        return upper + [(-t, w) for t, w in upper[: n // 2]]


def _powers(first: RealBall, ratio: RealBall, count: int) -> list[RealBall]:
    terms = [first]
    for _ in range(count - 1):
        terms.append(terms[-1] * ratio)
    return terms


def _power_sums(points: Sequence[tuple[RealBall, RealBall]], count: int) -> list[RealBall]:
    """Σ w·x^k, as a product of two matrices of √count powers each."""
    step = math.isqrt(count) + 1
    low = [_powers(RealBall(1), x, step) for x, _ in points]
    high = [_powers(w, row[-1] * x, step) for (x, w), row in zip(points, low)]
    return (arb_mat(high).transpose() * arb_mat(low)).entries()[:count]
