"""The commands that take somebody's table. Each returns the exit status."""

from __future__ import annotations

from argparse import Namespace

import symcub as sc
from symcub import limits
from symcub.cli.inputs import functional_maker, read_count
from symcub.cli.outputs import write


def verify(arguments: Namespace) -> int:
    on = None if arguments.region is None else functional_maker(arguments)
    digits = None if arguments.digits is None else read_count(arguments.digits, limits.DIGITS)
    found = sc.verify_table(arguments.file, on, digits=digits)
    if arguments.format == "latex":
        write(arguments, sc.latex(found, standalone=arguments.standalone).splitlines())
    else:
        write(arguments, [f"A rule for {found.functional}", str(found)])
    return int(found.degree < 3)
