"""The entry point: errors, remarks, signals and the exit status."""

import os
import sys
import warnings
from collections.abc import Sequence

from symcub.cli.arguments import parser
from symcub.cli.terminal import remark, showing_progress
from symcub.errors import SymcubError


def main(argv: Sequence[str] | None = None) -> int:
    try:
        arguments = parser().parse_args(argv)
        with showing_progress(), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: remark(str(message))
            from symcub.cli import commands, outputs, tables

            outputs.choose_format(arguments)
            home = commands if hasattr(commands, arguments.command) else tables
            status = getattr(home, arguments.command)(arguments)
        sys.stdout.flush()
        return status
    except SymcubError as error:
        remark(f"error: {error}")
        return 2
    except KeyboardInterrupt:
        remark("interrupted")
        return 130
    except MemoryError:
        remark("error: out of memory; ask for a lower dimension or fewer digits")
        return 2
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes at exit.
        if isinstance(error, BrokenPipeError):  # The reader, such as head, has all that it wants.
            return 0
        remark(f"error: cannot write the output: {error.strerror}")
        return 2
