"""The values of a function at many points, in float64.

The function f is a user's integrand, and `floats.py` needs it at every node of a rule. There are
three ways to call it: *one by one*, which is safe but slow; *vectorized*, on an array whose columns
are the points; and *batched*, on one stand-in point that carries them all (see `batching.py`).
Unless the user has chosen a way, `Sampler` finds one by trying f on the first point.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from symcub.errors import InputError, brief, warn
from symcub.integration.batching import FloatArray, evaluate_batched

FloatIntegrand = Callable[[FloatArray], object]

_MANY_POINTS = 10**6  # So many take seconds, one by one.


class Sampler:
    """A function that takes points as columns, and gives f at each along the last axis.

    The value at a point is what f gives for that point alone, unless f is `vectorized`. An f that
    takes an array of points, but fails on one point, counts as vectorized. `count` is the number
    of points in all the calls to come.
    """

    def __init__(self, f: FloatIntegrand, vectorized: bool | None, count: int) -> None:
        self._f, self._count = f, count
        self._sample: Callable[[FloatArray], FloatArray]
        if vectorized is None:
            self._sample = self._choose
        elif vectorized:
            self._sample = self._vectorized
        else:
            self._sample = self._one_by_one

    def __call__(self, x: FloatArray) -> FloatArray:
        return self._sample(x)

    def _choose(self, x: FloatArray) -> FloatArray:
        """Sample the first points, and choose the fastest safe way for those that follow."""
        first = _attempt(self._one_by_one, x[:, :1])
        if first is None:
            takes_arrays = _attempt(self._call_on_array, x[:, :1]) is not None
            self._sample = self._vectorized if takes_arrays else self._one_by_one
            return self._sample(x)
        self._sample = self._batched
        values = self._batched(x)
        # Batched points share one call, and so would share one draw of a random number.
        return values if _agree(values[..., :1], first) else self._fall_back_to_one_by_one(x)

    def _batched(self, x: FloatArray) -> FloatArray:
        batched = evaluate_batched(self._f, x)
        if batched is None:
            return self._fall_back_to_one_by_one(x)
        values, doubtful = batched
        if doubtful and not _agree(values, _attempt(self._vectorized, x)):
            return self._fall_back_to_one_by_one(x)
        return _as_numbers(values)

    def _fall_back_to_one_by_one(self, x: FloatArray) -> FloatArray:
        if self._count > _MANY_POINTS and self._sample != self._one_by_one:
            warn(
                f"f is called at {self._count:,} points one by one, which is slow; if it treats "
                "each column of an array x alone, pass vectorized=True",
                RuntimeWarning,
            )
        self._sample = self._one_by_one
        return self._one_by_one(x)

    def _call_on_array(self, x: FloatArray) -> FloatArray:
        return _as_numbers(self._f(x.copy()))

    def _vectorized(self, x: FloatArray) -> FloatArray:
        values = self._call_on_array(x)
        if values.shape[-1:] != x.shape[1:]:
            raise InputError(
                f"f gave the shape {values.shape} for {x.shape[1]} points; give one value a point "
                "on the last axis, or write f for one point and leave out vectorized=True"
            )
        return values

    def _one_by_one(self, x: FloatArray) -> FloatArray:
        return np.moveaxis(_as_numbers([self._f(point) for point in x.T.copy()]), 0, -1)


def _attempt(sample: Callable[[FloatArray], FloatArray], x: FloatArray) -> FloatArray | None:
    """The values, or None if f cannot be called in this way."""
    try:
        with np.errstate(all="ignore"):
            return sample(x)
    except (TypeError, ValueError, LookupError, AttributeError, AssertionError):
        return None


def _agree(a: FloatArray, b: FloatArray | None) -> bool:
    if b is None or a.shape != b.shape:
        return False
    return np.allclose(a, b, rtol=1e-12, atol=0, equal_nan=True)


def _as_numbers(values: object) -> FloatArray:
    array = np.asarray(values)
    if array.dtype == object:
        if any(value is None for value in array.flat):
            raise InputError("f returned None; make it return a number or an array")
        array = array.astype(complex)
        return array if array.imag.any() else array.real
    if array.dtype.kind not in "biufc":
        raise InputError(f"f returned {brief(values)}; make it return a number or an array")
    return array
