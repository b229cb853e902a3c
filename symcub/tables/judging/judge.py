"""The choice of one reading, and its certificate."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

from symcub.errors import InputError
from symcub.exact.arrays import of_log_size
from symcub.exact.number import sign
from symcub.exact.writing.rounding import binary_exponent, bits_for, to_decimal
from symcub.exact.writing.text import short_text
from symcub.functionals.monomials import exponents_of
from symcub.proving import verify
from symcub.rule import rule_of
from symcub.rules.scheme import Scheme
from symcub.tables.certificate import TableCertificate, misprint_sentences
from symcub.tables.judging.diagnosis import Diagnosis, diagnose
from symcub.tables.judging.moments import exact_error, high_miss, low_misses
from symcub.tables.judging.places import place_nodes
from symcub.tables.judging.scan import Scan, scan, work
from symcub.tables.judging.suspects import unbalanced
from symcub.tables.reading.readings import Reading
from symcub.tables.reading.table import FLOAT_DIGITS, Table

USUAL_DEGREE = 3
_QUIET, _SLIGHT = -14, -2  # log10 of errors: one that hides no misprint, and one that may be one.
_TRIED = 8  # Readings in which a misprint is sought, if none is a rule.
_ASTRAY = 0.4  # A share of nodes outside that no misprint explains.
_FLOAT_ERROR = 0.9e-12  # An entry of a float64 table that is off by less is no misprint.
_SHOWN = 4  # The fewest digits of the sum of the weights.
_QUICK = 10**6  # Rows times monomials of an exact table that are searched for the worst.


class Verdict(NamedTuple):
    table: Table
    scan: Scan
    diagnosis: Diagnosis | None
    hint: str = ""

    @property
    def degree(self) -> int:
        """Noise is forgiven, and so is a factor as slight as noise, but a wrong entry is not."""
        diagnosis = self.diagnosis
        if diagnosis and diagnosis.misprints and diagnosis.degree <= self.scan.degree:
            return self.scan.strict
        return self.scan.degree

    @property
    def faults(self) -> float:
        return self.diagnosis.faults if self.diagnosis else math.inf


def choose(readings: list[Reading], expected: int | None, trusted: int | None) -> Verdict:
    """The best reading; or, if that is no rule, the one that the fewest faults keep from it."""
    first, *others = readings
    best = _examine(first.table(trusted), expected)
    fails = best.scan.failing(best.scan.degree) is not None
    if fails and best.scan.near < (1 if first.is_rule else 2):
        others = [other for other in others if other.outside < _ASTRAY]
        nearest = sorted(others[_TRIED:], key=lambda other: sum(other.errors))
        for reading in others[:_TRIED] + nearest[: _TRIED // 2]:
            if best.faults > 1:
                best = min(best, _examine(reading.table(trusted), expected), key=lambda x: x.faults)
    return best if best.table.spare is None else _with_sums_checked(best, expected)


def _examine(table: Table, expected: int | None) -> Verdict:
    if not abs(table.floats).max() < 1e300:
        raise InputError(
            "its numbers are too large for this region; check the exponents and the region"
        )
    found = scan(table)
    from_floats = table.bits is None and table.printed >= FLOAT_DIGITS
    noisy = found.degree > found.strict and (not from_floats or found.error(found.degree) > _QUIET)
    short = found.degree < (expected or USUAL_DEGREE) or found.error(found.degree + 1) < _SLIGHT
    if not (noisy or (short and found.failing(found.degree) is not None)):
        return Verdict(table, found, None)
    diagnosis = diagnose(table, found, expected)
    if diagnosis and diagnosis.misprints and from_floats:
        diagnosis = diagnosis if max(x.size for x in diagnosis.misprints) > _FLOAT_ERROR else None
    return Verdict(table, found, diagnosis)


def _with_sums_checked(verdict: Verdict, expected: int | None) -> Verdict:
    """A misprint in the barycentric column that is left out shows when another is left out."""
    table = verdict.table
    noise = math.log10(_FLOAT_ERROR) if table.printed >= FLOAT_DIGITS else -math.inf
    if verdict.diagnosis or not any(unbalanced(table, noise if table.bits is None else -math.inf)):
        return verdict
    last = _examine(replace(table, spare=len(table.floats) - 2), expected)
    if table.printed and last.diagnosis:
        assumed = tuple(
            text.replace("first is dropped", "last is dropped") for text in table.assumed
        )
        return last._replace(table=replace(last.table, assumed=assumed))
    for row, _ in unbalanced(table, noise):
        raise InputError(
            f"line {table.lines[row]}: the barycentric coordinates do not add up to 1; correct them"
        )
    return verdict


def certify(verdict: Verdict, expected: int | None) -> TableCertificate:
    table, diagnosis = verdict.table, verdict.diagnosis
    if table.printed:
        found = _of_decimals(verdict, expected or USUAL_DEGREE)
    else:
        points = [[(x, 1) for x in node] for node in table.exact_nodes()]
        shares = [row[-1].value / table.mass for row in table.rows]
        found = certify_exactly(Scheme.of(table.reference.measure, points, shares))
    misprints = diagnosis.misprints if diagnosis else ()
    floats = f"the decimals are printed float64, good to {FLOAT_DIGITS} digits"
    return replace(
        found,
        assumed=table.assumed + (floats,) * table.is_float64,
        suspects=tuple((x.row, x.column, x.value) for x in misprints),
        _remarks=tuple(_remarks(verdict, found.degree, expected)),
    )


def certify_exactly(rule: Scheme) -> TableCertificate:
    found, measure = verify(rule_of(rule)), rule.measure
    worst = None
    if found.monomial is not None and not measure.map:
        failing = tuple(i for i, power in enumerate(found.monomial) for _ in range(power))
        if work(len(rule), measure.n, max(3, len(failing))) <= _QUICK:
            table = Table.of(rule)
            error = exact_error(table, failing)
            bits = 128 + int(max(0, 96 - binary_exponent(error / measure.mass)))
            worst = (
                max(low_misses(table, bits))
                if len(failing) <= 3
                else high_miss(table, failing, error)
            )
    return TableCertificate(
        **vars(found),
        exact=True,
        worst=worst and exponents_of(worst.monomial, measure.n),
        digits=None if found.degree >= 3 or not worst else _digits(worst.error),
        assumed=(),
        _worst_error=worst and of_log_size(worst.error),
        _digits_by_degree=(),
    )


def _of_decimals(verdict: Verdict, expected: int) -> TableCertificate:
    table, found, degree = verdict.table, verdict.scan, verdict.degree
    n, failing = table.basis.n, found.failing(degree)
    error = None if failing is None else exact_error(table, failing)
    misses = low_misses(table, bits_for(table.printed) + 96)
    errors = [miss.error for miss in misses]
    errors += [level.error for level in found.levels[len(errors) : max(degree, expected) + 1]]
    if failing is not None and error is not None and len(failing) >= len(misses):
        misses.append(high_miss(table, failing, error))
        errors += [misses[-1].error] * (len(errors) == len(failing))
    each = [min(table.printed, _digits(x)) if x > -math.inf else table.printed for x in errors]
    worst, signs = max(misses), [sign(row[-1].value) or 0 for row in table.rows]
    outside, boundary = place_nodes(table)
    return TableCertificate(
        table.reference.functional,
        degree,
        monomial=None if failing is None else exponents_of(failing, n),
        positive=min(signs) > 0,
        negative=tuple(i for i, known in enumerate(signs) if known < 0),
        outside=outside,
        boundary=boundary,
        _error=error,
        exact=False,
        worst=exponents_of(worst.monomial, n),
        digits=min(each[: max(expected, degree) + 1]),
        assumed=(),
        _worst_error=of_log_size(worst.error),
        _digits_by_degree=tuple(each),
        _noisy=degree > found.strict or table.is_float64,
        _printed=table.printed,
    )


def _remarks(verdict: Verdict, degree: float, expected: int | None) -> list[tuple[str, str]]:
    table, found, diagnosis, hint = verdict
    weight = table.weight
    shown = (
        to_decimal(weight, min(max(table.printed + 1, _SHOWN), FLOAT_DIGITS))
        if table.printed
        else short_text(weight)
    )
    proper = f", not {short_text(table.mass)}" * (degree < 0 and found.failing(-1) is not None)
    remarks = [("Rows", f"{len(table.rows)}, whose weights add up to {shown}{proper}")]
    if expected is not None and degree < expected:
        remarks.append(("Short", f"degree {expected} was expected"))
    if diagnosis:
        causes = [*misprint_sentences(diagnosis.misprints), diagnosis.remark]
        remarks += [("Suspect", text) for text in causes if text]
        remarks.append(("Mended", f"it would have degree {diagnosis.degree}"))
    elif found.near > degree + 1:
        digits = _digits(found.error(found.near))
        text = (
            f"it has degree {found.near} to {digits} digits, and no single cause explains the rest"
        )
        remarks.append(("Nearly", text))
    elif table.printed and found.creeps:
        text = "the error rises with no jump, so more digits may show that the degree is lower"
        remarks.append(("Caution", text))
    return remarks + [("Hint", hint)] * bool(hint)


def _digits(error: float) -> int:
    """The whole digits that an error of 10^`error` leaves right."""
    return math.floor(1e-9 - error) if error < 0 else 0
