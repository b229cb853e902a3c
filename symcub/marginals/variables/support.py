"""The smallest interval that holds a law."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy
from sympy import S, oo
from sympy.stats.crv import SingleContinuousDistribution

from symcub.exact.number import Expr
from symcub.marginals.functions.order import (
    Undecided,
    X,
    breaks,
    compare,
    decide,
    extreme,
    sign_between,
    slope,
    zeros,
)
from symcub.marginals.functions.piece import Piece, kinks
from symcub.marginals.variables.law import Law

# The functions whose every pole and branch point `breaks` finds.
_SMOOTH = "exp log sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh erf erfc"
_MOST_ATOMS = 200  # Visited one by one.
_FAR = 10_000


def extent(law: Law) -> tuple[Expr, Expr]:
    """The least and greatest value, which may be infinite. Undecided if they are not known."""
    if law.plain and isinstance(law.distribution, SingleContinuousDistribution):
        # Its set is right, and its density takes far longer to build.
        ends = [law.function.subs(X, end) for end in law.distribution.set.args[:2]]
        return extreme(ends, -1), extreme(ends, 1)
    lows, highs = [], []
    for piece in law.pieces:
        if law.handmade and _vanishes(piece.density):
            continue
        if not law.handmade:  # A named density is positive throughout its spans.
            piece = replace(piece, density=S.One)
        for low, high in _ranges(piece):
            lows.append(low)
            highs.append(high)
    if not lows:
        raise Undecided
    return extreme(lows, -1), extreme(highs, 1)


def _vanishes(density: Expr) -> bool:
    """Whether some factor is 0 once it is multiplied out. A high power is not multiplied out."""
    return any(factor.as_base_exp()[0].expand() == 0 for factor in sympy.Mul.make_args(density))


def _ranges(piece: Piece) -> Iterator[tuple[Expr, Expr]]:
    """The least and greatest value on each atom, or each stretch where the value is monotonic."""
    if (points := piece.points(_MOST_ATOMS)) is not None:
        values = (piece.value.subs(X, x) for x in points if _has_mass(piece, x))
        yield from ((value, value) for value in values)
        return
    if kinks(piece.density) or not _is_smooth(piece.value):
        raise Undecided
    piece = _one_period(piece)
    rate, ends = piece.value.diff(X), (piece.low, piece.high)
    for part in piece.split([*zeros(rate, *ends), *breaks(piece.value, *ends)]):
        if part.points(_MOST_ATOMS) is not None:
            yield from _ranges(part)
            continue
        first, last = _end_value(part, part.low, 1), _end_value(part, part.high, -1)
        try:
            yield (first, last) if sign_between(rate, part.low, part.high) > 0 else (last, first)
        except Undecided:
            yield extreme([first, last], -1), extreme([first, last], 1)


def _is_smooth(value: Expr) -> bool:
    functions = (f for f in value.atoms(sympy.Function) if f.has(X))
    bases = (p.base for p in value.atoms(sympy.Pow) if p.exp.has(X) and not p.base.has(X))
    return (
        not kinks(value)
        and all(type(function).__name__ in _SMOOTH.split() for function in functions)
        and all(compare(base, S.Zero) == 1 for base in bases)
    )


def _one_period(piece: Piece) -> Piece:
    if piece.discrete or not piece.value.has(sympy.sin, sympy.cos, sympy.tan):
        return piece
    period = sympy.periodicity(piece.value, X)
    if period and compare(piece.high - piece.low, period) == 1:
        return replace(piece, low=S.Zero, high=period)
    return piece


def _has_mass(piece: Piece, x: Expr) -> bool:
    return compare(piece.density.subs(X, x), S.Zero) != 0


def _end_value(piece: Piece, end: Expr, inward: int) -> Expr:
    """The value at the outermost atom, or its limit at the end."""
    if piece.discrete:
        other = piece.high if inward > 0 else piece.low
        start = end if end not in (oo, -oo) else (0 if other.is_infinite else other) - inward * _FAR
        atoms = (x for i in range(_MOST_ATOMS) if _has_mass(piece, x := start + inward * i))
        if (atom := next(atoms, None)) is None:
            raise Undecided
        if start == end:
            return piece.value.subs(X, atom)
    if rate := slope(piece.value):
        return decide(rate, S.Zero) * end if end in (oo, -oo) else piece.value.subs(X, end)
    try:
        value = sympy.limit(piece.value, X, end, "+" if inward > 0 else "-")
    except Exception:  # Sympy gives up with errors of every kind.
        raise Undecided from None
    unknown = (oo, -oo, sympy.zoo, sympy.nan, sympy.AccumBounds, sympy.Limit)
    if value not in (oo, -oo) and value.has(*unknown):
        raise Undecided
    return value
