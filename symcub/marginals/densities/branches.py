"""Split a density into pieces on which each Piecewise, Abs, Max, floor and so on has one branch.

Every choice of a branch rests on a sign that `signs` has proved. Single points have no mass, so it
does not matter which branch holds at the ends of a piece.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import pairwise

import sympy
from sympy import Abs, Heaviside, Max, Min, Piecewise, S, ceiling, floor, frac
from sympy.core.relational import Relational

from symcub.errors import InputError, brief
from symcub.exact.number import Expr, approximate
from symcub.exact.reading.from_sympy import from_sympy
from symcub.marginals.functions.order import Undecided, X, between, decide, slope
from symcub.marginals.functions.piece import Piece
from symcub.marginals.functions.signs import signs

Interval = tuple[Expr, Expr]

_STEPS = (floor, ceiling, frac)
_KINKS = (Piecewise, Abs, sympy.sign, Heaviside, Min, Max, *_STEPS)
_MOST_STEPS = 1000


def smooth_pieces(density: Expr, low: Expr, high: Expr) -> list[Piece]:
    """The pieces from left to right, without those on which the density is 0.

    An Abs whose branch is not proved stays in its piece, as balls can still evaluate it. For any
    other such function the density is refused.
    """
    pieces = [piece for piece in _split(density, low, high) if piece.density != 0]
    for piece in pieces:
        if (kink := _first_jump(piece.density)) is not None:
            shown = brief(kink.xreplace({X: sympy.Symbol("x")}))
            raise InputError(
                f"cannot prove where {shown} changes its formula between x = {piece.low} and "
                f"{piece.high}; write the density as a Piecewise whose conditions are like x < 1"
            )
        if piece.density.has(sympy.nan):
            raise InputError(
                f"the density has no value from x = {piece.low} to {piece.high}; end its "
                "Piecewise with (0, True)"
            )
    return pieces


def _split(function: Expr, low: Expr, high: Expr) -> list[Piece]:
    """The pieces of a function. Any kink whose branches are not proved is left in."""
    branches: dict[Expr, list[Piece]] = {}
    for kink in dict.fromkeys(_kinks(function)):
        if not any(inner in branches for inner in _inner_kinks(kink)):
            with suppress(Undecided):
                branches[kink] = _branches(kink, low, high)
    if branches:
        with suppress(Undecided):  # Two of the cuts cannot be put in order.
            parts = list(_substituted(function, branches, low, high))
            return [piece for part in parts for piece in _split(part.density, part.low, part.high)]
    return [Piece(low, high, function)]


def _kinks(expr: Expr) -> Iterator[Expr]:
    """The parts that choose between formulas, the inner ones first."""
    yield from _inner_kinks(expr)
    if isinstance(expr, _KINKS):
        yield expr


def _inner_kinks(expr: Expr) -> Iterator[Expr]:
    """A Piecewise is not entered, since its formulas need make sense only where they apply."""
    if not isinstance(expr, Piecewise):
        for argument in expr.args:
            yield from _kinks(argument)


def _first_jump(expr: Expr) -> Expr | None:
    """The first kink that balls cannot evaluate, which is any but an Abs."""
    return next((kink for kink in _kinks(expr) if not isinstance(kink, Abs)), None)


def _substituted(
    function: Expr, branches: Mapping[Expr, list[Piece]], low: Expr, high: Expr
) -> Iterator[Piece]:
    """The function between the cuts of all kinks, with each kink replaced by its branch there."""
    ahead = {kink: pieces[::-1] for kink, pieces in branches.items()}
    cuts = [piece.high for pieces in branches.values() for piece in pieces[:-1]]
    for a, b in pairwise(between([low, *dict.fromkeys(cuts), high], low, high)):
        for pieces in ahead.values():
            if decide(pieces[-1].high, a) <= 0:
                pieces.pop()
        chosen = {kink: pieces[-1].density for kink, pieces in ahead.items()}
        yield Piece(a, b, function.xreplace(chosen))


def _branches(kink: Expr, low: Expr, high: Expr) -> list[Piece]:
    """The formulas that one kink takes, from left to right."""
    if isinstance(kink, Piecewise):
        return _cases(kink, low, high)
    if isinstance(kink, _STEPS):
        return _steps(kink, low, high)
    switch = kink.args[0] - kink.args[1] if isinstance(kink, Min | Max) else kink.args[0]
    return [Piece(a, b, _branch(kink, side)) for a, b, side in _signs(switch, low, high)]


def _signs(switch: Expr, low: Expr, high: Expr) -> list[tuple[Expr, Expr, int]]:
    if _first_jump(switch) is not None or switch.has(sympy.nan):
        raise Undecided
    return list(signs(switch, low, high))


def _branch(kink: Expr, side: int) -> Expr:
    """A kink's formula where its argument, or its first minus its second, has a given sign."""
    if isinstance(kink, Min | Max):
        first, second, *rest = kink.args
        winner = first if (side > 0) == isinstance(kink, Max) else second
        return kink.func(winner, *rest, evaluate=False) if rest else winner
    if isinstance(kink, Abs):
        return side * kink.args[0]
    return kink.func(side, *kink.args[1:])


