"""A node's share times products of its steps, with conjugate nodes summed as one."""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpq

from symcub.exact.cached import cached_property
from symcub.exact.kinds.ratio import Ratio
from symcub.exact.kinds.surd import Surd
from symcub.exact.number import ZERO, Exact, Number

Places = tuple[int, ...]  # The steps in a product, in order.
Steps = tuple[tuple[int, int | None], ...]  # Each is one of a node's values, less another or 0.


class Node:
    def __init__(self, share: Exact, values: Sequence[Exact], steps: Steps) -> None:
        self.share, self.values, self.steps = share, values, steps
        self._terms: dict[Places, Exact] = {(): share}

    @cached_property
    def _sizes(self) -> list[Exact]:
        return _differences(self.values, self.steps)

    def term(self, places: Places) -> Exact:
        if places not in self._terms:
            self._terms[places] = self.term(places[:-1]) * self._sizes[places[-1]]
        return self._terms[places]


class Pair:
    """Two conjugate nodes, whose steps are offset + slope·u, where u is their first value.

    In a rule the offsets and the sums of share·u^p are far shorter than the nodes, and hold no
    root. So the long numbers are met only in the few sums, and not in each product.
    """

    def __init__(self, share: Exact, u: Surd, line: Sequence[tuple[Exact, Exact]]) -> None:
        self._line, self._trace, self._norm = line, 2 * u.a, u.norm()
        even, odd = _parts(share, u)
        self._terms: dict[tuple[Places, int], Exact] = {
            ((), 0): 2 * even,
            ((), 1): 2 * (even * u.a + odd * u.b * u.root.radicand),
        }

    def term(self, places: Places, power: int = 0) -> Exact:
        """The sum of share·u^power times a product of steps."""
        if (places, power) not in self._terms:
            if places:  # The first step is u itself, and costs no sum, so it is taken off first.
                (offset, slope), rest = self._line[places[0]], places[1:]
                value = self.term(rest, power + 1) * slope if slope else ZERO
                value += self.term(rest, power) * offset if offset else ZERO
            else:
                last, before = self.term((), power - 1), self.term((), power - 2)
                value = self._trace * last - self._norm * before
            self._terms[places, power] = value
        return self._terms[places, power]


def paired(nodes: Sequence[Node]) -> list[Node | Pair]:
    """The nodes, with neighbours that are conjugate made one."""
    found: list[Node | Pair] = []
    for node in nodes:
        if found and isinstance(last := found[-1], Node) and (pair := _pair(last, node)):
            found[-1] = pair
        else:
            found.append(node)
    return found


def _pair(first: Node, second: Node) -> Pair | None:
    u = first.values[0]
    if not isinstance(u, Surd) or first.steps != second.steps:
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
    line = zip(_differences(offsets, first.steps), _differences(slopes, first.steps))
    return Pair(first.share, u, list(line))


def _differences(values: Sequence[Exact], steps: Steps) -> list[Exact]:
    return [values[to] if start is None else values[to] - values[start] for to, start in steps]


def _parts(x: Exact, u: Surd) -> tuple[Exact, Exact]:
    """(a, b) such that x is a + b times the root of u."""
    return (x.a, x.b) if isinstance(x, Surd) and x.root == u.root else (x, ZERO)


def _rational_quotient(x: Exact, y: Exact) -> mpq | None:
    if isinstance(x, Ratio) and isinstance(y, Ratio) and x.powers == y.powers:
        return x.scale / y.scale
    if isinstance(x, Number) or (x and isinstance(y, Number)):
        return None
    return ZERO if isinstance(y, Number) else x / y
