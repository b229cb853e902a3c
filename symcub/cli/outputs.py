"""Where a command's text goes."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterable

from symcub.cli.terminal import end_progress
from symcub.errors import InputError
from symcub.formats.disk import write_lines


def write(arguments: Namespace, text: Iterable[str]) -> None:
    if arguments.standalone and arguments.format != "latex":
        raise InputError("--standalone goes with --format latex; add that")
    if arguments.output is not None:
        write_lines(arguments.output, text)
        return
    shared_screen = sys.stdout.isatty()
    for line in text:
        if shared_screen:
            end_progress()
        sys.stdout.write(line + "\n")
    sys.stdout.flush()
