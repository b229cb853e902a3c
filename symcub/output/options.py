"""Options that several kinds of output share."""

import re
from typing import Any

from symcub.errors import InputError, brief
from symcub.exact.algebraic import Algebraic
from symcub.exact.rounding import to_decimal
from symcub.rules.rule import Rule


def check_name(name: Any) -> str:
    """A name for a rule that is safe in every language."""
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,39}", name):
        raise InputError(
            f"{brief(name)} cannot name a rule; use a letter and then up to 39 letters, digits "
            "or underscores"
        )
    return name


def exact_length(rule: Rule) -> int:
    """Roughly the characters in the rule's distinct coordinates, from a sample."""
    sample = [
        x for x in rule._values[:: len(rule._values) // 8 + 1] if not isinstance(x, Algebraic)
    ]
    return len(rule._values) * sum(len(str(x)) for x in sample) // max(1, len(sample))


def decimals(rule: Rule, digits: int, normalize: bool) -> tuple[list[str], list[str]]:
    """The rule's distinct coordinates and its weights, correctly rounded."""
    digits = rule._check_digits(digits)
    return rule._convert(lambda x: to_decimal(x, digits), normalize)
