"""Integration in float64, over one region or a mesh of simplices."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations

import numpy as np

from symcub.errors import InputError, brief
from symcub.functionals.measures import Dirichlet
from symcub.functionals.regions import Simplex
from symcub.integration.lanes import Array
from symcub.integration.sampling import Function, Sampler
from symcub.rules.maps import require_kind
from symcub.rules.rule import Rule, scheme_of

_BATCH = 1 << 17  # Coordinates at a time. It bounds the memory, and keeps the work in cache.


def integrate_floats(
    f_in: Callable[[int], Function],
    rule: Rule,
    simplices: object,
    normalize: bool,
    vectorized: bool | None,
) -> Array:
    """`f_in` gives the integrand for points of so many coordinates."""
    points, weights = rule.to_numpy(normalize=normalize)
    if simplices is None:
        sample = Sampler(f_in(rule.dimension), vectorized, len(rule))
        return sample(np.ascontiguousarray(points.T)) @ weights
    n = require_kind(rule.functional, Simplex, Dirichlet)
    vertices = _vertices(simplices, n)
    space = vertices.shape[-1]
    cells = vertices.reshape(-1, n + 1, space)
    sample = Sampler(f_in(space), vectorized, len(rule) * len(cells))
    scales = scheme_of(rule).measure.is_volume and not normalize
    step, results = max(1, _BATCH // (len(rule) * space)), []
    for start in range(0, len(cells), step):
        batch = np.ascontiguousarray(cells[start : start + step].T, float)  # space, n + 1, cells
        if not np.isfinite(batch).all():
            raise InputError("simplices holds a vertex that is not finite; check the mesh")
        edges = batch[:, 1:] - batch[:, :1]
        x = points @ edges
        x += batch[:, :1]
        values = sample(x.reshape(space, -1))
        sums = weights @ values.reshape(*values.shape[:-1], len(weights), -1)
        results.append(sums * _volumes(edges) if scales else sums)
    result = np.concatenate(results, axis=-1) if results else np.zeros(0)
    return result if vertices.ndim == 3 else result[..., 0][()]


def _vertices(simplices: object, n: int) -> Array:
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
    if vertices.ndim not in (2, 3) or vertices.shape[-2] != n + 1 or vertices.shape[-1] < n:
        raise InputError(
            f"simplices has shape {vertices.shape}; give ({n + 1}, d) or (cells, {n + 1}, d), "
            f"where d is at least {n}"
        )
    return vertices


def _volumes(edges: Array) -> Array:
    """Those that each cell's edges span. Up to three dimensions, formulas far outrun LAPACK."""
    space, n, _ = edges.shape
    if space > max(n, 3):
        return np.linalg.svd(edges.T, compute_uv=False).prod(axis=1)
    if space > n:  # By Cauchy-Binet, which keeps the digits of a thin cell as Gram's matrix cannot.
        return np.hypot.reduce([_volumes(edges[list(k)]) for k in combinations(range(space), n)])
    if len(edges) == 1:
        return np.abs(edges[0, 0])
    if len(edges) == 2:
        (a, b), (c, d) = edges
        return np.abs(a * d - b * c)
    if len(edges) == 3:
        (a, b, c), (d, e, f), (g, h, i) = edges
        return np.abs(a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g))
    return np.abs(np.linalg.det(edges.T))
