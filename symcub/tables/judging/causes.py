"""Misprints that could explain a residual, and the least-squares fit of each.

A wrong entry leaves a residual along its column of the Jacobian, and a number that is repeated
over an orbit leaves one along the sum of its columns. Gauss-Newton follows a large misprint back.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations
from typing import TypeAlias

import numpy as np
from gmpy2 import mpq

from symcub.exact.arrays import Array, Floats, array_of, log_sizes
from symcub.exact.balls import Precision
from symcub.solve.sums import values
from symcub.tables.judging.scan import precise_residuals
from symcub.tables.reading.table import Table

Unknown: TypeAlias = tuple[tuple[int, int, int], ...]  # The (row, column, sign) of each copy.
Cause: TypeAlias = tuple[Unknown, ...]

_ALIKE = 1e-13  # Copies of a number that was computed in float64 differ by less.
_TINY = 1e-30  # A complex step, which gives a derivative without cancellation.
_LINEAR = 1e-8  # A change so small is better taken from its derivative.
_BLIND = 1e-7  # At a low degree, a smaller slope is a zero that symmetry makes.
_FINALISTS = 64
_STAGES = 1, 1, 2, 2, 2  # Degrees of the first steps. Low ones converge from afar.


def single_causes(table: Table) -> list[Cause]:
    """Each entry, and each set of entries that print one number."""
    entries, weights = _entries(table, range(len(table.rows)))
    found: list[Unknown] = [((row, column, 1),) for row, column in entries + weights]
    for kind in (entries, weights):
        for signed in (True, False):
            found += _copies(table, kind, signed, exactly=True) + _copies(table, kind, signed)
    return [(unknown,) for unknown in dict.fromkeys(found)]


def double_causes(table: Table, top: int) -> list[Cause]:
    """Two weights; or two coordinates of one orbit, as when a wrong a gives a wrong 1 - 2a."""
    found: list[Cause] = []
    for orbit in _copies(table, _entries(table, range(len(table.rows)))[1], signed=True):
        numbers = _copies(table, _entries(table, [row for row, _, _ in orbit])[0], signed=True)
        if len(numbers) <= table.basis.n + 1:
            found += combinations([copies for copies in numbers if len(copies) > 1], 2)
    columns = np.concatenate(values(table.basis, table.as_rule(table.floats)[0], top))
    columns, residual = columns / np.linalg.norm(columns, axis=0), _residual(table, top)[0]
    last = len(table.floats) - 1
    for first in np.argsort(-abs(residual @ columns))[:_FINALISTS].tolist():
        rest = columns - np.outer(columns[:, first], columns[:, first] @ columns)
        left = residual - columns[:, first] * (columns[:, first] @ residual)
        second = int(np.argmax(abs(left @ rest) / (np.linalg.norm(rest, axis=0) + 1e-9)))
        found.append(tuple(((row, last, 1),) for row in sorted((first, second))))
    return [cause for cause in dict.fromkeys(found) if cause[0] != cause[1]]


def ranked(table: Table, causes: Sequence[Cause], top: int) -> list[tuple[float, Cause, Floats]]:
    """The best causes first, each with the share of the residual left, and its changes."""
    residual, scale = _residual(table, top)
    size = 10 ** max(scale, -100)  # At so small a size the fit is linear, whatever the size.
    residual, fit = residual * size, _Fit(table, causes)
    changes = np.zeros((len(causes), len(causes[0])))
    for step, degree in enumerate([*_STAGES, *[top] * 6]):
        count = math.comb(table.basis.n + degree, degree)
        left, slopes = fit.at(changes, residual[:count], degree)
        steps = _solve(slopes, left, _BLIND * (degree < top))
        changes = changes - steps
        if step == len(_STAGES):
            kept = np.argsort(np.linalg.norm(left - (slopes * steps[:, None]).sum(-1), axis=1))
            causes, changes = [causes[i] for i in kept[:_FINALISTS]], changes[kept[:_FINALISTS]]
            fit = _Fit(table, causes)
    shares = np.linalg.norm(fit.at(changes, residual, top)[0], axis=1) / np.linalg.norm(residual)
    exact = 10.0 ** (scale - max(scale, -100))
    return [(shares[i], causes[i], changes[i] * exact) for i in np.argsort(shares)]


def changed(table: Table, cause: Cause, changes: Iterable[float], scale: int = 0) -> Table:
    """The table with each unknown moved by its change times 10^scale."""
    rows = list(table.rows)
    for unknown, change in zip(cause, changes):
        for row, column, sign in unknown:
            rows[row] = cells = list(rows[row])
            value = cells[column].value + sign * mpq(float(change)) * mpq(10) ** scale
            cells[column] = cells[column]._replace(value=value)
    return replace(table, rows=rows)


def polished(table: Table, cause: Cause, top: int) -> tuple[Table, Floats]:
    """The fit to all of the table's digits, and log10 of the uncertainty of each unknown."""
    before = np.inf
    for _ in range(8 + table.printed // 8):
        residual, scale = _residual(table, top)
        slopes = _Fit(table, [cause]).at(np.zeros((1, len(cause))), residual, top)[1]
        change = _solve(slopes, residual[None], 0)[0]
        table = changed(table, cause, -change, scale)
        if not (now := scale + np.log10(np.linalg.norm(residual))) < before - 0.1:
            break
        before = now
    return table, now + np.log10(np.linalg.norm(np.linalg.pinv(slopes[0]), axis=1))


class _Fit:
    """The rows that some causes touch, side by side."""

    def __init__(self, table: Table, causes: Sequence[Cause]) -> None:
        pieces: dict[tuple[int, int], int] = {}
        marks = [
            (k, column, pieces.setdefault((i, row), len(pieces)), sign)
            for i, cause in enumerate(causes)
            for k, unknown in enumerate(cause)
            for row, column, sign in unknown
        ]
        *where, signs = np.array(marks).T
        self.table, (self.owners, rows) = table, np.array(list(pieces)).T
        self.entries = table.floats[:, rows]
        self.directions = np.zeros((len(causes[0]), *self.entries.shape))
        self.directions[tuple(where)] = signs
        self.starts = np.searchsorted(self.owners, range(len(causes)))
        self.before = cache(lambda top: self._terms(self.entries, top))

    def at(self, changes: Floats, residual: Floats, top: int) -> tuple[Array, Array]:
        """For each cause, the residual after its changes, and the Jacobian there."""
        moved = self.entries + (self.directions * changes[self.owners].T[:, None]).sum(axis=0)
        terms = [self._terms(moved + 1j * _TINY * way, top) for way in self.directions]
        slopes = np.stack([term.imag / _TINY for term in terms], axis=-1)
        linear = abs(changes).max(axis=1, keepdims=True) < _LINEAR
        effect = np.where(
            linear, (slopes * changes[:, None]).sum(-1), terms[0].real - self.before(top)
        )
        after = np.nan_to_num(residual + effect, nan=1e100)
        return after.clip(-1e100, 1e100), np.nan_to_num(slopes).clip(-1e100, 1e100)

    def _terms(self, entries: Array, top: int) -> Array:
        nodes, shares = self.table.as_rule(entries)
        terms = np.concatenate(values(self.table.basis, nodes, top)) * shares
        return np.add.reduceat(terms, self.starts, axis=1).T


def _solve(slopes: Array, residuals: Array, blind: float) -> Floats:
    """Least squares for each cause, with slopes below `blind` taken as zero."""
    kept = np.where(np.linalg.norm(slopes, axis=1, keepdims=True) > blind, slopes, 0)
    return (np.linalg.pinv(kept, 1e-10) @ residuals[..., None])[..., 0]


def _residual(table: Table, top: int) -> tuple[Floats, int]:
    """(r, e) for the residual r·10^e up to a degree."""
    residual = np.concatenate(precise_residuals(table, top))
    least = -2 * table.printed - 100 if table.bits else -200
    scale = int(np.clip(np.nan_to_num(log_sizes(residual).max()), least, 300))
    with Precision(64):
        scaled = residual * array_of([mpq(10) ** -scale], table.bits and 64)
    return np.nan_to_num(scaled.astype(float)), scale


def _entries(table: Table, rows: Sequence[int]) -> tuple[list[tuple[int, int]], ...]:
    """The places of the coordinates and of the weights."""
    *columns, last = (j for j in range(len(table.floats)) if j != table.spare)
    return [(i, j) for i in rows for j in columns], [(i, last) for i in rows]


def _copies(
    table: Table, places: list[tuple[int, int]], signed: bool, exactly: bool = False
) -> list[Unknown]:
    """The places gathered by their number, or by its size."""
    rows, columns = np.array(places).T
    numbers = table.floats[columns, rows]
    signs = np.where((numbers < 0) & (not signed), -1, 1).tolist()
    keys: Iterable[Hashable]
    if exactly:
        keys = (table.rows[i][j].value * sign for (i, j), sign in zip(places, signs))
    else:
        distinct, keys = np.unique(numbers * signs, return_inverse=True)
        apart = np.diff(distinct, prepend=-np.inf) > _ALIKE * abs(numbers).max()
        keys = np.cumsum(apart)[keys].tolist()
    groups = defaultdict(list)
    for key, place, sign in zip(keys, places, signs):
        groups[key].append((*place, sign))
    return [tuple((i, j, sign * group[0][2]) for i, j, sign in group) for group in groups.values()]
