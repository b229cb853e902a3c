"""Many points at the cost of one call, for a function that is written for one point.

Given an array of points, `np.sum(x)` would add them all up, and no test of the result can rule
that out. So f gets one point, whose coordinates are `Lanes`: each acts as one number, and holds
its value at every point. Nothing that f does to them can mix the points.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NoReturn, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Objects: TypeAlias = NDArray[np.object_]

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
}
_ELEMENTWISE |= {np.zeros_like, np.ones_like, np.full_like, np.isclose}
_REFUSED = "bool", "float", "int", "index", "complex", "round", "hash", "str", "repr", "reduce_ex"


@dataclass
class Trace:
    """What f did with its lanes. It is kept apart, as f may catch an error."""

    refused: bool = False
    """It asked for something that differs from point to point, such as a branch."""
    doubtful: bool = False
    """It met something that arrays of objects may treat otherwise than arrays of numbers do."""

    def refuse(self, *_: object, **__: object) -> NoReturn:
        self.refused = True
        raise TypeError("this differs from point to point")


class Lanes(np.lib.mixins.NDArrayOperatorsMixin):
    shape, ndim, size = (), 0, 1

    def __init__(self, values: Array, trace: Trace, mutable: bool = False) -> None:
        self._values, self._trace, self._mutable = values, trace, mutable
        trace.doubtful |= values.dtype != np.float64

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *inputs: object, out: Sequence[object] = ()
    ) -> object:
        if (
            method != "__call__"
            or ufunc.nout != 1
            or ufunc.signature
            or any(x is not self for x in out)
        ):
            self._trace.refuse()
        if any(map(_is_array, inputs)):
            return _each(ufunc, inputs)
        values = ufunc(*map(_values, inputs))
        if out and self._mutable:  # As in y += 1. A number is replaced, but an array is changed.
            self._values = values
            return self
        return Lanes(values, self._trace)

    def __array_function__(
        self,
        function: Callable[..., Array],
        types: object,
        inputs: Sequence[object],
        options: Mapping[str, object],
    ) -> object:
        if function in _STACKING:
            return function([_objects(x) for x in np.array(inputs[0], object)], **options)
        alone = function is np.where and len(inputs) == 1
        if function not in _ELEMENTWISE or alone or options.keys() - {"dtype", "decimals"}:
            self._trace.refuse()
        if any(map(_is_array, inputs)):
            return _each(partial(function, **options), inputs)
        is_array = function is np.where or function.__name__.endswith("_like")
        return Lanes(function(*map(_values, inputs), **options), self._trace, is_array)

    def __getattr__(self, name: str) -> object:
        if name in ("real", "imag"):
            return getattr(np, name)(self)
        if name == "astype":
            return lambda kind: Lanes(self._values.astype(kind), self._trace)
        if not name.startswith("_"):
            if isinstance(ufunc := getattr(np, name, None), np.ufunc):  # As object arrays call it.
                return partial(ufunc, self)
            self._trace.doubtful = True
        raise AttributeError(name)


for _name in _REFUSED:
    setattr(Lanes, f"__{_name}__", lambda self, *_: self._trace.refuse())


class _Point(np.ndarray):
    """An array of lanes, on which a ufunc does what it would on numbers."""

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *inputs: object, **options: object
    ) -> object:
        if method == "__call__" and not options:
            return ufunc(*map(_objects, inputs)) if ufunc.signature else _each(ufunc, inputs)
        if method == "reduce" and options.get("where", True) is True and "out" not in options:
            pairwise = np.frompyfunc(lambda a, b: ufunc(a, b), 2, 1)
            return pairwise.reduce(_objects(self), **options | {"dtype": None})
        return NotImplemented

    def mean(self, axis: int | None = None, dtype: None = None, out: None = None) -> object:  # type: ignore[override]
        assert dtype is out is None
        return self.sum(axis) / (self.size if axis is None else self.shape[axis])


def _values(x: object) -> object:
    return x._values if isinstance(x, Lanes) else x


def _is_array(x: object) -> bool:
    return isinstance(x, list | tuple) or (
        isinstance(x, np.ndarray) and x.ndim + x.dtype.hasobject > 0
    )


def _objects(x: object) -> Objects:
    return np.asarray(x, object)


def _each(function: Callable[..., object], inputs: Sequence[object]) -> object:
    result = np.frompyfunc(lambda *x: function(*x), len(inputs), 1)(*map(_objects, inputs))
    return result.view(_Point) if isinstance(result, np.ndarray) else result


def trace(f: Callable[[Array], object], x: Array) -> tuple[Array, bool] | None:
    """f at each column of x, along the last axis, and whether that is in doubt.

    None if f does something that cannot be done for all the points at once.
    """
    record = Trace()
    try:
        result = _objects(f(_objects([Lanes(row, record) for row in x]).view(_Point)))
        if record.refused or any(isinstance(part, np.ndarray | list) for part in result.flat):
            return None
        parts = [np.broadcast_to(np.asarray(_values(part)), x.shape[1:]) for part in result.flat]
        values = np.array(parts) if result.shape else parts[0]
    except Exception:  # If it is f's own, it comes again when f gets real points.
        return None
    return values.reshape(*result.shape, x.shape[1]), record.doubtful
