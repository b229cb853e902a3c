"""From somebody's table to the exact rule that it rounds."""

from __future__ import annotations

import os
from dataclasses import replace

import numpy as np

from symcub.errors import InputError, warn
from symcub.formats.disk import read_text
from symcub.formats.rule_file import FORMAT, from_json
from symcub.rule import Rule, rule_of, scheme_of
from symcub.solve.krawczyk import NoProof
from symcub.tables.certificate import misprint_sentences
from symcub.tables.judging.judge import Verdict, choose
from symcub.tables.judging.scan import scan
from symcub.tables.nearby import Nearby
from symcub.tables.reading.pairs import read_pair
from symcub.tables.reading.table import Table
from symcub.tables.verify_table import (
    EXPECTED,
    RULE,
    Path,
    in_file,
    read_tables,
    reader_for,
    region_of,
    with_region_noted,
)


def refine(
    table: object,
    on: object = None,
    *,
    degree: int | None = None,
    cell: str | None = None,
    vertices: object = None,
    weights: Path | None = None,
    rule: int | None = None,
) -> Rule:
    """Prove that an exact rule lies near a table, and give it, to any digits, on our own cell.

    `table` is a file that `verify_table` reads, with the same options, or a pair (points, weights).
    The `degree` is by default the one that its digits show. Nodes keep their order, and those on
    the boundary stay there. A misprint that can be located is mended, with a warning. Where there
    is no proof, an `InputError` says why.

    Printing the rule shows its symmetry, how far the entries moved, and which were held fixed;
    its `parameters` have the same in numbers.

    >>> rule = refine(([-0.774597, 0, 0.774597], [0.555556, 0.888889, 0.555556]), on="cube")
    >>> rule.degree, rule.nodes[2][0].n(25)
    (5, 0.7745966692414833770358531)
    """
    degree = None if degree is None else EXPECTED.count(degree)
    rule = None if rule is None else RULE.count(rule)
    with np.errstate(all="ignore"):
        if isinstance(table, str | os.PathLike):
            if f'"{FORMAT}"' not in (text := read_text(table)):
                reader = reader_for(on, cell, vertices)
                verdicts = read_tables(text, table, reader, weights, rule, degree, None)
                with in_file(table):
                    return _refined(_chosen(verdicts, degree), degree)
            table = rule_of(from_json(text, str(table)))
        if weights is not None or rule is not None:
            raise InputError("weights= and rule= go with a table in a file; leave them out")
        if isinstance(table, Rule):
            if on is not None and region_of(on)(table.dimension) != table.functional:
                raise InputError(f"it is a rule for {table.functional}; name no region")
            if scheme_of(table).construction.is_derived and table.degree >= (degree or 1):
                return table
            on, table = table.functional, table.to_numpy()
        reader = reader_for(on, cell, vertices)
        verdict = choose(reader.readings(*read_pair(table)), degree, None)
        return _refined(with_region_noted(verdict) if reader.regions[1:] else verdict, degree)


def _chosen(verdicts: list[Verdict], degree: int | None) -> Verdict:
    """Of several rules, the first of highest degree, or of the lowest that is enough."""
    degrees = list(map(_degree, verdicts))
    enough = [found for found in degrees if degree is not None and found >= degree]
    index = degrees.index(min(enough, default=max(degrees)))
    if verdicts[1:]:
        warn(f"of the {len(verdicts)} rules in the file, rule {index + 1} is refined")
    return verdicts[index]


def _degree(verdict: Verdict) -> int:
    """A table may miss its degree by more than its rounding, and still be near a rule."""
    if verdict.diagnosis:
        return verdict.diagnosis.degree
    found = verdict.scan
    return found.near if found.near > found.degree + 1 else found.degree


def _refined(verdict: Verdict, degree: int | None) -> Rule:
    if (degree := degree or _degree(verdict)) < 1:
        raise NoProof(
            "its digits show no degree above 0, and no single misprint explains that; check the "
            "numbers and the region, which symcub verify helps with"
        )
    table, faults = _mended(verdict)
    found = scan(table) if faults else verdict.scan
    noise = found.error(degree) if found.strict < degree else -np.inf
    if verdict.diagnosis:
        places = (x.right.place for x in verdict.diagnosis.misprints)
        noise = max([noise, *(place for place in places if place is not None)])
    scheme = Nearby(table, degree, noise).rule()
    for fault in faults:
        warn(f"mended: {fault}")
    return rule_of(scheme)


def _mended(verdict: Verdict) -> tuple[Table, list[str]]:
    """The table, and what was wrong with it."""
    table, diagnosis = verdict.table, verdict.diagnosis
    if diagnosis is None:
        return table, []
    if not diagnosis.misprints:
        return diagnosis.mended, [diagnosis.remark]
    rows = list(map(list, table.rows))
    for misprint in diagnosis.misprints:
        rows[misprint.row][list(table.columns).index(misprint.column)] = misprint.right
    return replace(table, rows=rows), misprint_sentences(diagnosis.misprints)
