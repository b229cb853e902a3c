"""The commands that take somebody's table. Each returns the exit status."""

from __future__ import annotations

from argparse import Namespace

import symcub as sc
from symcub import limits
from symcub.cli.commands import accuracy, write_rule
from symcub.cli.inputs import functional_maker, read_count
from symcub.cli.outputs import write, write_latex
from symcub.cli.terminal import remark
from symcub.errors import InputError
from symcub.rule import scheme_of
from symcub.tables.judging.judge import USUAL_DEGREE
from symcub.tables.verify_table import EXPECTED, RULE, verify_tables
from symcub.typesetting.refinement import refinement_lines


def verify(arguments: Namespace) -> int:
    on, degree, rule = _options(arguments)
    digits = None if arguments.digits is None else read_count(arguments.digits, limits.DIGITS)
    found = verify_tables(
        arguments.file,
        on,
        digits,
        degree,
        arguments.cell,
        arguments.vertices,
        arguments.weights,
        rule,
    )
    if arguments.format == "latex":
        write_latex(arguments, found)
    else:
        titles = [f"Rule {k} of {len(found)}," for k in range(1, len(found) + 1)]
        reports = (
            f"{title if len(found) > 1 else 'A rule'} for {one.functional}\n{one}"
            for title, one in zip(titles, found)
        )
        write(arguments, ["\n\n".join(reports)])
    degrees = [one.degree for one in found]
    spoilt = len(found) > 1 and (min(degrees) < 1 or any(one.suspects for one in found))
    return int(spoilt or max(degrees) < (degree or USUAL_DEGREE))


def refine(arguments: Namespace) -> int:
    on, degree, rule = _options(arguments)
    accuracy(arguments)
    made = sc.refine(
        arguments.file,
        on,
        degree=degree,
        cell=arguments.cell,
        vertices=arguments.vertices,
        weights=arguments.weights,
        rule=rule,
    )
    write_rule(made, arguments)
    if arguments.format != "table":  # A table ends with the same lines.
        for line in (*str(sc.verify(made)).splitlines(), *refinement_lines(scheme_of(made))):
            remark(line)
    return 0


def _options(arguments: Namespace) -> tuple[object, int | None, int | None]:
    """The region, the degree, and which rule of the file."""
    if arguments.region is None and (arguments.alpha or arguments.moments or arguments.support):
        raise InputError("--alpha, --moments and --support describe a region; name it with --on")
    degree, rule = (
        None if text is None else read_count(text, limit)
        for text, limit in ((arguments.degree, EXPECTED), (arguments.rule, RULE))
    )
    return None if arguments.region is None else functional_maker(arguments), degree, rule
