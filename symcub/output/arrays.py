"""Integration in float64, over one region or a mesh of simplices."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symcub.errors import InputError, brief
from symcub.functionals.measures import Dirichlet
from symcub.functionals.regions import Simplex
from symcub.rules.affine import require_kind
from symcub.rules.rule import Rule

Array = NDArray[Any]

_BATCH = 1 << 16  # Coordinates at a time. It bounds the memory, and keeps the work in cache.


def integrate_floats(f: Callable[[Array], Any], rule: Rule, simplices: Any, normalize: bool) -> Any:
    points, weights = rule.to_numpy(normalize=normalize)
    if simplices is None:
        x = np.ascontiguousarray(points.T)
        return _sampler(f, x)(x) @ weights
    n = require_kind(rule.functional, Simplex, Dirichlet)
    vertices = _vertices(simplices, n)
    cells = vertices.reshape(-1, n + 1, n)
    step, sample, results = max(1, _BATCH // points.size), None, []
    for start in range(0, len(cells), step):
        batch = np.ascontiguousarray(cells[start : start + step].T, float)  # (n, n + 1, cells)
        if not np.isfinite(batch).all():
            raise InputError("simplices holds a vertex that is not finite; check the mesh")
        edges = batch[:, 1:] - batch[:, :1]
        x = (points @ edges + batch[:, :1]).reshape(n, -1)
        sample = sample or _sampler(f, x)
        values = sample(x)
        sums = weights @ values.reshape(*values.shape[:-1], len(weights), -1)
        results.append(
            sums if normalize or not rule.functional._is_volume else sums * _volumes(edges)
        )
    result = np.concatenate(results, axis=-1) if results else np.zeros(0)
    return result if vertices.ndim == 3 else result[..., 0][()]


def _vertices(simplices: Any, n: int) -> Array:
    try:
        vertices = np.asarray(simplices)
        vertices = (
            vertices
            if vertices.dtype.kind in "fiu"
            else vertices.astype(float, casting="unsafe" if vertices.dtype == object else "safe")
        )
    except (TypeError, ValueError):
        raise InputError(
            f"simplices is {brief(simplices)}; give an array of real numbers"
        ) from None
    if vertices.ndim not in (2, 3) or vertices.shape[-2:] != (n + 1, n):
        raise InputError(
            f"simplices has shape {vertices.shape}; give ({n + 1}, {n}) or (cells, {n + 1}, {n})"
        )
    return vertices


def _volumes(edges: Array) -> Array:
    """|det| of each cell's edges. Up to three dimensions, the formula far outruns LAPACK."""
    if len(edges) == 2:
        (a, b), (c, d) = edges
        return np.abs(a * d - b * c)
    if len(edges) == 3:
        (a, b, c), (d, e, f), (g, h, i) = edges
        return np.abs(a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g))
    return np.abs(np.linalg.det(edges.T))


def _numbers(values: Any) -> Array:
    array = np.asarray(values)
    if array.dtype == object:
        if any(value is None for value in array.flat):
            raise InputError("f returned None; make it return a number or an array")
        array = array.astype(complex)
        return array if array.imag.any() else array.real
    if array.dtype.kind not in "biufc":
        raise InputError(f"f returned {brief(values)}; make it return a number or an array")
    return array


def _sampler(f: Callable[[Array], Any], x: Array) -> Callable[[Array], Array]:
    """A way to get f at many points, along the last axis: all at once if f can do that.

    A shape does not tell: `np.linalg.norm(x)` takes an array and looks like a constant. So the
    answer for all points at once is held against those for single points.
    """

    def together(x: Array) -> Array:
        return _numbers(f(x))

    def one_by_one(x: Array) -> Array:
        return np.moveaxis(_numbers([f(point) for point in x.T]), 0, -1)

    values = probes = None
    with suppress(TypeError, ValueError, IndexError), np.errstate(all="ignore"):
        values = together(x.copy())
    if values is None or values.shape[-1:] != x.shape[1:]:
        return one_by_one
    ends = [0, x.shape[1] // 2, -1]
    with suppress(TypeError, ValueError, IndexError), np.errstate(all="ignore"):
        probes = one_by_one(x[:, ends])
    if probes is None:  # It takes nothing but arrays.
        return together
    same = probes.shape == values[..., ends].shape
    return (
        together if same and np.allclose(probes, values[..., ends], 1e-9, 0, True) else one_by_one
    )
