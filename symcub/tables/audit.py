"""Checking a table from a paper or another library."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from dataclasses import dataclass

from gmpy2 import mpq

from symcub import limits
from symcub.errors import InputError, MomentError, brief
from symcub.exact.balls import Ball, Precision, ball_of, known_sign
from symcub.exact.number import Exact, enclose, sign
from symcub.exact.rounding import binary_exponent, to_decimal
from symcub.formats.disk import read_text
from symcub.formats.rule_file import FORMAT, from_json
from symcub.functionals.base import Functional, measure_of, require_dimension
from symcub.functionals.mapped import Mapped
from symcub.functionals.moments import Exponents, monomial_text
from symcub.functionals.names import NAMED, named
from symcub.functionals.support import strays
from symcub.progress import track
from symcub.rules.certificate import Certificate
from symcub.rules.degree import error_on, exponents_of, find_degree
from symcub.rules.rule import rule_of
from symcub.rules.scheme import Scheme
from symcub.rules.verify import verify
from symcub.tables.allowance import Miss, Scan, digits_of
from symcub.tables.columns import Columns, interpret
from symcub.tables.sheet import Cell, read_sheet

_COARSE = mpq(1, 4)  # If rounding allows this relative error, passing shows nothing.
_QUICK = 10**6  # Rows times monomials that are searched for the worst, past the degree that holds.


@dataclass(frozen=True, repr=False)
class TableCertificate(Certificate):
    """What `verify_table` found. For decimals, all of it is as far as the printed digits show."""

    exact: bool
    worst: Exponents | None
    """The monomial of largest relative error, up to degree 3 or the first degree that fails."""
    digits: int | None
    """The digits to which the moments hold, up to degree 3 or `degree`. None if they are exact."""
    assumed: tuple[str, ...]
    _worst_error: mpq | None
    _digits_by_degree: tuple[int, ...]

    def _degree_text(self) -> str:
        if self.exact:
            return super()._degree_text()
        if self.monomial is None:
            return f"at least {self.degree}; too few digits or moments are known to judge the next"
        degree = "none" if self.degree < 0 else f"{self.degree}, to the printed digits"
        return f"{degree}; the first monomial that fails is {monomial_text(self.monomial)}"

    def _findings(self) -> list[tuple[str, str]]:
        findings = super()._findings()
        if self.worst is not None and self._worst_error is not None:
            error = to_decimal(abs(self._worst_error), 2)
            findings.append(("Worst", f"{monomial_text(self.worst)}, with relative error {error}"))
        if not self.exact:
            each = ", ".join(map(str, self._digits_by_degree))
            findings.append(("Digits", f"{self.digits} hold; by degree from 0: {each}"))
        return findings + [("Assumed", text) for text in self.assumed]


def verify_table(
    path: str | os.PathLike[str], on: object = None, *, digits: int | None = None
) -> TableCertificate:
    """Check a file with one row x1, ..., xn, weight a node, or a saved rule.

    `on` is a functional, or the name or class of one whose dimension the table gives. Exact
    entries are judged exactly. A decimal may be off by a unit in its last place, or in the place
    that `digits` sets.
    """
    text = read_text(path)
    digits = None if digits is None else limits.DIGITS.count(digits)
    if str(path).lower().endswith(".json") or f'"{FORMAT}"' in text:
        rule = from_json(text, str(path))
        if (
            on is not None
            and (other := _maker(on)(rule.measure.functional.n)) != rule.measure.functional
        ):
            raise InputError(
                f"{path} is a rule for {rule.measure.functional}, not {other}; name no region"
            )
        return _judge_exactly(rule, ())
    if on is None:
        raise InputError(f"{path} does not name its region; say which, as in --on simplex")
    make = _maker(on)
    try:
        table = interpret(read_sheet(text), make, getattr(on, "n", None), digits)
        if any(cell.unit for row in (*table.nodes, table.shares) for cell in row):
            return _judge_decimals(table)
        points = [[(cell.value, 1) for cell in node] for node in table.nodes]
        rule = Scheme.of(measure_of(table.functional), points, [w.value for w in table.shares])
        return _judge_exactly(rule, tuple(table.assumed))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _maker(on: object) -> Callable[[int], Functional]:
    if isinstance(on, Functional) and not isinstance(on, Mapped):
        require_dimension(on)
        return lambda n: on
    if isinstance(on, str):
        return named(on)
    if not callable(on):
        raise InputError(f"cannot check a table on {brief(on)}; choose from {', '.join(NAMED)}")
    return on


def _work(rows: int, n: int, degree: int) -> int:
    return rows * math.comb(n + degree - 1, degree)


def _judge_exactly(rule: Scheme, assumed: tuple[str, ...]) -> TableCertificate:
    found, functional = verify(rule_of(rule)), rule.measure.functional
    misses: list[Miss] = []
    first = int(found.degree) + 1 if found.monomial else 0
    degrees = range(first, max(3, first) + 1)
    if (
        found.monomial is not None
        and not isinstance(functional, Mapped)
        and _work(len(rule), functional.n, degrees[-1]) <= _QUICK
    ):
        error = (find_degree(rule)[2] or 1) / rule.measure.mass
        nodes = [[Cell(x) for x in node] for node in rule.spread(rule.values)]
        scan = Scan(
            rule.measure,
            nodes,
            [Cell(w) for w in rule.shares],
            128 + int(max(0, 96 - binary_exponent(error))),
        )
        misses = _all_misses(scan, degrees)
    worst = max(misses, key=lambda miss: abs(miss.error), default=None)
    return TableCertificate(
        **vars(found),
        exact=True,
        worst=worst and exponents_of(worst.monomial, functional.n),
        digits=None if found.degree >= 3 or not worst else digits_of(worst.error),
        assumed=assumed,
        _worst_error=worst.error if worst else None,
        _digits_by_degree=(),
    )


def _all_misses(scan: Scan, degrees: range) -> list[Miss]:
    misses: list[Miss] = []
    try:
        for degree in degrees:
            misses += scan.misses(degree)
    except MomentError:
        pass
    return misses


def _judge_decimals(table: Columns) -> TableCertificate:
    functional, nodes, shares, assumed = table
    n, cells = functional.n, [cell for row in (*nodes, shares) for cell in row]
    printed = max(1, *(cell.digits for cell in cells))
    bits = 128 + 4 * digits_of(min(cell.unit for cell in cells if cell.unit))
    noise = mpq(1, 2 ** (bits - 64))  # Far above the error of the scan, and far below any unit.
    limits.TABLE_WORK.check(_work(len(nodes), n, 3))
    scan = Scan(measure_of(functional), nodes, shares, bits)
    degree, first, worsts = -1, None, []
    for d in track(range(2 * len(nodes) + 4), "checking the degrees"):
        if d > max(3, degree + 1):
            break
        misses, work = [], _work(len(nodes), n, d)
        try:
            for miss in scan.misses(d):
                misses.append(miss)
                if d > 3 and work > _QUICK and abs(miss.error) > miss.allowed + noise:
                    break
                limits.TABLE_WORK.check(len(misses) * len(nodes))
        except MomentError:
            break
        worsts.append(max(misses, key=lambda miss: abs(miss.error)))
        if degree == d - 1 and first is None:
            first = next((miss for miss in misses if abs(miss.error) > miss.allowed + noise), None)
            telling = abs(worsts[-1].error) <= noise or worsts[-1].allowed < _COARSE
            degree += first is None and telling and d < 2 * len(nodes)
    each = [min(printed, digits_of(miss.error)) if miss.error else printed for miss in worsts]
    worst = max(worsts, key=lambda miss: abs(miss.error))
    signs = [sign(w.value) or 0 for w in shares]
    outside, boundary = strays([_place(functional, node, bits) for node in nodes])
    return TableCertificate(
        functional,
        degree,
        monomial=first and exponents_of(first.monomial, n),
        positive=min(signs) > 0,
        negative=tuple(i for i, known in enumerate(signs) if known < 0),
        outside=outside,
        boundary=boundary,
        _error=_exact_error(table, first) if first else None,
        exact=False,
        worst=exponents_of(worst.monomial, n),
        digits=min(each[: max(3, degree) + 1]),
        assumed=tuple(assumed),
        _worst_error=worst.error,
        _digits_by_degree=tuple(each),
    )


def _exact_error(table: Columns, miss: Miss) -> Exact:
    nodes = [[cell.value for cell in node] for node in table.nodes]
    shares = [cell.value for cell in table.shares]
    return (
        error_on(measure := measure_of(table.functional), nodes, shares, miss.monomial)
        * measure.mass
    )


def _place(functional: Functional, node: list[Cell], bits: int) -> int | None:
    """As `Support.locate`, but a node is on the boundary if its rounding could put it there."""
    if (support := measure_of(functional).support) is None:
        return None
    with Precision(bits):
        point = [
            (enclose(c.value, bits) + Ball(0, ball_of(c.unit + mpq(1, 2**bits))), 1) for c in node
        ]
        slacks = support.in_terms_of(lambda end: enclose(end, bits)).slacks(point)
    return min(map(known_sign, slacks), default=1)
