"""Affine maps onto a given simplex, box or Gaussian."""

import numbers
from contextlib import suppress

import numpy as np
import sympy

from symcub import limits
from symcub.errors import InputError, brief
from symcub.exact.matrices import Matrix, Vector
from symcub.exact.number import ZERO, sign
from symcub.exact.read import Reader, as_list, as_rows
from symcub.functionals.affine import AffineMap
from symcub.functionals.base import Functional, measure_of
from symcub.functionals.measures import Dirichlet, Gaussian
from symcub.functionals.regions import Cube, Simplex
from symcub.rules.covariance import Covariance, rounding_unit
from symcub.rules.scheme import Scheme


def general(functional: Functional, matrix: object, shift: object) -> AffineMap:
    n = functional.n
    offset = (ZERO,) * n if shift is None else _vector(shift, n, Reader("the shift"))
    return AffineMap(Matrix(_matrix(matrix, n, n, Reader("the matrix"))), offset)


def onto_simplex(functional: Functional, vertices: object) -> AffineMap:
    n = require_kind(functional, Simplex, Dirichlet)
    rows = _entries(vertices, n, "the vertices")
    space = max([n, *map(len, rows[:1])])
    origin, *others = _matrix(rows, n + 1, space, Reader("the vertices"))
    edges = tuple(tuple(vertex[i] - origin[i] for vertex in others) for i in range(space))
    return AffineMap(Matrix(edges), origin)


def onto_box(functional: Functional, lower: object, upper: object) -> AffineMap:
    n = require_kind(functional, Cube)
    corners = [[x] if n == 1 and _is_number(x) else x for x in (lower, upper)]
    sides = list(zip(*_matrix(corners, 2, n, Reader("the corners"))))
    if any(sign(b - a) in (0, -1) for a, b in sides):
        raise InputError(f"lower, {brief(lower)}, must be below upper, {brief(upper)}, throughout")
    half = tuple(tuple((b - a) / 2 * (i == j) for j in range(n)) for i, (a, b) in enumerate(sides))
    return AffineMap(Matrix(half), tuple((a + b) / 2 for a, b in sides))


def to_gaussian(scheme: Scheme, mean: object, covariance: object) -> Scheme:
    """A covariance of rank r takes r of each node's coordinates, which are a rule for fewer."""
    n = require_kind(scheme.measure.functional, Gaussian)
    if n == 1:  # A filter of one state keeps plain numbers.
        mean, covariance = ([[x]] if _is_number(x) else x for x in (mean, covariance))
    given = _entries(covariance, n, "the covariance")
    rows = _matrix(given, n, n, _reader("the covariance", covariance))
    unit = rounding_unit([x for row in given for x in row])
    columns = Covariance(rows, unit, brief(covariance)).columns() or {0: [ZERO] * n}
    shift = _vector(_flattened(mean), n, _reader("the mean", mean))
    if len(columns) < n or not any(columns[0]):
        points = ([(node[i], 1) for i in columns] for node in scheme.spread(scheme.values))
        scheme = Scheme.of(measure_of(Gaussian(len(columns))), points, scheme.shares, "projection")
    return scheme.mapped(AffineMap(Matrix(zip(*columns.values())), shift))


def require_kind(functional: Functional, *kinds: type[Functional]) -> int:
    if not isinstance(functional, kinds):
        raise InputError(f"this needs a rule for {kinds[0].__name__}(n), not for {functional}")
    return functional.n


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Number | str | sympy.Expr) and not hasattr(value, "rows")


def _vector(values: object, n: int, reader: Reader) -> Vector:
    items = as_list(values, reader.what)
    if len(items) != n:
        raise InputError(f"{reader.what}: {brief(values)} has {len(items)} entries, not {n}")
    return tuple(map(reader, items))


def _reader(what: str, given: object) -> Reader:
    """An array was computed, so its floats stand for no fractions of which to warn."""
    return Reader(what, quiet=isinstance(given, np.ndarray))


def _entries(values: object, n: int, what: str) -> list[list[object]]:
    limits.DENSE_DIMENSION.check(n)
    rows = as_rows(np.asarray(values) if isinstance(values, np.matrix) else values, what)
    return [as_list(row, f"each row of {what}") for row in rows]


def _flattened(values: object) -> object:
    """A vector that is given as a matrix of one column or one row."""
    with suppress(InputError):
        rows = _entries(values, 1, "a vector")
        if len(rows) == 1 or all(len(row) == 1 for row in rows):
            return [x for row in rows for x in row]
    return values


def _matrix(values: object, height: int, width: int, reader: Reader) -> tuple[Vector, ...]:
    rows = _entries(values, width, reader.what)
    if len(rows) != height:
        raise InputError(
            f"{reader.what}: {len(rows)} rows were given; give {height}, of {width} numbers"
        )
    return tuple(_vector(row, width, reader) for row in rows)
