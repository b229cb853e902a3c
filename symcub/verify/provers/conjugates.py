"""The terms that `differences` adds up: a node's share times a product of its jumps.

That module proves a rule's degree from its weighted sums on products of differences of coordinates.
A *jump* is the difference between two neighbouring coordinates of a node, or its first coordinate.
A *share* is a weight over the sum that the weights should have, the integral of 1.

The two nodes of a Gauss rule are often conjugate: their numbers are `Surd`s of the forms
a + b√ρ and a - b√ρ. Such a pair is summed as one, so that the root never has to be multiplied out.
"""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpq

from symcub.exact.cached import cached_property
from symcub.exact.kinds.ratio import Ratio
from symcub.exact.kinds.surd import Surd
from symcub.exact.number import ZERO, Exact, Number

Jumps = tuple[tuple[int, int | None], ...]
"""Each jump of a node as (i, j): its distinct value i less its value j, or less 0 if j is None."""

JumpProduct = tuple[int, ...]
"""A product of jumps, as their places in `Jumps`, in rising order."""


class SingleNode:
    """One node. Each product is built from a shorter one, which is remembered."""

    def __init__(self, share: Exact, values: Sequence[Exact], jumps: Jumps) -> None:
        self.share, self.values, self.jumps = share, values, jumps
        self._terms: dict[JumpProduct, Exact] = {(): share}

    @cached_property
    def _jump_sizes(self) -> list[Exact]:
        return _sizes_of(self.jumps, self.values)

    def term(self, product: JumpProduct) -> Exact:
        """Return the node's share times a product of its jumps."""
        if product not in self._terms:
            self._terms[product] = self.term(product[:-1]) * self._jump_sizes[product[-1]]
        return self._terms[product]


class ConjugatePair:
    """Two conjugate nodes, each of whose jumps is offset + slope·u, where u is the first value.

    The offsets, and the sums of share·u^p over the pair, hold no root and are far shorter than the
    nodes. So the long numbers are met only in those few sums, and not in every product.
    """

    def __init__(self, share: Exact, u: Surd, lines: Sequence[tuple[Exact, Exact]]) -> None:
        """`share` and `u` are those of the first node. `lines` has each (offset, slope)."""
        self._lines, self._trace, self._norm = lines, 2 * u.a, u.norm()
        # The trace and the norm are the sum and the product of the two values of u.
        plain, of_root = _parts(share, u)
        self._terms: dict[tuple[JumpProduct, int], Exact] = {
            ((), 0): 2 * plain,
            ((), 1): 2 * (plain * u.a + of_root * u.b * u.root.radicand),
        }

    def term(self, product: JumpProduct, power: int = 0) -> Exact:
        """Return the sum over both nodes of share·u^power times a product of jumps."""
        if (product, power) not in self._terms:
            if product:
                # The first jump is u itself, which costs no addition, so it is taken off first.
                (offset, slope), rest = self._lines[product[0]], product[1:]
                value = self.term(rest, power + 1) * slope if slope else ZERO
                if offset:
                    value += self.term(rest, power) * offset
            else:
                # Both values of u satisfy u² = trace·u - norm.
                last, before = self.term((), power - 1), self.term((), power - 2)
                value = self._trace * last - self._norm * before
            self._terms[product, power] = value
        return self._terms[product, power]


def paired(nodes: Sequence[SingleNode]) -> list[SingleNode | ConjugatePair]:
    """Return the nodes, with each two neighbours that are conjugate made into a pair."""
    found: list[SingleNode | ConjugatePair] = []
    for node in nodes:
        last = found[-1] if found else None
        pair = _pair(last, node) if isinstance(last, SingleNode) else None
        if pair:
            found[-1] = pair
        else:
            found.append(node)
    return found


def _pair(first: SingleNode, second: SingleNode) -> ConjugatePair | None:
    """Return two nodes as a pair, or None unless they are conjugate with rational slopes."""
    u = first.values[0]
    if not isinstance(u, Surd) or first.jumps != second.jumps:
        return None
    parts = [_parts(x, u) for x in (first.share, *first.values)]
    if [(a, -b) for a, b in parts] != [_parts(x, u) for x in (second.share, *second.values)]:
        return None
    offsets, slopes = [], []
    for a, b in parts[1:]:
        if (slope := _rational_quotient(b, u.b)) is None:
            return None
        offsets.append(a - u.a * slope)
        slopes.append(slope)
    lines = zip(_sizes_of(first.jumps, offsets), _sizes_of(first.jumps, slopes))
    return ConjugatePair(first.share, u, list(lines))


def _sizes_of(jumps: Jumps, values: Sequence[Exact]) -> list[Exact]:
    return [values[to] if start is None else values[to] - values[start] for to, start in jumps]


def _parts(x: Exact, u: Surd) -> tuple[Exact, Exact]:
    """Return (a, b) such that x is a + b times the square root that u holds."""
    return (x.a, x.b) if isinstance(x, Surd) and x.root == u.root else (x, ZERO)


def _rational_quotient(x: Exact, y: Exact) -> mpq | None:
    """Return x/y if its form shows it to be rational, and otherwise None."""
    if isinstance(x, Ratio) and isinstance(y, Ratio) and x.powers == y.powers:
        return x.scale / y.scale
    if isinstance(x, Number) or (x and isinstance(y, Number)):
        return None
    return ZERO if isinstance(y, Number) else x / y
