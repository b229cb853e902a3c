"""Arrays of float64 or of balls. `bits` chooses between them: None stands for float64."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from flint import arb_mat
from gmpy2 import mpq
from numpy.typing import NDArray

from symcub.exact.number import Exact, Number, approximate, ball_around
from symcub.exact.writing.rounding import binary_exponent

Floats: TypeAlias = NDArray[np.float64]
Array: TypeAlias = np.ndarray  # Of floats, complex floats or balls.


def array_of(values: Iterable[Exact], bits: int | None) -> Array:
    """Balls are made, and computed with, inside `Precision(bits)`."""
    if bits is None:
        return np.array(list(map(rough_float, values)))
    return np.array([ball_around(x, bits) for x in values], object)


def rough_float(x: Exact) -> float:
    """A float near x, which is infinite if x is too large."""
    try:
        return float(approximate(x, 64) if isinstance(x, Number) else x)
    except OverflowError:
        return math.inf


def inner(left: Array, right: Array) -> Array:
    """The inner product of each row of `left` with each row of `right`."""
    if left.dtype != object:
        return left @ right.T
    product = arb_mat(left.tolist()) * arb_mat(right.T.tolist())
    return np.array(product.tolist(), object)


def log_size(x: Exact) -> float:
    """log10|x|."""
    if (exponent := binary_exponent(x)) == -math.inf:
        return exponent
    return exponent * math.log10(2) + math.log10(abs(approximate(x, 64) / mpq(2) ** int(exponent)))


def of_log_size(size: float) -> mpq:
    """About 10^size, which a float may not hold; 0 if the size is not finite."""
    return mpq(10) ** math.floor(size) * mpq(10 ** (size % 1)) if math.isfinite(size) else mpq(0)


def log_sizes(values: Array) -> Floats:
    """log10|value|, which a float holds where the value itself would underflow."""
    if values.dtype == object:
        parts = (ball.mid().man_exp() for ball in values)
        logs = [math.log2(abs(int(m))) + int(e) if m else -math.inf for m, e in parts]
        return np.array(logs) * math.log10(2)
    with np.errstate(divide="ignore"):
        return np.log10(np.abs(values)).astype(np.float64)
