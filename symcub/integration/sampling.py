"""The values of a function at many points, in float64."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from symcub.errors import InputError, brief, warn
from symcub.integration.lanes import Array, trace

Function = Callable[[Array], object]

_MANY = 10**6  # Points, which take seconds one by one.


class Sampler:
    """Takes points as columns, and gives f at each along the last axis.

    The value at a point is what f gives for that point alone, unless f is `vectorized`. One that
    can take an array, but not a point, is known to be.
    """

    def __init__(self, f: Function, vectorized: bool | None, count: int) -> None:
        self._f, self._count = f, count
        self._sample = {True: self._together, False: self._one_by_one, None: self._choose}[
            vectorized
        ]

    def __call__(self, x: Array) -> Array:
        return self._sample(x)

    def _choose(self, x: Array) -> Array:
        first = _attempt(self._one_by_one, x[:, :1])
        if first is None:
            takes_arrays = _attempt(self._numbers, x[:, :1]) is not None
            self._sample = self._together if takes_arrays else self._one_by_one
            return self._sample(x)
        self._sample = self._in_lanes
        values = self._in_lanes(x)
        # Lanes share one call, and so one draw of a random number.
        return values if _agree(values[..., :1], first) else self._give_up(x)

    def _in_lanes(self, x: Array) -> Array:
        values, doubtful = trace(self._f, x) or (None, False)
        if values is None or (doubtful and not _agree(values, _attempt(self._together, x))):
            return self._give_up(x)
        return _as_numbers(values)

    def _give_up(self, x: Array) -> Array:
        if self._count > _MANY and self._sample != self._one_by_one:
            warn(
                f"f is called at {self._count:,} points one by one, which is slow; if it treats "
                "each column of an array x alone, pass vectorized=True",
                RuntimeWarning,
            )
        self._sample = self._one_by_one
        return self._one_by_one(x)

    def _numbers(self, x: Array) -> Array:
        return _as_numbers(self._f(x.copy()))

    def _together(self, x: Array) -> Array:
        values = self._numbers(x)
        if values.shape[-1:] != x.shape[1:]:
            raise InputError(
                f"f gave the shape {values.shape} for {x.shape[1]} points; give one value a point "
                "on the last axis, or write f for one point and leave out vectorized=True"
            )
        return values

    def _one_by_one(self, x: Array) -> Array:
        return np.moveaxis(_as_numbers([self._f(point) for point in x.T.copy()]), 0, -1)


def _attempt(sample: Callable[[Array], Array], x: Array) -> Array | None:
    try:
        with np.errstate(all="ignore"):
            return sample(x)
    except (TypeError, ValueError, LookupError, AttributeError, AssertionError):
        return None


def _agree(a: Array, b: Array | None) -> bool:
    return b is not None and a.shape == b.shape and np.allclose(a, b, 1e-12, 0, equal_nan=True)


def _as_numbers(values: object) -> Array:
    array = np.asarray(values)
    if array.dtype == object:
        if any(value is None for value in array.flat):
            raise InputError("f returned None; make it return a number or an array")
        array = array.astype(complex)
        return array if array.imag.any() else array.real
    if array.dtype.kind not in "biufc":
        raise InputError(f"f returned {brief(values)}; make it return a number or an array")
    return array
