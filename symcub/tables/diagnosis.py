"""Why a table falls short. A cause is named only if mending it gives a rule, and no rival does."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from symcub.exact.number import Exact, approximate
from symcub.exact.rounding import to_decimal
from symcub.exact.sums import total
from symcub.solve.arrays import Floats
from symcub.tables.causes import Cause, changed, double_causes, polished, ranked, single_causes
from symcub.tables.scan import Scan, known_degree, levels, scan
from symcub.tables.suspects import Misprint, misprints
from symcub.tables.table import Table

_TRIALS = 4, 3, 2, 7  # Degrees at which to fit, if the table's own is not known.
_WORK = 10**6  # Entries times equations in one fit.
_EXPLAINED = 0.1  # The share of the residual that a cause may leave.
_RIVAL = 2  # A cause that leaves at most so many times more than the best is its rival.


class Diagnosis(NamedTuple):
    mended: Table
    degree: int
    """That of the mended table."""
    misprints: tuple[Misprint, ...] = ()
    remark: str = ""
    """What is wrong, if it is not an entry."""


def diagnose(table: Table, found: Scan, expected: int | None) -> Diagnosis | None:
    return next(filter(None, _Search(table, found, expected).attempts()), None)


class _Search:
    def __init__(self, table: Table, found: Scan, expected: int | None) -> None:
        self.table, self.found, self.n = table, found, table.basis.n
        self.aim = max(found.near, expected or 0)
        self.most = 2
        while (
            math.comb(self.n + self.most + 1, self.n) * table.floats.size <= _WORK
            and self.most < 60
        ):
            self.most += 1
        wanted = [min(self.aim, self.most), *_TRIALS, found.strict + 4]
        known = known_degree(table.basis, min(self.most, max(wanted)), self.n)
        self.trials = [d for d in dict.fromkeys(wanted) if max(1, found.strict) < d <= known]

    def attempts(self) -> Iterator[Diagnosis | None]:
        short = self.found.strict < 0  # The weights do not add up.
        yield from self._doubled_rows() if short else ()
        if math.comb(self.n + 2, 2) * self.table.floats.size > 10 * _WORK:
            return
        singles = single_causes(self.table) if self.trials else []
        yield from (self._wrong_entries(singles, top) for top in self.trials)
        if short:
            yield self._missing_row()
            yield self._wrong_scale()
        yield from (self._wrong_entries(double_causes(self.table, top), top) for top in self.trials)

    def _wrong_entries(self, causes: list[Cause], top: int) -> Diagnosis | None:
        if not causes:
            return None
        (left, cause, changes), *others = ranked(self.table, causes, top)
        if not left < _EXPLAINED or (others and others[0][0] < _RIVAL * left + 1e-9):
            return None
        mended, doubts, degree = self._refit(changed(self.table, cause, changes), cause, top)
        if degree < top or not self._is_telling(degree, len(cause)):
            return None
        return Diagnosis(mended, degree, misprints(self.table, mended, cause, doubts))

    def _refit(self, table: Table, cause: Cause, top: int) -> tuple[Table, Floats, int]:
        """Fit at one degree, and again at the degree which that reveals."""
        mended, doubts = polished(table, cause, top)
        after = scan(mended)
        if (higher := min(after.near, self.most)) > top:
            mended, doubts = polished(mended, cause, higher)
            after = scan(mended)
        return mended, doubts, after.degree

    def _is_telling(self, degree: int, unknowns: int) -> bool:
        """Whether more degrees were mended than so many unknowns could mend in any table."""
        before = levels(self.table, min(degree, max(self.found.strict + 7, 2)))
        failed = sum(level.failing is not None for level in before)
        return failed > unknowns - (self.found.strict < self.aim <= degree)

    def _doubled_rows(self) -> Iterator[Diagnosis]:
        table, first, again = self.table, {}, {}
        for i, row in enumerate(table.floats.T.tolist()):
            if first.setdefault(tuple(row), i) != i:
                again[i] = first[tuple(row)]
        if again:
            kept = list(first.values())
            mended = replace(
                table, rows=[table.rows[i] for i in kept], lines=[table.lines[i] for i in kept]
            )
            if (degree := scan(mended).degree) > 0:
                i, more = min(again), f", and so do {len(again) - 1} more" * (len(again) > 1)
                remark = f"row {i + 1} (line {table.lines[i]}) seems to be doubled: it repeats row {again[i] + 1}{more}"
                yield Diagnosis(mended, degree, remark=remark)

    def _missing_row(self) -> Diagnosis | None:
        table, count = self.table, len(self.table.rows)
        weight = approximate(table.mass - self._weight(), table.bits or 64)
        guess = [*map(mpq, np.median(table.floats[:-1], axis=1).tolist()), weight]
        row = [cell._replace(value=value) for cell, value in zip(table.rows[0], guess)]
        cause = tuple(((count, j, 1),) for j in range(len(row)) if j != table.spare)
        mended, _, degree = self._refit(replace(table, rows=[*table.rows, row]), cause, 1)
        if (
            degree < 2
            or abs(mended.floats[:-1, :-1] - mended.floats[:-1, -1:])[
                [j for ((_, j, _),) in cause[:-1]]
            ]
            .max(axis=0)
            .min()
            < 1e-6
        ):
            return None
        numbers = mended.floats[:, -1].copy()
        if table.spare is not None:
            numbers[table.spare] += 1 - numbers[:-1].sum()
        *node, last = (f"{x:.6g}" for x in (*(numbers[:-1].round(9) + 0), numbers[-1]))
        remark = f"a row seems to be missing, with a node near ({', '.join(node)}) and a weight near {last}"
        return Diagnosis(mended, degree, remark=remark)

    def _wrong_scale(self) -> Diagnosis | None:
        weight = self._weight()
        if not (ratio := approximate(weight / self.table.mass, 64)) > 0:
            return None
        mended = replace(self.table, mass=weight)
        if (degree := scan(mended).degree) < max(2, self.found.near) or abs(ratio - 1) < mpq(
            1, 1000
        ):
            return None
        remark = f"every weight seems to be {to_decimal(ratio, 6)} times what it should be"
        return Diagnosis(mended, degree, remark=remark)

    def _weight(self) -> Exact:
        return total(row[-1].value for row in self.table.rows)
