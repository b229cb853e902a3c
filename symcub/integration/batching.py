"""Evaluating a function at many points in one call, though it is written for one point.

The function f is a user's integrand, and calling it once for each node of a rule is slow.
`sampling.py` tries `evaluate_batched`, at the end of this file, first.

Given an array of points, `np.sum(x)` would add them all up, and no test of the result can rule
that out. So f gets one point, whose coordinates are `BatchedNumber`s: each acts as one
number, and holds its value at every point. Nothing that f does to them can mix the points.

Numpy hands its operations on such numbers to their methods `__array_ufunc__` (for *ufuncs*, the
elementwise functions such as np.add and np.exp) and `__array_function__` (for the others).
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NoReturn, TypeAlias

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.float64]
ObjectArray: TypeAlias = NDArray[np.object_]

_STACKING: set[object] = {np.stack, np.hstack, np.vstack}
# These treat each element alone, as ufuncs do.
_ELEMENTWISE: set[object] = {
    np.where,
    np.clip,
    np.real,
    np.imag,
    np.angle,
    np.sinc,
    np.round,
    np.nan_to_num,
    np.zeros_like,
    np.ones_like,
    np.full_like,
    np.isclose,
}
# These special methods would need one answer for all the points.
_REFUSED_METHODS = (
    "bool",
    "float",
    "int",
    "index",
    "complex",
    "round",
    "hash",
    "str",
    "repr",
    "reduce_ex",
)


@dataclass
class BatchRecord:
    """What f did with its batched numbers. An error would not tell, since f may catch it."""

    refused: bool = False
    """Whether f asked for something that differs from point to point, such as a branch."""
    doubtful: bool = False
    """Whether f met something that arrays of objects treat differently from arrays of numbers."""

    def refuse(self, *_: object, **__: object) -> NoReturn:
        """Record that f cannot be batched, and stop it with a TypeError."""
        self.refused = True
        raise TypeError("this differs from point to point")


class BatchedNumber(np.lib.mixins.NDArrayOperatorsMixin):
    """One number to f, which holds a value for each point.

    It is `mutable` where numpy would have given an array of no dimensions, and not a scalar.
    """

    shape, ndim, size = (), 0, 1

    def __init__(self, values: FloatArray, record: BatchRecord, mutable: bool = False) -> None:
        self._values, self._record, self._mutable = values, record, mutable
        if values.dtype != np.float64:
            record.doubtful = True

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *inputs: object, out: Sequence[object] = ()
    ) -> object:
        is_elementwise = method == "__call__" and ufunc.nout == 1 and not ufunc.signature
        if not is_elementwise or any(x is not self for x in out):
            self._record.refuse()
        if any(map(_is_array, inputs)):
            return _map_elements(ufunc, inputs)
        values = ufunc(*map(_values, inputs))
        if out and self._mutable:  # As in y += 1. A number is replaced, but an array is changed.
            self._values = values
            return self
        return BatchedNumber(values, self._record)

    def __array_function__(
        self,
        function: Callable[..., FloatArray],
        types: object,
        inputs: Sequence[object],
        options: Mapping[str, object],
    ) -> object:
        if function in _STACKING:
            return function([_as_objects(x) for x in np.array(inputs[0], object)], **options)
        gives_indices = function is np.where and len(inputs) == 1
        other_options = options.keys() - {"dtype", "decimals"}
        if function not in _ELEMENTWISE or gives_indices or other_options:
            self._record.refuse()
        if any(map(_is_array, inputs)):
            return _map_elements(partial(function, **options), inputs)
        # Given one number, these return an array of no dimensions, which is mutable.
        is_array = function is np.where or function.__name__.endswith("_like")
        return BatchedNumber(function(*map(_values, inputs), **options), self._record, is_array)

    def __getattr__(self, name: str) -> object:
        if name in ("real", "imag"):
            return getattr(np, name)(self)
        if name == "astype":
            return lambda kind: BatchedNumber(self._values.astype(kind), self._record)
        if not name.startswith("_"):
            # For np.exp of an array of objects, numpy calls the method exp of each.
            ufunc = getattr(np, name, None)
            if isinstance(ufunc, np.ufunc):
                return partial(ufunc, self)
            self._record.doubtful = True
        raise AttributeError(name)


# So bool(x), float(x) and the like are refused.
for _name in _REFUSED_METHODS:
    setattr(BatchedNumber, f"__{_name}__", lambda self, *_: self._record.refuse())


class _BatchedPoint(np.ndarray):
    """An array of batched numbers, on which a ufunc does what it would on numbers."""

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *inputs: object, **options: object
    ) -> object:
        if method == "__call__" and not options:
            if ufunc.signature:  # A matrix product, say, which numpy can do on objects.
                return ufunc(*map(_as_objects, inputs))
            return _map_elements(ufunc, inputs)
        if method == "reduce" and options.get("where", True) is True and "out" not in options:
            # A reduction such as np.sum(x) combines the coordinates of the point, two at a time.
            pairwise = np.frompyfunc(lambda a, b: ufunc(a, b), 2, 1)
            return pairwise.reduce(_as_objects(self), **options | {"dtype": None})
        return NotImplemented

    def mean(self, axis: int | None = None, dtype: None = None, out: None = None) -> object:  # type: ignore[override]
        assert dtype is None and out is None
        return self.sum(axis) / (self.size if axis is None else self.shape[axis])


def _values(x: object) -> object:
    return x._values if isinstance(x, BatchedNumber) else x


def _is_array(x: object) -> bool:
    """Whether x holds several numbers of one point, or may hold a batched number."""
    if isinstance(x, np.ndarray):
        return x.ndim > 0 or x.dtype.hasobject
    return isinstance(x, list | tuple)


def _as_objects(x: object) -> ObjectArray:
    return np.asarray(x, object)


def _map_elements(function: Callable[..., object], inputs: Sequence[object]) -> object:
    """Apply a function to each element of some arrays, with broadcasting."""
    result = np.frompyfunc(lambda *x: function(*x), len(inputs), 1)(*map(_as_objects, inputs))
    return result.view(_BatchedPoint) if isinstance(result, np.ndarray) else result


def evaluate_batched(
    f: Callable[[FloatArray], object], x: FloatArray
) -> tuple[FloatArray, bool] | None:
    """The values of f at the columns of x, along the last axis, and whether they need a check.

    None if f does something that cannot be done for all the points at once.
    """
    record = BatchRecord()
    try:
        point = _as_objects([BatchedNumber(row, record) for row in x]).view(_BatchedPoint)
        result = _as_objects(f(point))
        if record.refused or any(isinstance(part, np.ndarray | list) for part in result.flat):
            return None
        parts = [np.broadcast_to(np.asarray(_values(part)), x.shape[1:]) for part in result.flat]
        values = np.array(parts) if result.shape else parts[0]
    except Exception:  # An error of f's own is raised again when f is called point by point.
        return None
    return values.reshape(*result.shape, x.shape[1]), record.doubtful
