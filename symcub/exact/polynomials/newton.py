"""Newton's method for the real roots of a polynomial, with a proof of the result.

Approximate roots come in, such as the nodes of a Gauss rule in floats. Narrow intervals that are
proved to contain roots go out.

The polynomial p is evaluated in *balls*, which are FLINT's intervals. Each step doubles the number
of correct bits, so the early steps are taken at a low precision. The last one is a step of the
interval Newton method: if x - p(x)/p'(X) lies within a ball X around x, then it contains a root.

*Guard* bits are added to every precision, to make up for those that cancel in a value of p.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeAlias

from flint import arb_poly, ctx

from symcub.exact.balls import Precision, RealBall
from symcub.progress import track

BallFunction: TypeAlias = Callable[[RealBall], RealBall]
"""A function from a ball to a ball around all its values there, at the working precision."""

_GUESS_BITS = 48  # A guess from float64 is taken to have so many correct bits.
_SPARE_STEPS = 8  # For a poor guess, beyond the steps that doubling needs.
_SPARE_BITS = 16  # For the rounding errors of a step.
_MARGIN_BITS = 24  # X is 2^24 times as wide as the estimated error of x.


def enclose_roots(p: arb_poly, guesses: Sequence[RealBall], bits: int) -> list[RealBall] | None:
    """Return a ball of so many bits around each root of p, or None if the proof fails.

    The degree must be at least 2, and `guesses` must ascend, one for each root. Disjoint balls,
    as many as the degree and each with a root in it, prove that no root was missed.

    Call this inside `with Precision(bits + guard)`.
    """
    if len(guesses) != p.degree():
        return None
    slope = p.derivative()
    guard = max(0, ctx.prec - bits)  # Code in another thread may have lowered the precision.
    gaps = [b - a for a, b in pairwise(guesses)]
    roots = []
    for guess, gap in zip(track(guesses, "placing the nodes"), [gaps[0], *gaps]):
        # A root may be 0, so its error is also measured against the distance to a neighbour.
        root = newton_root(p, slope, guess, bits, guard, least_scale=gap)
        if root is None:
            return None
        roots.append(root)
    return roots if all(a < b for a, b in pairwise(roots)) else None


def newton_root(
    p: BallFunction,
    slope: BallFunction,
    guess: RealBall,
    bits: int,
    guard: int,
    least_scale: RealBall | int = 0,
    guess_bits: int = 0,
) -> RealBall | None:
    """Return a ball that is proved to contain a root x of p, or None if Newton's method fails.

    `slope` is p'. The radius is below 2^-bits times |x| + least_scale. A failure means that the
    guess is too poor, or the precision too low. The root need not be the one nearest the guess.

    `guess_bits` is how many bits of the guess are known to be correct. In a cluster of roots this
    matters, since a first step at too low a precision would lose them and leave the cluster.
    """
    x, correct_bits = guess, max(guess_bits, _GUESS_BITS)
    with Precision(bits + guard):  # This restores the precision, which varies below.
        for _ in range(_SPARE_STEPS + bits.bit_length()):
            step_precision = guard + _SPARE_BITS + min(bits, 2 * correct_bits + _SPARE_BITS)
            ctx.prec = step_precision
            value = p(x)

            # The step is only a small correction, so the slope needs half as many bits.
            slope_bits = min(bits, correct_bits)
            ctx.prec = guard + slope_bits
            scale = (abs(x) + least_scale).abs_upper()
            # Try the proof once this step should reach the bits asked for. `around` is then X.
            try_proof = 2 * correct_bits > bits + guard // 2
            around = RealBall(x, scale * _two_to(_MARGIN_BITS - slope_bits)) if try_proof else x
            step = value / slope(around)
            if not step.is_finite():
                return None

            ctx.prec = step_precision
            root = x - step
            if try_proof and around.contains(root) and bits_below(scale, root.rad()) >= bits:
                return root
            # The size of the step shows how good x really was. The new x is twice as good.
            correct_bits = max(_GUESS_BITS, 2 * min(correct_bits, bits_below(scale, step)))
            x = root.mid()
    return None


def _two_to(exponent: int) -> RealBall:
    return RealBall((1, exponent))  # FLINT reads a pair (m, e) as m·2^e.


def bits_below(scale: RealBall, error: RealBall) -> int:
    """Return about log2|scale/error|: the correct bits of a number of this size and this error."""
    return RealBall(scale, error).rel_accuracy_bits()
