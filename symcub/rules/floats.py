"""Rules in floating types, whose range they may leave."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from symcub.errors import InputError
from symcub.exact.number import Exact
from symcub.exact.writing.rounding import binary_exponent, to_float, to_small_float
from symcub.rules.scheme import Scheme


class FloatType(NamedTuple):
    """Its normal numbers are those from 2^(least - 1) to below 2^most."""

    name: str
    least: int
    most: int

    def holds(self, numbers: Sequence[Exact]) -> bool:
        """Whether the largest is normal. What then underflows is below its last bit."""
        largest = max(map(binary_exponent, numbers))
        return largest == -float("inf") or self.least <= largest <= self.most


FLOAT64 = FloatType("float64", -1021, 1024)


def floats(scheme: Scheme, normalize: bool) -> tuple[list[float], list[float]]:
    """The distinct coordinates and the weights, correctly rounded."""
    try:
        return scheme.convert(to_float, normalize)
    except OverflowError:
        require_range(scheme, FLOAT64, normalize)
    try:
        return scheme.convert(to_small_float, normalize)
    except OverflowError:  # It is below 2^1024, but rounds to that.
        raise _beyond(scheme, FLOAT64, "numbers", "") from None


def require_range(scheme: Scheme, kind: FloatType, normalize: bool) -> None:
    scheme.require_numbers()
    if not kind.holds(scheme.values):
        raise _beyond(scheme, kind, "nodes", "rescale the variables, or ")
    if not kind.holds(scheme.weights(normalize)):
        helps = not normalize and kind.holds(scheme.shares)
        cure = "use normalize=True (--normalize), for weights that add up to 1, or "
        raise _beyond(scheme, kind, "weights", cure * helps)


def _beyond(scheme: Scheme, kind: FloatType, what: str, cure: str) -> InputError:
    return InputError(
        f"the rule for {scheme.measure} has {what} beyond the range of {kind.name}; {cure}take "
        "its decimals, from evaluate(digits) or --format csv"
    )
