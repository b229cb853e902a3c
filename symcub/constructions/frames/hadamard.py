"""Hadamard matrices: square matrices of ±1 whose columns are orthogonal.

The rules in this folder take the signs of their nodes' offsets from the rows, since the product of
two different columns adds up to zero over them. A matrix's *order* is its number of rows.

The matrices come from Paley's two constructions, over fields of prime or squared prime order, and
from Sylvester's doubling. Those give nearly every order that is a multiple of 4.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, islice
from math import isqrt

import numpy as np
from gmpy2 import is_prime, legendre
from numpy.typing import NDArray

SignArray = NDArray[np.int_]

_ORDERS_TRIED = 3


def orders(n: int) -> Iterator[int]:
    """Yield the first few orders from n on for which a matrix can be built."""
    return islice(filter(_has_matrix, count(n)), _ORDERS_TRIED)


def hadamard(order: int) -> Iterator[SignArray]:
    """Yield each matrix of this order that the constructions give. There may be none."""
    if order == 1:
        yield np.ones((1, 1), int)
    if order % 4 == 0 and (paley := _conference_matrix(order - 1)) is not None:
        yield paley + np.eye(order, dtype=int)  # Paley's first construction.
    if order % 8 == 4 and (paley := _conference_matrix(order // 2 - 1)) is not None:
        identity = np.eye(order // 2, dtype=int)  # Paley's second makes each entry a 2 × 2 block.
        yield np.kron(paley, [[1, 1], [1, -1]]) + np.kron(identity, [[1, -1], [-1, -1]])
    if order % 2 == 0:
        for half in hadamard(order // 2):
            yield np.kron(half, [[1, 1], [1, -1]])  # Sylvester's doubling.


def frame_rows(order: int, columns: int) -> SignArray:
    """Return all rows but the first of a Hadamard matrix whose first row is all ones.

    They are cut to the first or the last `columns`. Of all such choices, this takes the one whose
    rows have most nearly as many signs of each kind, since its nodes lie nearest to the mean.
    """
    # Multiplying each column by its first entry makes the first row all ones.
    choices = [
        (matrix * matrix[0])[1:, kept]
        for matrix in hadamard(order)
        for kept in (slice(columns), slice(order - columns, order))
    ]
    return min(choices, key=lambda rows: np.abs(rows.sum(axis=1)).max())


def _has_matrix(order: int) -> bool:
    """Whether `hadamard` yields anything, found without building it."""
    return (
        order == 1
        or (order % 4 == 0 and _characteristic(order - 1) is not None)
        or (order % 8 == 4 and _characteristic(order // 2 - 1) is not None)
        or (order % 2 == 0 and _has_matrix(order // 2))
    )


def _characteristic(q: int) -> int | None:
    """Return the odd prime p if q is p or p², and otherwise None."""
    p = q if is_prime(q) else isqrt(q)
    return p if q in (p, p * p) and p != 2 and is_prime(p) else None


def _conference_matrix(q: int) -> SignArray | None:
    """Return Paley's matrix of order q + 1, or None unless q is an odd prime or the square of one.

    Inside a border of ±1, entry (i, j) is the quadratic character of i - j in the field GF(q): 1
    for a square, 0 for zero and -1 otherwise.
    """
    if (p := _characteristic(q)) is None:
        return None
    character = np.array([legendre(a, p) for a in range(p)], int)
    # Element i of GF(p²) is a + b√r, with i = a + b·p and r the first number that is no square.
    a, b = (np.subtract.outer(part, part) for part in (np.arange(q) % p, np.arange(q) // p))
    r = int(np.argmin(character))
    norm = a if q == p else a * a - r * b * b  # An element is a square just if its norm is one.
    matrix = np.zeros((q + 1, q + 1), int)
    matrix[1:, 1:] = character[norm % p]
    matrix[0, 1:] = 1
    matrix[1:, 0] = (-1) ** (q // 2)
    return matrix
