"""Options that several kinds of output share."""

import operator
import re
from typing import NamedTuple

from gmpy2 import mpq

from symcub import limits
from symcub.errors import InputError, brief, warn
from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.number import Exact
from symcub.exact.writing.rounding import binary_exponent, nearest_integer, to_decimal
from symcub.exact.writing.text import to_text
from symcub.rules.scheme import Scheme

_LONG_NUMBER, _LONG_RULE = 250, 4000  # Characters.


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


def _length(x: Exact) -> int:
    return len(str(x) if isinstance(x, Algebraic) else to_text(x))


def require_exact_room(few: Scheme, nodes: int, distinct: int | None) -> None:
    """Refuse the exact text of so many nodes like these, if it would be too long.

    It holds so many `distinct` coordinates, or for None every coordinate of every node.
    """
    if few.unwieldy:
        raise InputError(
            "each number of this rule takes megabytes in full; ask for digits, for LaTeX without "
            "a layout, which gives its formulas, or for a rule file"
        )
    lengths, weights = list(map(_length, few.values)), sum(map(_length, few.weights()))
    if distinct is None:
        coordinates = sum(lengths[i] * c for row in few.rows for i, c in row) * nodes // len(few)
    else:
        coordinates = sum(lengths) * distinct // len(lengths)
    limits.OUTPUT.check(coordinates + weights * nodes // len(few))


def is_long(scheme: Scheme) -> bool:
    """Whether its exact numbers would fill more than a page or so."""
    few, ends = sample(scheme), (scheme.values[0], scheme.shares[0], scheme.shares[-1])
    lengths = [_length(x) for x in (*few.values, *few.shares, *ends)]
    distinct = len(scheme.values) + len(set(scheme.shares))
    return max(lengths) > _LONG_NUMBER or sum(lengths) * distinct > _LONG_RULE * len(lengths)


def check_layout(layout: object) -> str | None:
    if layout not in (None, "table", "list"):
        raise InputError(f"layout is {brief(layout)}; give 'table' or 'list'")
    return None if layout is None else str(layout)


class Decimals(NamedTuple):
    """Correct rounding to so many significant digits, or to so many places after the point."""

    length: int
    are_places: bool

    def text(self, x: Exact) -> str:
        if not self.are_places:
            return to_decimal(x, self.length)
        limits.DIGITS.check(int(max(0, binary_exponent(x))) * 3 // 10)
        units = nearest_integer(x * mpq(10) ** self.length)
        text = abs(units).digits().zfill(self.length + 1)
        point = len(text) - self.length
        return f"{'-' * (units < 0)}{text[:point]}.{text[point:]}".rstrip(".")

    def of(self, scheme: Scheme, normalize: bool) -> tuple[list[str], list[str]]:
        """The rule's distinct coordinates and its weights."""
        scheme.check_digits(self.length or 1)
        values, weights = scheme.convert(self.text, normalize)
        if any(scheme.signs) and not any(weight.strip("0.") for weight in weights):
            warn(f"every weight is 0 to {self.length} places; ask for digits, or normalize")
        return values, weights


def read_decimals(digits: object, places: object) -> Decimals | None:
    """None for exact output."""
    if places is None:
        return None if digits is None else Decimals(limits.DIGITS.count(digits), False)
    if digits is not None:
        raise InputError(f"digits is {brief(digits)} and places is {brief(places)}; give only one")
    if not limits.is_whole(places) or operator.index(places) < 0:
        raise InputError(f"places must be a whole number from 0 up, not {brief(places)}")
    limits.DIGITS.check(places)
    return Decimals(operator.index(places), True)
