"""A warning of how much of a rule of degree 3 its rounded moments determine."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from symcub.errors import warn
from symcub.exact.balls import Precision, RealBall, ball_of
from symcub.exact.number import Exact, enclose, is_symbolic
from symcub.exact.reading.rounded_input import Rounding, rounding_of

_FEW = 3  # Digits. Moments that may well be exact get a warning only if they leave fewer.


class CentralMoments(NamedTuple):
    """What the nodes of a rule of degree 3 are made from, in interval arithmetic."""

    variance: RealBall
    moments: Sequence[tuple[RealBall, int]]
    """The mean and each central moment, with its order."""


def uncertain(values: Sequence[Exact], rounding: Rounding, bits: int) -> list[RealBall]:
    """A ball around whatever each value may have been rounded from."""
    with Precision(bits):
        return [enclose(x, bits) * RealBall(1, ball_of(e)) for x, e in zip(values, rounding.errors)]


def digits_within(error: RealBall) -> int:
    """The digits that a relative error leaves right. Call it inside `Precision`."""
    if error.is_zero():
        return 10**9
    return max(0, math.floor(-float(error.abs_upper().log_base(10)))) if error.is_finite() else 0


def warn_of(rounding: Rounding, digits: int, what: str, more: str = "") -> None:
    if rounding.certain or digits < _FEW:
        count = f"about {digits} digit{'s' * (digits > 1)}" if digits else "no digit"
        warn(
            f"the moments look rounded to {rounding.digits} digits, and are read as exact. They "
            f"determine {count} of {what}{more}. Give exact moments, as strings such as '1/3', "
            "or more digits"
        )


def check_rounding(
    given: Sequence[object],
    values: Sequence[Exact],
    central_moments: Callable[[list[RealBall]], CentralMoments],
) -> None:
    """Warn if the `given` moments look rounded. `values` are those moments as they were read."""
    if (rounding := rounding_of(given)) is None or any(map(is_symbolic, values)):
        return
    with Precision(bits := 4 * rounding.digits + 64):
        variance, moments = central_moments(uncertain(values, rounding, bits))
        # The nodes are the mean, plus the deviation times functions of these scaled moments.
        deviation = variance.mid().sqrt()
        digits = min(digits_within(x.rad() / (abs(x.mid()) + deviation**k)) for x, k in moments)
    warn_of(rounding, min(digits, rounding.digits), "the nodes and weights of a rule")
