"""The errors that symcub raises. Each message names the value at fault and the cure."""

import inspect
import warnings

from symcub.pickling import stable_name


@stable_name("SymcubError")
class SymcubError(Exception):
    """The base of every symcub error."""


@stable_name("InputError")
class InputError(SymcubError, ValueError):
    """An argument or a file cannot be used, or is past a limit."""


@stable_name("MomentError")
class MomentError(SymcubError, ValueError):
    """A moment is missing or infinite, or no measure has these moments."""


@stable_name("SplitError")
class SplitError(SymcubError, ValueError):
    """A split is malformed or gives no real rule."""


@stable_name("NoInsideRuleError")
class NoInsideRuleError(SymcubError):
    """No rule was found with positive weights and every node strictly inside."""


def brief(value: object) -> str:
    """A user's value as a message quotes it: on one line, and cut short if it is long."""
    try:
        text = " ".join(repr(value).splitlines())
    except ValueError:  # Python refuses to print an integer of more than 4,300 digits.
        return "(a number of thousands of digits)"
    return text if len(text) <= 60 else f"{text[:40]}...{text[-15:]}"


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the user's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("symcub."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
