"""A warning of how much of a rule of degree 3 its rounded moments determine."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from symcub.errors import warn
from symcub.exact.balls import Ball, Precision, ball_of
from symcub.exact.number import Exact, enclose, is_symbolic
from symcub.exact.rounded import Rounding, rounding_of
from symcub.functionals.moments import Means

_FEW = 3  # Digits. Moments that may well be exact get a warning only if they leave fewer.


def uncertain(values: Sequence[Exact], rounding: Rounding, bits: int) -> list[Ball]:
    """A ball around whatever each value may have been rounded from."""
    with Precision(bits):
        return [enclose(x, bits) * Ball(1, ball_of(e)) for x, e in zip(values, rounding.errors)]


def digits_within(error: Ball) -> int:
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
    given: Sequence[object], values: Sequence[Exact], means: Callable[[list[Ball]], Means[Ball]]
) -> None:
    """`values` are the `given` moments as they were read, and `means` follow from them."""
    if (rounding := rounding_of(given)) is None or any(map(is_symbolic, values)):
        return
    with Precision(bits := 4 * rounding.digits + 64):
        raw = means(uncertain(values, rounding, bits))
        # The nodes are the mean, plus the spread times functions of these scaled moments.
        spread, (_, *central) = raw.d.mid().sqrt(), raw.centred()
        scales = zip((raw.m1, *central), (1, 2, 2, 3, 3, 3))
        digits = min(digits_within(x.rad() / (abs(x.mid()) + spread**p)) for x, p in scales)
    warn_of(rounding, min(digits, rounding.digits), "the nodes and weights of a rule")
