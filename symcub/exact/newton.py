"""The real roots of a polynomial whose coefficients are balls."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from flint import arb_poly, ctx

from symcub.exact.balls import Ball, known_sign
from symcub.progress import track


def enclose_roots(p: arb_poly, guesses: Sequence[Ball], bits: int) -> list[Ball] | None:
    """A ball around each of two or more roots, to so many bits. Call it inside `Precision`.

    The proof is a change of sign in each of as many disjoint balls as the degree. None if it fails.
    """
    if len(guesses) != p.degree():
        return None
    slope, balls = p.derivative(), []
    gaps = [b - a for a, b in pairwise(guesses)]
    for x, gap in zip(track(guesses, "placing the nodes"), [gaps[0], *gaps]):
        scale = (abs(x) + gap).abs_upper()  # A root may be 0.
        x = _polished(p, slope, x, scale, bits)
        ball = Ball(x, scale * Ball((1, -bits)))
        left, right = ball.lower(), ball.upper()
        if known_sign(p(left)) * known_sign(p(right)) != -1:
            return None
        balls.append(left.union(right))
    return balls if all(a < b for a, b in pairwise(balls)) else None


def _polished(p: arb_poly, slope: arb_poly, x: Ball, scale: Ball, bits: int) -> Ball:
    """Newton's method, each step to no more bits than it can get right.

    It varies the precision within the caller's `Precision`, which puts the old one back.
    """
    guard, right = ctx.prec - bits, 48
    for _ in range(8 + bits.bit_length()):
        ctx.prec = guard + min(bits, right)
        tangent = slope(x)
        ctx.prec = guard + min(bits, 2 * right + 32)
        step = p(x) / tangent
        x = (x - step).mid()
        found = min(right, Ball(scale, step).rel_accuracy_bits())
        if found > bits // 2 + 24 or not step.is_finite():
            break
        right = 2 * max(24, found)
    ctx.prec = guard + bits
    return x
