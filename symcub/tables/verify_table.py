"""Checking a table from a paper or another library."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

from symcub import limits
from symcub.errors import InputError, brief
from symcub.formats.disk import read_text
from symcub.formats.rule_file import FORMAT, from_json
from symcub.functionals.functional import Functional, require_dimension
from symcub.functionals.mapped import Mapped
from symcub.functionals.names import (
    measure_class_of,
    measure_named,
    named_measures,
    recognised_measures,
)
from symcub.progress import track
from symcub.rules.scheme import plural
from symcub.tables.certificate import TableCertificate
from symcub.tables.judging.judge import Verdict, certify, certify_exactly, choose
from symcub.tables.judging.scan import scan
from symcub.tables.reading.readings import Region, TableReader
from symcub.tables.reading.references import read_cell, read_vertices
from symcub.tables.reading.rows import Row, read_rows

Path = str | os.PathLike[str]

EXPECTED = limits.DEGREE._replace(name="the degree", cure="expect a lower one")
RULE = limits.ENTRIES._replace(name="the number of a rule")


def verify_table(
    path: Path,
    on: object = None,
    *,
    digits: int | None = None,
    degree: int | None = None,
    cell: str | None = None,
    vertices: object = None,
    weights: Path | None = None,
    rule: int | None = None,
) -> TableCertificate:
    """Check a table of nodes and weights as it was published, or a saved rule.

    `on` is a functional, or the name or class of one whose dimension the table gives; without it
    the known regions are tried. The reference cell is recognised, unless `cell` ("unit", "biunit"
    or "hermite") or the `vertices` of a simplex give it. `weights` is a second file that holds
    them. Of several rules in a file, `rule` picks one, from 1; by default that of highest degree.

    Exact entries are judged exactly. A decimal may be off by a unit in its last place, or in the
    place that `digits` sets. `degree` is the one expected, which helps to find a misprint.
    """
    found = verify_tables(path, on, digits, degree, cell, vertices, weights, rule)
    best = max(range(len(found)), key=lambda i: found[i].degree)
    note = f"rule {best + 1} is meant, the first of highest degree of the {len(found)} in the file"
    return replace(found[best], assumed=(note,) * (len(found) > 1) + found[best].assumed)


def verify_tables(
    path: Path,
    on: object,
    digits: int | None,
    degree: int | None,
    cell: str | None,
    vertices: object,
    weights: Path | None,
    rule: int | None,
) -> list[TableCertificate]:
    """The same for each rule of a file, or for the one that `rule` picks."""
    text = read_text(path)
    digits = None if digits is None else limits.DIGITS.count(digits)
    degree = None if degree is None else EXPECTED.count(degree)
    rule = None if rule is None else RULE.count(rule)
    if f'"{FORMAT}"' in text:
        if any(option is not None for option in (cell, vertices, weights)) or (rule or 1) > 1:
            raise InputError(f"{path} is a rule file, which says all of itself; give it alone")
        return [_of_rule_file(text, path, on)]
    reader = reader_for(on, cell, vertices)
    with np.errstate(all="ignore"):
        verdicts = read_tables(text, path, reader, weights, rule, degree, digits)
        with in_file(path):
            return [certify(verdict, degree) for verdict in verdicts]


def read_tables(
    text: str,
    path: Path,
    reader: TableReader,
    weights: Path | None,
    rule: int | None,
    degree: int | None,
    digits: int | None,
) -> list[Verdict]:
    """The chosen reading of each rule, with its degree and its misprints."""
    weight_text = None if weights is None else read_text(weights)
    with in_file(weights):
        second = None if weight_text is None else read_rows(weight_text)
    with in_file(path):
        rows = read_rows(text)
        parts = [rows] if second else reader.rules(rows)
        if rule is not None and rule > len(parts):
            raise InputError(f"it holds {plural(len(parts), 'rule')}, so there is no rule {rule}")
        verdicts = []
        for part in track(parts if rule is None else [parts[rule - 1]], "checking the rules"):
            verdict = _verdict(reader, part, second, degree, digits)
            if len(reader.regions) > 1:
                verdict = with_region_noted(verdict)
            elif verdict.scan.near < 2:
                verdict = verdict._replace(hint=_other_region(part, second, digits))
            verdicts.append(verdict)
        return verdicts


def _verdict(
    reader: TableReader,
    rows: list[Row],
    weights: list[Row] | None,
    degree: int | None,
    digits: int | None,
) -> Verdict:
    """Of the rows as they stand; or completed by symmetry, if that explains them better."""

    def completed(faults: float) -> Verdict | None:
        with suppress(InputError):
            if readings := [] if weights else reader.completed(rows):
                whole = choose(readings, degree, digits)
                return whole if whole.degree >= 2 or whole.faults < faults else None
        return None

    try:
        plain = choose(reader.readings(rows, weights), degree, digits)
    except InputError:
        if whole := completed(math.inf):
            return whole
        raise
    return plain if plain.degree >= 1 else completed(plain.faults) or plain


def with_region_noted(verdict: Verdict) -> Verdict:
    """Symmetry gives the odd degrees on any region, so low ones say little for a guess."""
    table, diagnosis, region = verdict.table, verdict.diagnosis, verdict.table.reference.functional
    weak = not diagnosis or (diagnosis.degree <= 3 and diagnosis.changes_every_weight(table))
    if verdict.scan.near < 1 and weak:
        tried = ", ".join(kind.kind for kind in recognised_measures())
        raise InputError(
            f"it is a rule on no known region ({tried}); say which is meant, as in "
            "--on simplex, and give --vertices for another simplex or --moments for another weight"
        )
    doubtful = verdict.scan.near < 2 and not diagnosis and len(table.rows) > 2**table.basis.n
    hint = "degree 1 hardly tells regions apart; if another is meant, give --on or --vertices"
    note = f"the region is that of {region}, which fits best"
    table = replace(table, assumed=(note, *table.assumed))
    return verdict._replace(table=table, hint=hint * doubtful)


def _other_region(rows: list[Row], weights: list[Row] | None, digits: int | None) -> str:
    """The known region and cell on which the rows have degree 2 or more, if there is one."""
    try:
        table = reader_for(None, None, None).readings(rows, weights)[0].table(digits)
        degree = scan(table).degree
    except InputError:
        return ""
    cell = f", if {table.reference.note}" * bool(table.reference.note)
    return f"it has degree {degree} on {table.reference.functional}{cell}" * (degree >= 2)


def _of_rule_file(text: str, path: Path, on: object) -> TableCertificate:
    rule = from_json(text, str(path))
    own = rule.measure.functional
    if on is not None and (other := region_of(on)(own.n)) != own:
        raise InputError(f"{path} is a rule for {own}, not {other}; name no region")
    with np.errstate(all="ignore"):
        return certify_exactly(rule)


def reader_for(on: object, cell: object, vertices: object) -> TableReader:
    if cell is not None and vertices is not None:
        raise InputError("a cell and vertices were both given; keep one")
    corners = None if vertices is None else read_vertices(vertices)
    if on is not None:
        regions = [region_of(on)]
    elif corners is not None:
        regions = [region_of("simplex")]
    else:
        regions = [kind.in_dimension for kind in recognised_measures()]
    n = getattr(on, "n", None if corners is None else len(corners) - 1)
    return TableReader(regions, n, read_cell(cell), corners)


def region_of(on: object) -> Region:
    if isinstance(on, Functional) and not isinstance(on, Mapped):
        require_dimension(on)
        return lambda n: on
    if isinstance(on, str):
        return measure_named(on).in_dimension
    if isinstance(on, type) and (kind := measure_class_of(on)):
        return kind.in_dimension
    if not callable(on):
        raise InputError(
            f"cannot check a table on {brief(on)}; choose from {', '.join(named_measures())}"
        )
    return on


@contextmanager
def in_file(path: Path | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
