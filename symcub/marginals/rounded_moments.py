"""Warn a user whose moments look rounded, and say how many digits of the rule they determine.

The moments of a distribution are the integrals of 1, x, x², ..., and the nodes and weights of a
rule are computed from them. Central moment k, written μ_k, is the mean of (x - mean)^k.

A moment such as 0.333333 is read as that exact decimal. The rule is then exact for the given
moments, but only near the one that the user wanted. To estimate how near, each moment is widened to
a *ball* (FLINT's interval, a midpoint and a radius) that holds whatever it may have been rounded
from. The widths of the central moments that follow from those balls give the digits.

`check_rounding` does this for rules of degree 3. The Gauss rules use the other functions.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from symcub.errors import warn
from symcub.exact.balls import Precision, RealBall, ball_of
from symcub.exact.number import Exact, enclose, is_symbolic
from symcub.exact.reading.rounded_input import Rounding, rounding_of

# Moments that may well be exact get a warning only if, were they rounded, they would determine
# fewer digits than this.
_FEW_DIGITS = 3
_ALL_DIGITS = 10**9  # Stands for infinitely many.


class CentralMoments(NamedTuple):
    """The quantities from which the nodes of a rule of degree 3 are made, as balls."""

    variance: RealBall
    moments: Sequence[tuple[RealBall, int]]
    """The mean and each central moment, with its order."""


def balls_around_rounded(values: Sequence[Exact], rounding: Rounding, bits: int) -> list[RealBall]:
    """Return for each value a ball that holds whatever it may have been rounded from."""
    with Precision(bits):
        return [
            enclose(value, bits) * RealBall(1, ball_of(relative_error))
            for value, relative_error in zip(values, rounding.errors)
        ]


def digits_within(error: RealBall) -> int:
    """Return how many digits a relative error leaves right. Call it inside `Precision`."""
    if error.is_zero():
        return _ALL_DIGITS
    if not error.is_finite():
        return 0
    return max(0, math.floor(-float(error.abs_upper().log_base(10))))


def warn_of_rounding(rounding: Rounding, digits: int, what: str, more: str = "") -> None:
    """Warn that the moments determine only `digits` digits of `what`, unless they may be exact.

    `more` is added to the end of that sentence.
    """
    if not rounding.certain and digits >= _FEW_DIGITS:
        return
    if digits == 0:
        count = "no digit"
    elif digits == 1:
        count = "about 1 digit"
    else:
        count = f"about {digits} digits"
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
    """Warn if the `given` moments of a rule of degree 3 look rounded.

    `values` are those moments as they were read. `central_moments` computes the central moments
    from balls around the values.
    """
    rounding = rounding_of(given)
    if rounding is None or any(map(is_symbolic, values)):
        return
    bits = 4 * rounding.digits + 64  # So many that the arithmetic adds next to no error of its own.
    digits = rounding.digits
    with Precision(bits):
        variance, moments = central_moments(balls_around_rounded(values, rounding, bits))
        # The nodes are the mean, plus the standard deviation σ times functions of the scaled
        # moments μ_k/σ^k. So the error of a μ_k near 0 is measured against σ^k.
        deviation = variance.mid().sqrt()
        for moment, order in moments:
            relative_error = moment.rad() / (abs(moment.mid()) + deviation**order)
            digits = min(digits, digits_within(relative_error))
    warn_of_rounding(rounding, digits, "the nodes and weights of a rule")
