"""Numpy arrays that hold either float64 or balls, so that one piece of code serves both.

A *ball* is FLINT's interval: a midpoint and a radius. An array of balls has the dtype `object`.
Where a function takes `bits`, that is the precision of the balls, and None asks for float64.

Errors of long tables can be far smaller than any float, so sizes are compared by their logarithms.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from flint import arb_mat
from gmpy2 import mpq
from numpy.typing import NDArray

from symcub.exact.balls import RealBall
from symcub.exact.number import Exact, Number, approximate, ball_around
from symcub.exact.writing.rounding import binary_exponent

Floats: TypeAlias = NDArray[np.float64]
Array: TypeAlias = np.ndarray
"""An array of floats, of complex floats or of balls."""

_FLOAT_BITS = 64  # A few more than the 53 that a float keeps.


def array_of(values: Iterable[Exact], bits: int | None) -> Array:
    """Return exact numbers as an array of floats, or of balls if `bits` is given.

    Balls must be made, and computed with, inside `with Precision(bits)`.
    """
    if bits is None:
        return np.array(list(map(rough_float, values)))
    return np.array([ball_around(x, bits) for x in values], object)


def rough_float(x: Exact) -> float:
    """Return a float near x, though perhaps not the nearest; +∞ if |x| is too large for one."""
    try:
        return float(approximate(x, _FLOAT_BITS) if isinstance(x, Number) else x)
    except OverflowError:
        return math.inf


def inner_products(left: Array, right: Array) -> Array:
    """Return the matrix of the inner products of each row of `left` with each row of `right`."""
    if left.dtype != object:
        return left @ right.T
    product = arb_mat(left.tolist()) * arb_mat(right.T.tolist())
    return np.array(product.tolist(), object)


def log_size(x: Exact) -> float:
    """Return log10|x|, which is -∞ for 0."""
    exponent = binary_exponent(x)
    if exponent == -math.inf:
        return -math.inf
    mantissa = approximate(x, _FLOAT_BITS) / mpq(2) ** int(exponent)
    return exponent * math.log10(2) + math.log10(abs(mantissa))


def of_log_size(size: float) -> mpq:
    """Return a rational near 10^size, which a float may not hold; 0 if the size is not finite."""
    if not math.isfinite(size):
        return mpq(0)
    return mpq(10) ** math.floor(size) * mpq(10 ** (size % 1))


def log_sizes(values: Array) -> Floats:
    """Return log10|value| for each entry. Of a ball, the midpoint is taken."""
    if values.dtype == object:
        return np.array(list(map(_log2_of_midpoint, values))) * math.log10(2)
    with np.errstate(divide="ignore"):
        return np.log10(np.abs(values)).astype(np.float64)


def _log2_of_midpoint(ball: RealBall) -> float:
    mantissa, exponent = ball.mid().man_exp()
    if not mantissa:
        return -math.inf
    return math.log2(abs(int(mantissa))) + int(exponent)
