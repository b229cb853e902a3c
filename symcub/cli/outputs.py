"""The format of a command's text, and where it goes."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from symcub.cli.terminal import end_progress
from symcub.errors import InputError
from symcub.formats.disk import write_lines
from symcub.typesetting.latex import latex

_SUFFIXES = {".tex": "latex", ".csv": "csv", ".json": "json", ".c": "c", ".h": "c"}
_SUFFIXES |= {".f90": "fortran", ".jl": "julia", ".py": "python"}
_OF_LATEX = "standalone", "width", "caption", "label", "heading"


def choose_format(arguments: Namespace) -> None:
    """Settle `format`, and check before any work that the other options go with it."""
    implied = _SUFFIXES.get(Path(arguments.output or "").suffix.lower())
    if hasattr(arguments, "exact"):  # It writes a rule.
        arguments.format = arguments.format or implied or "table"
    else:
        arguments.format = arguments.format or ("latex" if implied == "latex" else "text")
    given = [x for x in _OF_LATEX if getattr(arguments, x) not in (None, False)]
    if given and arguments.format != "latex":
        raise InputError(f"--{given[0]} goes with --format latex; add that")


def write_latex(
    arguments: Namespace,
    subject: object,
    digits: int | None = None,
    places: int | None = None,
) -> None:
    text = latex(
        subject,
        standalone=arguments.standalone,
        digits=digits,
        places=places,
        normalize=getattr(arguments, "normalize", False),
        name=getattr(arguments, "name", None),
        layout=arguments.layout,
        width=arguments.width,
        caption=arguments.caption,
        label=arguments.label,
        heading=True if arguments.heading is None else arguments.heading,
    )
    write(arguments, text.splitlines())


def write(arguments: Namespace, text: Iterable[str]) -> None:
    if arguments.output is not None:
        write_lines(arguments.output, text)
        return
    shared_screen = sys.stdout.isatty()
    for line in text:
        if shared_screen:
            end_progress()
        sys.stdout.write(line + "\n")
    sys.stdout.flush()
