"""Affine maps onto a given simplex, box or Gaussian."""

import numbers
from contextlib import suppress

import numpy as np
import sympy

from symcub import limits
from symcub.errors import InputError, brief
from symcub.exact.matrices import Matrix, Vector
from symcub.exact.number import ONE, ZERO, sign
from symcub.exact.reading.reader import NumberReader, as_list, as_rows
from symcub.functionals.functional import Functional, measure_of
from symcub.functionals.geometry.affine import AffineMap
from symcub.functionals.geometry.support import UNIT_SIMPLEX, SymmetricSupport
from symcub.marginals.interval import Interval
from symcub.rules.construction import Construction
from symcub.rules.covariance import Covariance, rounding_unit
from symcub.rules.scheme import Scheme


class Projection(Construction):
    """The label of a Gaussian rule of which a singular covariance kept only some axes."""

    name = "projection"
    file_version = 2


PROJECTION = Projection()


def general(functional: Functional, matrix: object, shift: object) -> AffineMap:
    n = functional.n
    offset = (ZERO,) * n if shift is None else _vector(shift, n, NumberReader("the shift"))
    return AffineMap(Matrix(_matrix(matrix, n, n, NumberReader("the matrix"))), offset)


def onto_simplex(functional: Functional, vertices: object) -> AffineMap:
    n = require_simplex(functional)
    rows = _entries(vertices, n, "the vertices")
    space = max([n, *map(len, rows[:1])])
    origin, *others = _matrix(rows, n + 1, space, NumberReader("the vertices"))
    edges = tuple(tuple(vertex[i] - origin[i] for vertex in others) for i in range(space))
    return AffineMap(Matrix(edges), origin)


def onto_box(functional: Functional, lower: object, upper: object) -> AffineMap:
    measure = measure_of(functional)
    is_cube = measure.is_volume and measure.support == SymmetricSupport(Interval(-ONE, ONE))
    n = _require(is_cube, "Cube", functional)
    corners = [[x] if n == 1 and _is_number(x) else x for x in (lower, upper)]
    sides = list(zip(*_matrix(corners, 2, n, NumberReader("the corners"))))
    if any(sign(b - a) in (0, -1) for a, b in sides):
        raise InputError(f"lower, {brief(lower)}, must be below upper, {brief(upper)}, throughout")
    half = tuple(tuple((b - a) / 2 * (i == j) for j in range(n)) for i, (a, b) in enumerate(sides))
    return AffineMap(Matrix(half), tuple((a + b) / 2 for a, b in sides))


def to_gaussian(scheme: Scheme, mean: object, covariance: object) -> Scheme:
    """A covariance of rank r takes r of each node's coordinates, which are a rule for fewer."""
    n = _require(scheme.measure.is_standard_normal, "Gaussian", scheme.measure.functional)
    if n == 1:  # A filter of one state keeps plain numbers.
        mean, covariance = ([[x]] if _is_number(x) else x for x in (mean, covariance))
    given = _entries(covariance, n, "the covariance")
    rows = _matrix(given, n, n, _reader("the covariance", covariance))
    unit = rounding_unit([x for row in given for x in row])
    columns = Covariance(rows, unit, brief(covariance)).columns() or {0: [ZERO] * n}
    shift = _vector(_flattened(mean), n, _reader("the mean", mean))
    if len(columns) < n or not any(columns[0]):
        points = ([(node[i], 1) for i in columns] for node in scheme.nodes_from(scheme.values))
        scheme = Scheme.of(
            measure_of(scheme.measure.in_dimension(len(columns))), points, scheme.shares, PROJECTION
        )
    return scheme.mapped(AffineMap(Matrix(zip(*columns.values())), shift))


def require_simplex(functional: Functional) -> int:
    """Return the dimension of a functional, which must live on the unit simplex."""
    return _require(measure_of(functional).support == UNIT_SIMPLEX, "Simplex", functional)


def _require(suits: bool, wanted: str, functional: Functional) -> int:
    if not suits:
        raise InputError(f"this needs a rule for {wanted}(n), not for {functional}")
    return functional.n


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Number | str | sympy.Expr) and not hasattr(value, "rows")


def _vector(values: object, n: int, reader: NumberReader) -> Vector:
    items = as_list(values, reader.what)
    if len(items) != n:
        raise InputError(f"{reader.what}: {brief(values)} has {len(items)} entries, not {n}")
    return tuple(map(reader, items))


def _reader(what: str, given: object) -> NumberReader:
    """An array was computed, so its floats stand for no fractions of which to warn."""
    return NumberReader(what, quiet=isinstance(given, np.ndarray))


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


def _matrix(values: object, height: int, width: int, reader: NumberReader) -> tuple[Vector, ...]:
    rows = _entries(values, width, reader.what)
    if len(rows) != height:
        raise InputError(
            f"{reader.what}: {len(rows)} rows were given; give {height}, of {width} numbers"
        )
    return tuple(_vector(row, width, reader) for row in rows)
