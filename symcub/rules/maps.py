"""Affine maps onto a given simplex, box or Gaussian."""

from symcub import limits
from symcub.errors import InputError, MomentError, brief
from symcub.exact.matrices import Matrix, Vector
from symcub.exact.number import ZERO, is_zero, sign
from symcub.exact.read import Reader, as_list, as_rows
from symcub.exact.surd import sqrt
from symcub.exact.text import short_text
from symcub.functionals.affine import AffineMap
from symcub.functionals.base import Functional
from symcub.functionals.measures import Dirichlet, Gaussian
from symcub.functionals.regions import Cube, Simplex


def general(functional: Functional, matrix: object, shift: object) -> AffineMap:
    n = functional.n
    offset = (ZERO,) * n if shift is None else _vector(shift, n, Reader("the shift"))
    return AffineMap(Matrix(_matrix(matrix, n, n, "the matrix")), offset)


def onto_simplex(functional: Functional, vertices: object) -> AffineMap:
    n = require_kind(functional, Simplex, Dirichlet)
    origin, *others = _matrix(vertices, n + 1, n, "the vertices")
    edges = tuple(tuple(vertex[i] - origin[i] for vertex in others) for i in range(n))
    return AffineMap(Matrix(edges), origin)


def onto_box(functional: Functional, lower: object, upper: object) -> AffineMap:
    n = require_kind(functional, Cube)
    sides = list(zip(*_matrix([lower, upper], 2, n, "the corners")))
    if any(sign(b - a) in (0, -1) for a, b in sides):
        raise InputError(f"lower, {brief(lower)}, must be below upper, {brief(upper)}, throughout")
    half = tuple(tuple((b - a) / 2 * (i == j) for j in range(n)) for i, (a, b) in enumerate(sides))
    return AffineMap(Matrix(half), tuple((a + b) / 2 for a, b in sides))


def onto_gaussian(functional: Functional, mean: object, covariance: object) -> AffineMap:
    """By Cholesky's factor, found as L·√D so that the elimination meets no root."""
    n = require_kind(functional, Gaussian)
    rows = [list(row) for row in _matrix(covariance, n, n, "the covariance")]
    if not all(is_zero(rows[i][j] - rows[j][i]) for i in range(n) for j in range(i)):
        raise MomentError(f"the covariance {brief(covariance)} is not symmetric; check it")
    columns = []
    for k in range(n):
        pivot = rows[k][k]
        if sign(pivot) in (0, -1):
            raise MomentError(
                f"the covariance {brief(covariance)} is not positive definite: pivot {k + 1} is "
                f"{short_text(pivot)}; check it, or drop a variable that the others determine"
            )
        ratios, root = [x / pivot for x in rows[k]], sqrt(pivot)
        columns.append([ratios[i] * root if i >= k else ZERO for i in range(n)])
        for i in range(k + 1, n):
            rows[i] = [x - ratios[i] * y for x, y in zip(rows[i], rows[k])]
    return AffineMap(Matrix(zip(*columns)), _vector(mean, n, Reader("the mean")))


def require_kind(functional: Functional, *kinds: type[Functional]) -> int:
    if not isinstance(functional, kinds):
        raise InputError(f"this needs a rule for {kinds[0].__name__}(n), not for {functional}")
    return functional.n


def _vector(values: object, n: int, reader: Reader) -> Vector:
    items = as_list(values, reader.what)
    if len(items) != n:
        raise InputError(f"{reader.what}: {brief(values)} has {len(items)} entries, not {n}")
    return tuple(map(reader, items))


def _matrix(values: object, height: int, width: int, what: str) -> tuple[Vector, ...]:
    limits.DENSE_DIMENSION.check(width)
    rows, reader = as_rows(values, what), Reader(what)
    if len(rows) != height:
        raise InputError(f"{what}: {len(rows)} rows were given; give {height}, of {width} numbers")
    return tuple(_vector(row, width, reader) for row in rows)
