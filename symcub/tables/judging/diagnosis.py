"""Why a table falls short. A cause is named only if mending it gives a rule, and no rival does."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from symcub.exact.arrays import Floats
from symcub.exact.number import approximate
from symcub.exact.writing.rounding import to_decimal
from symcub.tables.judging.causes import (
    Cause,
    changed,
    double_causes,
    polished,
    ranked,
    single_causes,
)
from symcub.tables.judging.scan import Scan, known_degree, levels, scan
from symcub.tables.judging.suspects import Misprint, corrected, misprints
from symcub.tables.reading.table import Table

_TRIALS = 4, 3, 2, 7  # Degrees at which to fit, if the table's own is not known.
_WORK = 10**6  # Entries times equations in one fit.
_HIGHEST = 60
_APART = 1e-3  # A missing node so near another would more likely be a wrong weight.
_SAME = 1e-13
_NEAR_ONE = mpq(1, 1000)  # A factor so near 1 is reported by its distance from 1.
_FLOAT_NOISE = mpq(1, 10**12)  # Arithmetic in float64 may leave a factor so near 1.
_FACTOR_GAIN = 0.5  # Dividing by a common factor must lower log10 of the error by so much.
_EXPLAINED = 0.1  # The share of the residual that a cause may leave.
_RIVAL = 2  # A cause that leaves at most so many times more than the best is its rival.


class Diagnosis(NamedTuple):
    mended: Table
    degree: int
    """That of the mended table."""
    misprints: tuple[Misprint, ...] = ()
    remark: str = ""
    """What is wrong if it is not an entry, or a doubt about the entry."""
    faults: int = 1

    def changes_every_weight(self, table: Table) -> bool:
        wrong = sum(x.column == table.columns[-1] for x in self.misprints)
        return wrong == len(table.rows) or self.mended.mass is not table.mass


def diagnose(table: Table, found: Scan, expected: int | None) -> Diagnosis | None:
    return next(filter(None, _Search(table, found, expected).attempts()), None)


class _Search:
    def __init__(self, table: Table, found: Scan, expected: int | None) -> None:
        self.table, self.found, self.aim = table, found, max(found.near, expected or 0)
        self.most = max((d for d in range(2, _HIGHEST) if self._work(d) <= _WORK), default=2)
        wanted = [min(self.aim, self.most), *_TRIALS, found.strict + 4]
        known = known_degree(table.basis, min(self.most, max(wanted)), table.basis.n)
        if self._work(2) > 10 * _WORK:
            known = 0
        self.trials = [d for d in dict.fromkeys(wanted) if max(1, found.strict) < d <= known]

    def attempts(self) -> Iterator[Diagnosis | None]:
        """The simplest causes first."""
        unbalanced = self.found.degree < 0
        if unbalanced:
            yield self._doubled_rows()
        singles = single_causes(self.table) if self.trials else []
        yield from (self._wrong_entries(singles, top) for top in self.trials)
        if unbalanced and self.trials:
            yield self._missing_row()
        if self.found.strict < 0 and self.trials:
            yield self._wrong_scale()
        yield from (self._wrong_entries(double_causes(self.table, top), top) for top in self.trials)

    def _work(self, degree: int) -> int:
        return math.comb(self.table.basis.n + degree, degree) * self.table.floats.size

    def _wrong_entries(self, causes: list[Cause], top: int) -> Diagnosis | None:
        if not causes:
            return None
        fits = ranked(self.table, causes, top)
        if not fits[0][0] < _EXPLAINED:
            return None
        best = [fit for fit in fits if fit[0] < _RIVAL * fits[0][0] + 1e-9]
        rivals = {cause: changed(self.table, cause, changes) for _, cause, changes in best[:4]}
        if not _are_alike([rival.floats for rival in rivals.values()], best[0][2]):
            return None
        # A wrong sign can make two rows equal, and then only the table's order tells which it is.
        cause = min(rivals, key=lambda cause: _disorder(rivals[cause].floats))
        mended, doubts, degree = self._refit(rivals[cause], cause, top)
        if degree < top or not self._is_telling(mended, degree, len(cause)):
            return None
        found = misprints(self.table, mended, cause, doubts)
        degree = max(degree, scan(corrected(self.table, found)).degree)
        return Diagnosis(mended, degree, found, self._twin(found), len(cause))

    def _twin(self, found: tuple[Misprint, ...]) -> str:
        rows, own = self.table.floats.T, found[0].row
        twins = [i for i in np.flatnonzero(abs(rows - rows[own]).max(axis=1) < _SAME) if i != own]
        if len(found) > 1 or not twins:
            return ""
        return f"row {twins[0] + 1} is the same as row {own + 1}, and may be the wrong one"

    def _refit(self, table: Table, cause: Cause, top: int) -> tuple[Table, Floats, int]:
        """Fit at one degree, and again at the degree which that reveals; -1 if it does not help."""
        mended, doubts = polished(table, cause, top)
        after = scan(mended)
        if (higher := min(after.near, self.most)) > top:
            mended, doubts = polished(mended, cause, higher)
            after = scan(mended)
        gain = self.found.error(after.degree) - after.error(after.degree)
        return mended, doubts, after.degree if gain > -math.log10(_EXPLAINED) else -1

    def _is_telling(self, mended: Table, degree: int, unknowns: int) -> bool:
        """Whether more degrees were mended than so many unknowns could mend in any table."""
        top = min(degree, self.found.strict + 7)
        before, floor = levels(self.table, top), max(x.error for x in levels(mended, top))
        failed = sum(x.failing is not None and x.error > floor + 0.5 for x in before)
        awaited = self.found.degree < self.aim <= degree or degree == self.found.degree
        return failed > unknowns - awaited

    def _doubled_rows(self) -> Diagnosis | None:
        table = self.table
        _, firsts, kinds = np.unique(table.floats, axis=1, return_index=True, return_inverse=True)
        originals = firsts[kinds.ravel()].tolist()
        again = [i for i, original in enumerate(originals) if original != i]
        mended = replace(table, rows=[table.rows[i] for i in sorted(firsts)])
        if not again or (degree := scan(mended).degree) < 1:
            return None
        row = f"row {again[0] + 1} (line {table.lines[again[0]]})"
        more = f", and {len(again) - 1} more repeat others" * (len(again) > 1)
        remark = f"{row} seems to be doubled: it repeats row {originals[again[0]] + 1}{more}"
        return Diagnosis(mended, degree, remark=remark)

    def _missing_row(self) -> Diagnosis | None:
        table, count = self.table, len(self.table.rows)
        weight = approximate(table.mass - table.weight, table.bits or 64)
        guess = [*map(mpq, np.median(table.floats[:-1], axis=1).tolist()), weight]
        row = [cell._replace(value=value) for cell, value in zip(table.rows[0], guess)]
        cause = tuple(((count, j, 1),) for j in range(len(row)) if j != table.spare)
        mended, _, degree = self._refit(replace(table, rows=[*table.rows, row]), cause, 1)
        nodes, _ = mended.as_rule(mended.floats)
        if degree < 2 or abs(nodes[:, :-1] - nodes[:, -1:]).max(axis=0).min() < _APART:
            return None
        node, last = mended.floats[:-1, -1].copy(), mended.floats[-1, -1]
        if table.spare is not None:
            node[table.spare] += 1 - node.sum()
        near = ", ".join(f"{x:.6g}" for x in node.round(9) + 0)
        remark = (
            f"a row seems to be missing, with a node near ({near}) and a weight near {last:.6g}"
        )
        return Diagnosis(mended, degree, remark=remark)

    def _wrong_scale(self) -> Diagnosis | None:
        """A common factor on the weights, if the table is a rule once it is divided out."""
        table = self.table
        excess = approximate(table.weight / table.mass - 1, 64)
        if excess <= -1 or (table.bits is None and abs(excess) < _FLOAT_NOISE):
            return None
        mended = replace(table, mass=table.weight)
        after = scan(mended)
        # A wrong weight or noise spoils the sum too, but then dividing leaves the other errors.
        gain = self.found.error(after.degree) - after.error(after.degree)
        # Symmetry alone gives degree 1, but a single node can have no more.
        least_degree = 1 if len(table.rows) == 1 else 2
        if after.degree < least_degree or gain < _FACTOR_GAIN:
            return None
        remark = f"every weight seems to be {_factor_text(excess)} times what it should be"
        return Diagnosis(mended, after.degree, remark=remark, faults=2)


def _factor_text(excess: mpq) -> str:
    """The factor 1 + `excess`, written so that it never reads as 1."""
    if abs(excess) >= _NEAR_ONE:
        return str(to_decimal(1 + excess, 6))
    return f"1 {'+' if excess > 0 else '-'} {to_decimal(abs(excess), 2)}"


def _are_alike(tables: list[Floats], changes: Floats) -> bool:
    """Whether mended tables differ only in the order of their rows."""
    mixture = np.sqrt(np.arange(2, len(tables[0]) + 2))
    first, *others = (np.sort(mixture @ entries) for entries in tables)
    size = abs(changes).min()
    return all(size > 1e-9 and abs(other - first).max() < 1e-6 * size for other in others)


def _disorder(entries: Floats) -> tuple[int, int, float]:
    """How often the coordinates step against their trend, in how many ways, and how far."""
    steps = np.diff(entries[:-1]).round(9)
    against = int(min((steps < 0).sum(), (steps > 0).sum()))
    return against, len(np.unique(abs(steps))), float((steps**2).sum())
