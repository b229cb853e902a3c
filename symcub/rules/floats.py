"""Round a rule to a floating type, and refuse one whose numbers are beyond that type's range.

A `Scheme` holds the exact numbers: its `values` are the distinct coordinates, and its `shares` are
the weights divided by the integral of 1. With `normalize`, the shares stand in for the weights.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from symcub.errors import InputError
from symcub.exact.number import Exact
from symcub.exact.writing.rounding import binary_exponent, to_float, to_small_float
from symcub.rules.scheme import Scheme


class FloatType(NamedTuple):
    """A floating type, whose normal numbers run from 2^(least - 1) to just below 2^most."""

    name: str
    least: int
    most: int

    def holds(self, numbers: Sequence[Exact]) -> bool:
        """Whether the largest of some numbers is zero or normal.

        A smaller one may then underflow, but only by less than the last bit of the largest.
        """
        largest = max(map(binary_exponent, numbers))
        return largest == -math.inf or self.least <= largest <= self.most


FLOAT64 = FloatType("float64", -1021, 1024)


def floats(scheme: Scheme, normalize: bool) -> tuple[list[float], list[float]]:
    """Return a rule's distinct coordinates and its weights, each correctly rounded to float64."""
    try:
        return scheme.convert(to_float, normalize)
    except OverflowError:  # Some number is not normal. That is allowed if it is negligible.
        require_range(scheme, FLOAT64, normalize)
    try:
        return scheme.convert(to_small_float, normalize)
    except OverflowError:  # A number is below 2^1024, but rounds to that.
        raise _beyond_range(scheme, FLOAT64, "numbers") from None


def require_range(scheme: Scheme, kind: FloatType, normalize: bool) -> None:
    """Raise InputError unless a floating type holds both the nodes and the weights of a rule."""
    scheme.require_numbers()
    if not kind.holds(scheme.values):
        raise _beyond_range(scheme, kind, "nodes", "rescale the variables, or ")
    if kind.holds(scheme.weights(normalize)):
        return
    if not normalize and kind.holds(scheme.shares):
        cure = "use normalize=True (--normalize), for weights that add up to 1, or "
        raise _beyond_range(scheme, kind, "weights", cure)
    raise _beyond_range(scheme, kind, "weights")


def _beyond_range(scheme: Scheme, kind: FloatType, what: str, first_cure: str = "") -> InputError:
    return InputError(
        f"the rule for {scheme.measure} has {what} beyond the range of {kind.name}; "
        f"{first_cure}take its decimals, from evaluate(digits) or --format csv"
    )
