"""The range of a random variable: the least and the greatest value that its `Law` gives it.

The range tells whether the nodes of a rule lie inside the distribution. A `Law` gives the variable
as a function of X, in `Piece`s. On each, X runs from `low` to `high` with a `density`, and the
variable is the expression `value`. A point *has mass* if the density is not 0 there.

Each piece is cut where the derivative of its value is zero or the value has a pole. On each part
the value is then monotonic, so its extremes are its limits at the ends. Sympy finds the cuts and
the limits, without proof, so `Variable` compares the result with the values that its numerical
check has seen.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import sympy
from sympy import S, oo
from sympy.stats.crv import SingleContinuousDistribution

from symcub.exact.number import Expr
from symcub.marginals.functions.order import (
    NotEstablished,
    X,
    compare,
    decide,
    extreme,
    sign_between,
    singular_points,
    slope,
    zeros,
)
from symcub.marginals.functions.piece import Piece, kinks
from symcub.marginals.variables.law import Law

# The functions that are continuous wherever they are real, except at their `singular_points`.
_SMOOTH = "exp log sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh erf erfc"
_MOST_ATOMS = 200  # So many points of a discrete piece are visited one by one.
_FAR_OUT = 10_000  # At an infinite end of a discrete piece, mass is looked for at this distance.


class ValueRange(NamedTuple):
    """The least and the greatest of some values. Either may be infinite."""

    least: Expr
    greatest: Expr


def value_range(law: Law) -> ValueRange:
    """Return the range of a variable, or raise NotEstablished if it cannot be found."""
    if law.plain and isinstance(law.distribution, SingleContinuousDistribution):
        # Sympy's set is right for these, and their density takes far longer to build.
        return _range_of([law.function.subs(X, end) for end in law.distribution.set.args[:2]])
    ranges: list[ValueRange] = []
    for piece in law.pieces:
        if not law.handmade:  # A named family has mass throughout, so its density does not matter.
            ranges += _ranges_of_parts(replace(piece, density=S.One))
        elif not _vanishes(piece.density):
            ranges += _ranges_of_parts(piece)
    if not ranges:
        raise NotEstablished
    least = extreme([part.least for part in ranges], side=-1)
    greatest = extreme([part.greatest for part in ranges], side=1)
    return ValueRange(least, greatest)


def _range_of(values: list[Expr]) -> ValueRange:
    return ValueRange(extreme(values, side=-1), extreme(values, side=1))


def _vanishes(density: Expr) -> bool:
    """Whether some factor is 0 once it is multiplied out. A high power is not multiplied out."""
    bases = (factor.as_base_exp()[0] for factor in sympy.Mul.make_args(density))
    return any(base.expand() == 0 for base in bases)


def _ranges_of_parts(piece: Piece) -> Iterator[ValueRange]:
    """Yield the range at each single point, or on each part where the value is monotonic."""
    points = piece.points(_MOST_ATOMS)
    if points is not None:
        for x in points:
            if _has_mass(piece, x):
                value = piece.value.subs(X, x)
                yield ValueRange(value, value)
        return
    if kinks(piece.density) or not _is_smooth(piece.value):
        raise NotEstablished
    piece = _one_period(piece)
    derivative = piece.value.diff(X)
    cuts = zeros(derivative, piece.low, piece.high) + singular_points(
        piece.value, piece.low, piece.high
    )
    for part in piece.split(cuts):
        if part.points(_MOST_ATOMS) is not None:
            yield from _ranges_of_parts(part)
        else:
            yield _monotonic_range(part, derivative)


def _monotonic_range(piece: Piece, derivative: Expr) -> ValueRange:
    """Return the range on a piece where the derivative of the value keeps its sign."""
    first = _value_at_end(piece, piece.low, inward=1)
    last = _value_at_end(piece, piece.high, inward=-1)
    try:
        is_rising = sign_between(derivative, piece.low, piece.high) > 0
    except NotEstablished:
        return _range_of([first, last])
    return ValueRange(first, last) if is_rising else ValueRange(last, first)


def _is_smooth(value: Expr) -> bool:
    """Whether a function of X can jump only at the points that `singular_points` finds."""
    functions = (f for f in value.atoms(sympy.Function) if f.has(X))
    # A constant to the power X is smooth only if it is positive; think of (-1)^X.
    bases = (p.base for p in value.atoms(sympy.Pow) if p.exp.has(X) and not p.base.has(X))
    return (
        not kinks(value)
        and all(type(function).__name__ in _SMOOTH.split() for function in functions)
        and all(compare(base, S.Zero) == 1 for base in bases)
    )


def _one_period(piece: Piece) -> Piece:
    """Return the piece, shortened to one period if its value is periodic and it is longer."""
    if piece.discrete or not piece.value.has(sympy.sin, sympy.cos, sympy.tan):
        return piece
    period = sympy.periodicity(piece.value, X)
    if period and compare(piece.high - piece.low, period) == 1:
        return replace(piece, low=S.Zero, high=period)
    return piece


def _has_mass(piece: Piece, x: Expr) -> bool:
    return compare(piece.density.subs(X, x), S.Zero) != 0


def _value_at_end(piece: Piece, end: Expr, inward: int) -> Expr:
    """Return the value at the outermost point that has mass, or its limit at the end.

    `inward` is the direction from that end into the piece: 1 at `low`, and -1 at `high`.
    """
    is_infinite = end in (oo, -oo)
    if piece.discrete and not is_infinite:
        return piece.value.subs(X, _first_with_mass(piece, end, inward))
    if piece.discrete:
        # The limit counts only if the mass goes on, which that of binomial(5, X) does not.
        other_end = piece.high if inward > 0 else piece.low
        origin = S.Zero if other_end.is_infinite else other_end
        _first_with_mass(piece, origin - inward * _FAR_OUT, inward)  # This raises if it does not.
    if rate := slope(piece.value):  # The value is linear, and not constant.
        return decide(rate, S.Zero) * end if is_infinite else piece.value.subs(X, end)
    try:
        limit = sympy.limit(piece.value, X, end, "+" if inward > 0 else "-")
    except Exception:  # Sympy gives up with errors of every kind.
        raise NotEstablished from None
    unknown = (oo, -oo, sympy.zoo, sympy.nan, sympy.AccumBounds, sympy.Limit)
    if limit not in (oo, -oo) and limit.has(*unknown):
        raise NotEstablished
    return limit


def _first_with_mass(piece: Piece, start: Expr, step: int) -> Expr:
    """Return the first of start, start + step, ... that has mass, or raise NotEstablished."""
    for i in range(_MOST_ATOMS):
        x = start + step * i
        if _has_mass(piece, x):
            return x
    raise NotEstablished
