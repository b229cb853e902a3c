"""The proof that a square system has one root in a box, and that root to any precision.

Let X be a box around x, C any matrix, and J(X) an enclosure of the Jacobian on X. Krawczyk's test:
if x - C·f(x) + (I - C·J(X))·(X - x) lies strictly inside X, then f has exactly one root there. We
ask that each of the two terms after x be less than half of the box. Then y - C·f(y) halves every
distance in X, so that any y there is within 2·|C·f(y)| of the root. More digits need no new test.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from flint import arb_mat
from gmpy2 import mpq

from symcub.errors import InputError
from symcub.exact.arrays import Array, array_of
from symcub.exact.balls import Precision, RealBall, centre
from symcub.exact.number import Exact
from symcub.pickling import stable_name

Function = Callable[[Array, int | None], Array]  # Of balls at so many bits, or of float64.

_FLOAT, _START = 53, 128  # Bits.
_NEAR = 16  # Bits in which the root must agree with the start.
_SPARE = 32
_GRID = 128  # Bits. Grids come in steps this large, so that boxes of like size share one.


@stable_name("NoProof")
class NoProof(InputError):
    """No rule was proved to exist. That does not show that there is none."""


class _Iterate(NamedTuple):
    """Where Newton's method stands."""

    x: Array
    right: float
    """The bits in which x agrees with the root."""
    inverse: arb_mat
    gain: float
    """The bits that a step with this inverse adds."""


class Root:
    """The root of f near `start`. Distances are measured in the `scales` of the unknowns.

    The Jacobian may lose up to `most` bits to its condition.
    """

    def __init__(
        self,
        f: Function,
        jacobian: Function,
        start: Sequence[mpq],
        scales: Sequence[mpq],
        most: int,
    ) -> None:
        self._f, self._jacobian, self._size = f, jacobian, len(start)
        with Precision(_START):
            self._scales, first = (_middles(array_of(x, _START)) for x in (scales, start))
        self._x, self._guard = first, _FLOAT
        while not self._prove():
            self._guard *= 2
            if self._guard > 2 * most:
                raise NoProof(
                    "Krawczyk's test fails, so the equations are singular there or have no solution"
                )
        with Precision(_START):
            if self._agreement(self._box - first) < _NEAR:
                raise NoProof("the solution of the equations is not near its starting point")
        # The bits and the balls are one value, so that no interrupt or thread can part them.
        self._known = 0, self._box

    def balls(self, bits: int) -> Array:
        """Enclosures of the unknowns, each narrower than its scale times 2^-bits."""
        known_bits, balls = self._known
        if bits > known_bits:
            bits = max(bits + _SPARE, known_bits * 5 // 4)
            balls = self._narrow(bits)
            self._known = bits, balls
        return balls

    def is_in_box(self, point: Sequence[Exact]) -> bool:
        """Whether a point is proved to lie in the box, in which f has no other root."""
        with Precision(bits := 2 * self._radius + _START):
            return self._agreement(array_of(point, bits) - self._x) > self._radius

    def address(self) -> list[mpq]:
        """The root, rounded so finely that no other root of f can have the same address.

        It lies in the inner half of its box, and within one step of the grid of its address. Two
        steps are less than the other half, so a root with that address is in the box too.
        """
        sizes = [int(m.bit_length() + e) for m, e in (scale.man_exp() for scale in self._scales)]
        bits = _GRID * math.ceil((self._radius + 4 - min(0, *sizes)) / _GRID)
        balls = self.balls(bits + _SPARE + max(0, *sizes))
        return [mpq(round(centre(ball) * 2**bits), 2**bits) for ball in balls]

    def _prove(self) -> bool:
        """With an inverse of `guard` bits, and a box that is smaller than what that can lose."""
        radius, bits = self._guard + _SPARE, 2 * (self._guard + _SPARE)
        with Precision(bits):
            if (inverse := self._invert(self._x, self._guard)) is None:
                return False
            right, x = 0.0, self._x
            while (
                found := self._agreement(step := _times(inverse, self._f(x, bits)))
            ) <= radius + 1:
                if found < right + 2:
                    return False
                right, self._x, x = found, x, _middles(x - step)
            offsets = self._scales * RealBall(0, RealBall((1, -radius)))
            box = x + offsets  # It may be wider than this sum, by rounding.
        with Precision(radius + _SPARE):
            jacobian = arb_mat(self._jacobian(box, radius + _SPARE).tolist())
            reach = self._agreement(_times(self._identity() - inverse * jacobian, offsets))
        if reach <= radius + 1:
            return False
        self._x, self._box, self._radius, self._proof = x, box, radius, inverse
        self._newton = _Iterate(x, found, inverse, reach - radius)
        return True

    def _narrow(self, bits: int) -> Array:
        """Newton's method, which keeps its inverse for as long as that is the cheaper way."""
        x, right, inverse, gain = self._newton
        patience, stalls, before = 2 + self._size // 8, 0, -math.inf
        while stalls < 6:
            if bits - right > patience * gain and right > 2 * gain:
                with Precision(working := int(min(bits, right)) + self._guard):
                    if (better := self._invert(x, working)) is not None:
                        inverse, gain = better, right
            wanted = min(bits, right + 2 * max(gain, _FLOAT))
            with Precision(working := int(wanted) + (self._guard + _SPARE) * 2**stalls):
                residual = self._f(x, working)
                if (found := self._agreement(_times(self._proof, residual)) - 1) >= bits:
                    if self._agreement(x - self._x) <= self._radius:
                        break
                    self._newton = _Iterate(x, right, inverse, gain)
                    return x + self._scales * RealBall(0, RealBall((1, -bits)))
                x = _middles(x - _times(inverse, residual))
            stalls += found <= before
            right, before = max(found, self._radius), found
        raise NoProof(f"Newton's method stalls short of {bits} bits; ask for fewer digits")

    def _invert(self, x: Array, bits: int) -> arb_mat | None:
        """An approximate inverse of the Jacobian. Nothing rests on its being right."""
        try:
            if bits > _FLOAT:
                with Precision(bits):
                    jacobian = arb_mat(self._jacobian(x, bits).tolist())
                    return jacobian.solve(self._identity(), algorithm="approx").mid()
            with np.errstate(all="ignore"):
                scales = self._scales.astype(float)
                floats = self._jacobian(x.astype(float), None) * scales
                sizes = abs(floats).max(axis=1)
                inverse = scales[:, None] * np.linalg.inv(floats / sizes[:, None]) / sizes
            return arb_mat(inverse.tolist()) if np.isfinite(inverse).all() else None
        except (ZeroDivisionError, np.linalg.LinAlgError):
            return None

    def _identity(self) -> arb_mat:
        identity = arb_mat(self._size, self._size)
        for i in range(self._size):
            identity[i, i] = 1
        return identity

    def _agreement(self, steps: Array) -> float:
        """A number of bits b such that every step is surely less than its scale times 2^-b."""
        bounds = [step.abs_upper() for step in steps / self._scales]
        if not all(bound.is_finite() for bound in bounds):
            return -math.inf
        mantissa, exponent = max(bounds).man_exp()
        return -int(mantissa.bit_length() + exponent) if mantissa else math.inf


def _times(matrix: arb_mat, vector: Array) -> Array:
    return np.array((matrix * arb_mat(len(vector), 1, vector.tolist())).entries(), object)


def _middles(balls: Array) -> Array:
    return np.array([ball.mid() for ball in balls], object)
