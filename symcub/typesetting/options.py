"""Options that several kinds of output share."""

import re

from symcub import limits
from symcub.errors import InputError, brief
from symcub.exact.algebraic import Algebraic
from symcub.exact.number import Exact
from symcub.exact.rounding import to_decimal
from symcub.exact.text import to_text
from symcub.rules.scheme import Scheme


def check_name(name: object) -> str:
    """A name for a rule that is safe in every language."""
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,39}", name):
        raise InputError(
            f"{brief(name)} cannot name a rule; use a letter and then up to 39 letters, digits "
            "or underscores"
        )
    return name


def sample(scheme: Scheme) -> Scheme:
    """Two neighbouring nodes from the middle, by which the length of all can be foreseen."""
    first = len(scheme) // 4 * 2
    points = [[(scheme.values[i], c) for i, c in row] for row in scheme.rows[first : first + 2]]
    return Scheme.of(scheme.measure, points, scheme.shares[first : first + 2])


def require_exact_room(few: Scheme, nodes: int, distinct: int | None) -> None:
    """Refuse the exact text of so many nodes like these, if it would be too long.

    It holds so many `distinct` coordinates, or for None every coordinate of every node.
    """

    def length(x: Exact) -> int:
        return len(str(x) if isinstance(x, Algebraic) else to_text(x))

    lengths, weights = list(map(length, few.values)), sum(map(length, few.weights()))
    if distinct is None:
        coordinates = sum(lengths[i] * c for row in few.rows for i, c in row) * nodes // len(few)
    else:
        coordinates = sum(lengths) * distinct // len(lengths)
    limits.OUTPUT.check(coordinates + weights * nodes // len(few))


def decimals(scheme: Scheme, digits: int, normalize: bool) -> tuple[list[str], list[str]]:
    """The rule's distinct coordinates and its weights, correctly rounded."""
    digits = scheme.check_digits(digits)
    return scheme.convert(lambda x: to_decimal(x, digits), normalize)
