"""A table that lists one node of each orbit, as papers do, with the other nodes written out."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import permutations, product

import numpy as np

from symcub.exact.arrays import Floats, rough_float
from symcub.tables.reading.rows import Cell, Row

_WIDEST = 4  # Coordinates of a row.
_LONGEST = 500  # Rows.
_PLANE = 5e-3  # How nearly barycentric coordinates add up to 1.
_CENTRED = 1e-5
_MISPRINTED = 1e-3  # Coordinates so near may be meant as one.

Node = tuple[Cell, ...]


def completions(rows: list[Row]) -> Iterator[tuple[list[Row], str]]:
    """Each way to complete the rows by symmetry, and what it assumes."""
    body = [row for row in rows if len(row.cells) == len(rows[-1].cells)]
    columns = list(zip(*(row.cells for row in body)))
    uncounted = [x for x in columns if not all(c.text.isdecimal() and c.value != 0 for c in x)]
    columns = uncounted if len(uncounted) > 1 else columns
    others = (cell for row in rows if len(row.cells) != len(body[0].cells) for cell in row.cells)
    if len(body) > _LONGEST or not all(cell.text.isdecimal() for cell in others):
        return
    if not 2 <= len(columns) <= _WIDEST + 1:
        return
    for first in (False, True):
        weights, nodes = columns[first - 1], list(zip(*columns[first : len(columns) - 1 + first]))
        points = np.array([[rough_float(cell.value) for cell in node] for node in nodes])
        barycentric = len(columns) > 3 and abs(points.sum(axis=1) - 1).max() < _PLANE
        if not barycentric and _is_whole_part(points, weights):
            continue
        kind = "barycentric coordinates in every order"
        if not barycentric:
            kind = "coordinates in every order and" if len(columns) > 2 else "node"
            kind += " with either sign"
        size = math.inf
        for gap in (0, _MISPRINTED):
            orbits = [_orbit(node, not barycentric, gap) for node in nodes]
            apart = len({min(orbit) for orbit in orbits}) == len(orbits)
            if apart and len(body) < sum(map(len, orbits)) < size:
                whole = [
                    Row(row.line, [w, *node] if first else [*node, w], "", 0, None)
                    for row, w, orbit in zip(body, weights, orbits)
                    for node in orbit.values()
                ]
                size = len(whole)
                yield whole, f"each line stands for its {kind}, and rows count them all"


def _is_whole_part(points: Floats, weights: Sequence[Cell]) -> bool:
    """Whether it is a rule for a part of the cube, such as [0, 1], and so its images are too."""
    shares = np.array([rough_float(cell.value) for cell in weights])
    return bool(abs(shares @ (abs(points).mean(axis=1) - 0.5)) < _CENTRED * abs(shares.sum()))


def _orbit(node: Node, signed: bool, gap: float) -> dict[tuple[float, ...], Node]:
    """The images of a node by their places, the node first. Rounding does not part two places."""
    known = [0.0] * signed
    choices: list[Sequence[tuple[float, Cell]]] = []
    for cell in node:
        x = rough_float(cell.value)
        unit = 0 if cell.place is None else min(_MISPRINTED, 1.5 * 10.0 ** min(cell.place, 0))
        x = next((y for y in known if abs(x - y) <= max(gap, unit)), x)
        known += [x, -x] if signed else [x]
        choices.append([(x, cell), (-x, cell.negated())] if signed else [(x, cell)])
    images: dict[tuple[float, ...], Node] = {}
    for order in permutations(choices):
        for image in product(*order):
            images.setdefault(tuple(x for x, _ in image), tuple(cell for _, cell in image))
    return images
