"""The commands that take somebody's table. Each returns the exit status."""

from __future__ import annotations

from argparse import Namespace

from symcub import limits
from symcub.cli.inputs import functional_maker, read_count
from symcub.cli.outputs import write, write_latex
from symcub.errors import InputError
from symcub.tables.audit import EXPECTED, RULE, verify_tables
from symcub.tables.judge import USUAL_DEGREE


def verify(arguments: Namespace) -> int:
    if arguments.region is None and (arguments.alpha or arguments.moments or arguments.support):
        raise InputError("--alpha, --moments and --support describe a region; name it with --on")
    on = None if arguments.region is None else functional_maker(arguments)
    digits, degree, rule = (
        None if text is None else read_count(text, limit)
        for text, limit in (
            (arguments.digits, limits.DIGITS),
            (arguments.degree, EXPECTED),
            (arguments.rule, RULE),
        )
    )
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
