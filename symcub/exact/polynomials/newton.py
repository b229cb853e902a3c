"""The real roots of a polynomial whose coefficients are balls."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from flint import arb_poly, ctx

from symcub.exact.balls import Precision, RealBall
from symcub.progress import track


def enclose_roots(p: arb_poly, guesses: Sequence[RealBall], bits: int) -> list[RealBall] | None:
    """A ball around each of two or more roots, to so many bits. Call it inside `Precision`.

    The proof is a root in each of as many disjoint balls as the degree. None if it fails.
    """
    if len(guesses) != p.degree():
        return None
    slope, guard, balls = p.derivative(), ctx.prec - bits, []
    gaps = [b - a for a, b in pairwise(guesses)]
    with Precision(ctx.prec):
        for x, gap in zip(track(guesses, "placing the nodes"), [gaps[0], *gaps]):
            scale = (abs(x) + gap).abs_upper()  # A root may be 0.
            if (root := _root(p, slope, x, scale, bits, guard)) is None:
                return None
            balls.append(root)
    return balls if all(a < b for a, b in pairwise(balls)) else None


def _root(
    p: arb_poly, slope: arb_poly, x: RealBall, scale: RealBall, bits: int, guard: int
) -> RealBall | None:
    """Newton's method, each step to no more bits than it can get right.

    The last step is the proof: if x - p(x)/p'(X) lies in a ball X around x, it holds a root. The
    precision varies within the caller's `Precision`, which puts the old one back.
    """
    right = 48
    for _ in range(8 + bits.bit_length()):
        ctx.prec = working = guard + min(bits + 16, 2 * right + 32)
        value = p(x)
        ctx.prec = guard + min(bits, right)
        if last := 2 * right > bits + guard // 2:
            around = RealBall(x, scale * RealBall((1, 24 - min(bits, right))))
        step = value / slope(around if last else x)
        ctx.prec = working
        root = x - step
        if (
            last
            and around.contains(root)
            and RealBall(scale, root.rad()).rel_accuracy_bits() >= bits
        ):
            return root
        if not step.is_finite():
            return None
        x, right = root.mid(), 2 * max(24, min(right, RealBall(scale, step).rel_accuracy_bits()))
    return None