def _cases(piecewise: Expr, low: Expr, high: Expr) -> list[Piece]:
    """The formulas of a Piecewise. A condition is asked only where those before it fail."""
    pieces: list[Piece] = []
    remaining = [(low, high)]
    for formula, condition in piecewise.args:
        asked, remaining = remaining, []
        for interval in asked:
            holds, fails = _truth(condition, *interval)
            pieces += [Piece(a, b, formula) for a, b in holds]
            remaining += fails
    pieces += [Piece(a, b, sympy.nan) for a, b in remaining]
    # The pieces tile the interval, so each begins at the very expression at which another ends.
    beginning_at = {piece.low: piece for piece in pieces}
    ordered = [beginning_at[low]]
    while len(ordered) < len(pieces):
        ordered.append(beginning_at[ordered[-1].high])
    return ordered


def _truth(condition: Expr, low: Expr, high: Expr) -> tuple[list[Interval], list[Interval]]:
    """The intervals on which a condition holds, and those on which it fails."""
    holds: list[Interval] = []
    fails: list[Interval] = []
    if condition in (S.true, S.false):
        (holds if condition else fails).append((low, high))
    elif isinstance(condition, Relational):
        for piece in _split(condition.lhs - condition.rhs, low, high):
            for a, b, side in _signs(piece.density, piece.low, piece.high):
                (holds if condition.func(side, 0) else fails).append((a, b))
    elif isinstance(condition, sympy.And | sympy.Or):
        first, holds, fails = _first_proved(condition, low, high)
        others = condition.func(*(part for part in condition.args if part != first))
        if isinstance(condition, sympy.And):
            unsettled, holds = holds, []
        else:
            unsettled, fails = fails, []
        for interval in unsettled:
            more_holds, more_fails = _truth(others, *interval)
            holds += more_holds
            fails += more_fails
    elif isinstance(condition, sympy.Not):
        fails, holds = _truth(condition.args[0], low, high)
    elif isinstance(condition, sympy.ITE | sympy.Xor | sympy.Implies | sympy.Equivalent):
        holds, fails = _truth(condition.to_nnf(simplify=False), low, high)
    else:
        raise Undecided
    return holds, fails


def _first_proved(
    joined: Expr, low: Expr, high: Expr
) -> tuple[Expr, list[Interval], list[Interval]]:
    """A part of an And or Or, and its truth. In (x > 0) & (log(x) < 1), only x > 0 can be first."""
    for part in joined.args:
        with suppress(Undecided):
            return part, *_truth(part, low, high)
    raise Undecided


def _steps(kink: Expr, low: Expr, high: Expr) -> list[Piece]:
    """The steps of the floor, ceiling or fractional part of a linear function."""
    (inner,) = kink.args
    rate = slope(inner)
    if rate is None:
        raise Undecided
    if decide(rate, S.Zero) == 0:
        constant = inner.subs(X, 0)
        value = -_floor(-constant) if isinstance(kink, ceiling) else _floor(constant)
        return [Piece(low, high, constant - value if isinstance(kink, frac) else S(value))]
    if low.is_infinite or high.is_infinite:
        raise Undecided
    rising = decide(rate, S.Zero) > 0
    least, most = (inner.subs(X, end) for end in ((low, high) if rising else (high, low)))
    floors = range(_floor(least), -_floor(-most))
    if floors.stop - floors.start > _MOST_STEPS + 1:
        raise Undecided
    cuts = [(n - inner.subs(X, 0)) / rate for n in floors[1:]]
    if not rising:
        floors, cuts = floors[::-1], cuts[::-1]
    if isinstance(kink, frac):
        formulas = [inner - n for n in floors]
    else:
        formulas = [S(n + 1 if isinstance(kink, ceiling) else n) for n in floors]
    return [Piece(a, b, f) for (a, b), f in zip(pairwise([low, *cuts, high]), formulas)]


def _floor(number: Expr) -> int:
    """The floor of a constant, by exact signs. Sympy's own goes by a numerical estimate."""
    decide(number, S.Zero)  # This raises Undecided unless it is a real number with error bounds.
    value = from_sympy(number)
    size = int(abs(approximate(value, 16))).bit_length()
    nearest = int((2 * approximate(value, size + 16) + 1) // 2)
    return nearest if decide(number, S(nearest)) >= 0 else nearest - 1
