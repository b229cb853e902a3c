"""A basis at a rule's nodes. Nodes are an array with a row for each variable.

Each result is a list with one array for each degree from 0 to `top`, in the order of `monomials`.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import groupby
from operator import itemgetter

import numpy as np

from symcub.exact.arrays import Array, Floats, inner
from symcub.functionals.geometry.bases import Basis
from symcub.progress import track

_STEP = 1e-7  # Of a finite difference, from which a bound needs only two digits.
_HELD = 4 * 10**6  # Numbers in memory at once.

Factors = Callable[[int, int, int], Array]


def values(basis: Basis, nodes: Array, top: int, bits: int | None = None) -> list[Array]:
    """A row for each polynomial, and a column for each node. The nodes may be complex."""
    return _walk(
        basis,
        lambda i, later, count: basis.factors(nodes, i, later, count, bits),
        nodes[:1] * 0 + 1,
        top,
        basis.n,
        lambda factors, parents: factors[:, None] * parents,
    )


def residuals(
    basis: Basis,
    nodes: Array,
    shares: Array,
    top: int,
    bits: int | None = None,
    variables: int | None = None,
) -> list[Array]:
    """Σ share·f(node) less the mean of f, for each f that holds only the first `variables`."""
    used = variables or basis.n
    means = [basis.means(degree, bits, used) for degree in range(top + 1)]

    def factors(part: slice) -> Factors:
        return lambda i, later, count: basis.factors(nodes[:, part], i, later, count, bits)

    return [found - mean for found, mean in zip(_sums(basis, factors, shares, top, used), means)]


def bounds(
    basis: Basis,
    rule: tuple[Array, Array],
    units: tuple[Floats, Floats],
    top: int,
    variables: int | None = None,
) -> list[Array]:
    """To first order, the most that each residual moves if each number moves by its unit.

    `rule` is the nodes and shares in float64, and `units` has their shapes. A size s with the bound
    b is carried as s + b·i·tiny, so that products of complex numbers apply the product rule.
    """
    (nodes, shares), (node_units, share_units) = rule, units
    largest = node_units.max() or 1
    moves = node_units / largest * np.where(nodes.real < 0, -_STEP, _STEP)
    tiny = 1e-20j / max(largest, share_units.max())

    def factors(part: slice) -> Factors:
        def with_bounds(i: int, later: int, count: int) -> Array:
            x, move = nodes[: i + 1, part], moves[: i + 1, part]
            own = np.arange(i + 1)[:, None] == i
            here = basis.factors(x, i, later, count, None)
            change = sum(
                np.abs(basis.factors(x + move * moved, i, later, count, None) - here)
                for moved in ([own, ~own] if i and basis.coupled else [own])
            )
            return np.abs(here) + change * (tiny * largest / _STEP)

        return with_bounds

    found = _sums(basis, factors, np.abs(shares) + share_units * tiny, top, variables or basis.n)
    return [sums.imag / tiny.imag for sums in found]


def _sums(
    basis: Basis, factors: Callable[[slice], Factors], shares: Array, top: int, variables: int
) -> list[Array]:
    size = max(1, _HELD // (math.comb(variables + top - 1, variables - 1) + top))
    parts = [slice(start, start + size) for start in range(0, len(shares), size)]
    found = [
        _walk(basis, factors(part), shares[None, part], top, variables, inner)
        for part in track(parts, f"summing to degree {top}")
    ]
    return [np.array([shares.sum()]), *(np.sum(sums, axis=0) for sums in list(zip(*found))[1:])]


def _walk(
    basis: Basis,
    factors: Factors,
    start: Array,
    top: int,
    variables: int,
    combine: Callable[[Array, Array], Array],
) -> list[Array]:
    """Each polynomial is one factor times a parent, which is a polynomial in later variables."""
    # By total degree: blocks of parents, each with its degree within the current group.
    parents: list[list[tuple[int, Array]]] = [[(0, start)], *([] for _ in range(top))]
    found: list[list[Array]] = [[start], *([] for _ in range(top))]
    for i in reversed(range(variables if top else 0)):
        if basis.ends_group(i):
            parents = [[(0, block) for _, block in blocks] for blocks in parents]
        shared = factors(i, 0, top) if basis.ends_group(i) else None
        for later in reversed(range(top)):
            for in_group, blocks in groupby(parents[later], itemgetter(0)):
                block = np.concatenate([rows for _, rows in blocks])
                count = top - later
                table = factors(i, in_group, count) if shared is None else shared[:count]
                for own, new in enumerate(combine(table, block), 1):
                    found[later + own].append(new)
                if i > 0:
                    for own, row in enumerate(table[:-1], 1):
                        parents[later + own].append((in_group + own, row * block))
    return [np.concatenate(blocks)[::-1] for blocks in found]
