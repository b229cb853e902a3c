"""Hadamard matrices, by Paley's two constructions and Sylvester's doubling."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, islice
from math import isqrt

import numpy as np
from gmpy2 import is_prime, legendre
from numpy.typing import NDArray

Signs = NDArray[np.int_]

_ORDERS_TRIED = 3


def orders(n: int) -> Iterator[int]:
    """The first few from n on for which there is a matrix."""
    return islice(filter(_has_matrix, count(n)), _ORDERS_TRIED)


def _has_matrix(order: int) -> bool:
    return (
        order == 1
        or (order % 4 == 0 and _prime_of(order - 1) is not None)
        or (order % 8 == 4 and _prime_of(order // 2 - 1) is not None)
        or (order % 2 == 0 and _has_matrix(order // 2))
    )


def hadamard(order: int) -> Iterator[Signs]:
    """The matrices of ±1 with orthogonal columns that these constructions give, if any."""
    if order == 1:
        yield np.ones((1, 1), int)
    if order % 4 == 0 and (core := _conference(order - 1)) is not None:
        yield core + np.eye(order, dtype=int)
    if order % 8 == 4 and (core := _conference(order // 2 - 1)) is not None:
        diagonal = np.eye(order // 2, dtype=int)
        yield np.kron(core, [[1, 1], [1, -1]]) + np.kron(diagonal, [[1, -1], [-1, -1]])
    if order % 2 == 0:
        yield from (np.kron(half, [[1, 1], [1, -1]]) for half in hadamard(order // 2))


def frame_rows(order: int, columns: int) -> Signs:
    """Rows 2 to M of a Hadamard matrix whose first row is all ones, cut to `columns`.

    Of the choices, this takes the one whose rows are most evenly signed, as they reach least far.
    """
    cuts = [
        (matrix * matrix[0])[1:, kept]
        for matrix in hadamard(order)
        for kept in (slice(columns), slice(order - columns, order))
    ]
    return min(cuts, key=lambda rows: np.abs(rows.sum(axis=1)).max())


def _prime_of(q: int) -> int | None:
    """The odd prime that q is, or is the square of."""
    p = q if is_prime(q) else isqrt(q)
    return p if q in (p, p * p) and p != 2 and is_prime(p) else None


def _conference(q: int) -> Signs | None:
    """Paley's matrix of order q + 1, for q an odd prime or the square of one."""
    if (p := _prime_of(q)) is None:
        return None
    character = np.array([legendre(a, p) for a in range(p)], int)
    a, b = (np.subtract.outer(part, part) for part in (np.arange(q) % p, np.arange(q) // p))
    # In GF(p²), a + b√r is a square exactly if its norm is one in GF(p).
    norm = a if q == p else a * a - int(np.argmin(character)) * b * b
    matrix = np.zeros((q + 1, q + 1), int)
    matrix[1:, 1:], matrix[0, 1:], matrix[1:, 0] = character[norm % p], 1, (-1) ** (q // 2)
    return matrix
