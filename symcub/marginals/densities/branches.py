"""Split a density into pieces on each of which it has one smooth formula.

A density is a user's weight function w(x) on an interval. Its integrals are found piece by piece,
since the methods for them need a smooth formula. So |x| on [-1, 1] becomes the two `Piece`s -x on
[-1, 0] and x on [0, 1]. `X` is the sympy symbol for x, and `decide(a, b)` is the sign of a - b.

A *kink* here is any part of an expression that chooses between formulas as x moves: a Piecewise,
Abs, sign, Heaviside, Min, Max, floor, ceiling or frac. The formulas are its *branches*. The
interval is cut wherever a kink changes its branch, and each kink is replaced by the branch that
holds there, the innermost kinks first.

Every choice of a branch rests on a sign that `signs` has proved. Where a proof fails,
`NotEstablished` is raised. Single points add nothing to an integral, so it does not matter which
branch holds at the ends of a piece.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import sympy
from sympy import Abs, Heaviside, Max, Min, Piecewise, S, ceiling, floor, frac
from sympy.core.relational import Relational

from symcub.errors import InputError, brief
from symcub.exact.number import Expr, approximate
from symcub.exact.reading.from_sympy import from_sympy
from symcub.marginals.densities.definition import PLAIN_X
from symcub.marginals.densities.signs import SignedInterval, signs
from symcub.marginals.functions.order import NotEstablished, X, between, decide, slope
from symcub.marginals.functions.piece import Piece

_STEP_FUNCTIONS = (floor, ceiling, frac)
_KINKS = (Piecewise, Abs, sympy.sign, Heaviside, Min, Max, *_STEP_FUNCTIONS)
_MOST_STEPS = 1000  # A step function with more jumps than this is not split.
_FRACTION_BITS = 16  # Enough to find an integer within 1 of a number.


class _TruthIntervals(NamedTuple):
    """The intervals (low, high) on which a condition holds, and those on which it fails."""

    holds: list[tuple[Expr, Expr]]
    fails: list[tuple[Expr, Expr]]


def smooth_pieces(density: Expr, low: Expr, high: Expr) -> list[Piece]:
    """Return the pieces from left to right, without those on which the density is 0.

    An Abs whose branch is not proved stays in its piece, as interval arithmetic can still evaluate
    it. For any other such kink, InputError is raised.
    """
    pieces = [piece for piece in _split(density, low, high) if piece.density != 0]
    for piece in pieces:
        kink = _first_kink_except_abs(piece.density)
        if kink is not None:
            shown = brief(kink.xreplace({X: PLAIN_X}))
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
    """Return the pieces of a function. Any kink whose branches are not proved is left in."""
    branches: dict[Expr, list[Piece]] = {}
    for kink in dict.fromkeys(_kinks(function)):
        # A kink around one that is being replaced waits for the next round.
        if not any(inner in branches for inner in _inner_kinks(kink)):
            with suppress(NotEstablished):
                branches[kink] = _branches(kink, low, high)
    if branches:
        with suppress(NotEstablished):  # Two of the cuts cannot be put in order.
            parts = _replace_kinks(function, branches, low, high)
            return [piece for part in parts for piece in _split(part.density, part.low, part.high)]
    return [Piece(low, high, function)]


def _kinks(expr: Expr) -> Iterator[Expr]:
    """Yield the kinks of an expression, the inner ones first."""
    yield from _inner_kinks(expr)
    if isinstance(expr, _KINKS):
        yield expr


def _inner_kinks(expr: Expr) -> Iterator[Expr]:
    """Yield the kinks within the arguments of an expression.

    A Piecewise is not entered, since its formulas need make sense only where they apply.
    """
    if not isinstance(expr, Piecewise):
        for argument in expr.args:
            yield from _kinks(argument)


def _first_kink_except_abs(expr: Expr) -> Expr | None:
    """Return the first kink that interval arithmetic cannot evaluate, or None."""
    return next((kink for kink in _kinks(expr) if not isinstance(kink, Abs)), None)


def _replace_kinks(
    function: Expr, branches: Mapping[Expr, list[Piece]], low: Expr, high: Expr
) -> list[Piece]:
    """Return the function between the cuts of all kinks, with each replaced by its branch there."""
    cuts = [piece.high for pieces in branches.values() for piece in pieces[:-1]]
    # Each kink has a stack of the branches not yet passed, with the leftmost on top.
    stacks = {kink: pieces[::-1] for kink, pieces in branches.items()}
    parts = []
    for a, b in pairwise(between([low, *dict.fromkeys(cuts), high], low, high)):
        for stack in stacks.values():
            if decide(stack[-1].high, a) <= 0:
                stack.pop()
        chosen = {kink: stack[-1].density for kink, stack in stacks.items()}
        parts.append(Piece(a, b, function.xreplace(chosen)))
    return parts


def _branches(kink: Expr, low: Expr, high: Expr) -> list[Piece]:
    """Return the formulas that one kink takes, from left to right, or raise NotEstablished."""
    if isinstance(kink, Piecewise):
        return _piecewise_branches(kink, low, high)
    if isinstance(kink, _STEP_FUNCTIONS):
        return _step_branches(kink, low, high)
    deciding = kink.args[0] - kink.args[1] if isinstance(kink, Min | Max) else kink.args[0]
    return [Piece(a, b, _branch_for_sign(kink, sign)) for a, b, sign in _signs(deciding, low, high)]


def _signs(function: Expr, low: Expr, high: Expr) -> list[SignedInterval]:
    """Return the signs of a function. NotEstablished if it may jump, or has no value."""
    if _first_kink_except_abs(function) is not None or function.has(sympy.nan):
        raise NotEstablished
    return signs(function, low, high)


def _branch_for_sign(kink: Expr, sign: int) -> Expr:
    """Return a kink's formula where its argument, or its first minus its second, has this sign."""
    if isinstance(kink, Min | Max):
        first, second, *rest = kink.args
        larger, smaller = (first, second) if sign > 0 else (second, first)
        kept = larger if isinstance(kink, Max) else smaller
        return kink.func(kept, *rest, evaluate=False) if rest else kept
    if isinstance(kink, Abs):
        return sign * kink.args[0]
    return kink.func(sign, *kink.args[1:])  # Sign and Heaviside depend on the sign alone.


def _piecewise_branches(piecewise: Expr, low: Expr, high: Expr) -> list[Piece]:
    """Return the formulas of a Piecewise. A condition is tested only where all before it fail."""
    pieces: list[Piece] = []
    remaining = [(low, high)]
    for formula, condition in piecewise.args:
        tested, remaining = remaining, []
        for interval in tested:
            truth = _where_true(condition, *interval)
            pieces += [Piece(a, b, formula) for a, b in truth.holds]
            remaining += truth.fails
    pieces += [Piece(a, b, sympy.nan) for a, b in remaining]
    # The pieces tile the interval, so each begins at the very expression at which another ends.
    beginning_at = {piece.low: piece for piece in pieces}
    ordered = [beginning_at[low]]
    while len(ordered) < len(pieces):
        ordered.append(beginning_at[ordered[-1].high])
    return ordered


def _where_true(condition: Expr, low: Expr, high: Expr) -> _TruthIntervals:
    """Return where a condition holds and where it fails, or raise NotEstablished."""
    if condition is S.true:
        return _TruthIntervals(holds=[(low, high)], fails=[])
    if condition is S.false:
        return _TruthIntervals(holds=[], fails=[(low, high)])
    if isinstance(condition, Relational):
        return _where_comparison_true(condition, low, high)
    if isinstance(condition, sympy.And | sympy.Or):
        return _where_compound_true(condition, low, high)
    if isinstance(condition, sympy.Not):
        negated = _where_true(condition.args[0], low, high)
        return _TruthIntervals(holds=negated.fails, fails=negated.holds)
    if isinstance(condition, sympy.ITE | sympy.Xor | sympy.Implies | sympy.Equivalent):
        return _where_true(condition.to_nnf(simplify=False), low, high)
    raise NotEstablished


def _where_comparison_true(comparison: Expr, low: Expr, high: Expr) -> _TruthIntervals:
    truth = _TruthIntervals([], [])
    for piece in _split(comparison.lhs - comparison.rhs, low, high):
        for a, b, sign in _signs(piece.density, piece.low, piece.high):
            if comparison.func(sign, 0):  # For lhs < rhs, say, this is sign < 0.
                truth.holds.append((a, b))
            else:
                truth.fails.append((a, b))
    return truth


def _where_compound_true(compound: Expr, low: Expr, high: Expr) -> _TruthIntervals:
    """Return where an And or an Or holds. One part is decided, and the others where they matter."""
    first, first_truth = _first_decided_part(compound, low, high)
    others = compound.func(*(part for part in compound.args if part != first))
    if isinstance(compound, sympy.And):
        truth, undecided = _TruthIntervals(holds=[], fails=first_truth.fails), first_truth.holds
    else:
        truth, undecided = _TruthIntervals(holds=first_truth.holds, fails=[]), first_truth.fails
    for interval in undecided:
        holds, fails = _where_true(others, *interval)
        truth.holds.extend(holds)
        truth.fails.extend(fails)
    return truth


def _first_decided_part(compound: Expr, low: Expr, high: Expr) -> tuple[Expr, _TruthIntervals]:
    """Return a part of an And or Or that can be decided on the whole interval, and where it holds.

    In (x > 0) & (log(x) < 1), that can only be x > 0.
    """
    for part in compound.args:
        with suppress(NotEstablished):
            return part, _where_true(part, low, high)
    raise NotEstablished


def _step_branches(kink: Expr, low: Expr, high: Expr) -> list[Piece]:
    """Return the steps of the floor, ceiling or fractional part of a linear function."""
    (argument,) = kink.args
    rate = slope(argument)
    if rate is None:
        raise NotEstablished
    direction, intercept = decide(rate, S.Zero), argument.subs(X, 0)
    if direction == 0:
        whole = _exact_ceiling(intercept) if isinstance(kink, ceiling) else _exact_floor(intercept)
        return [Piece(low, high, intercept - whole if isinstance(kink, frac) else S(whole))]
    if low.is_infinite or high.is_infinite:
        raise NotEstablished
    least, greatest = argument.subs(X, low), argument.subs(X, high)
    if direction < 0:
        least, greatest = greatest, least
    floors = range(_exact_floor(least), _exact_ceiling(greatest))
    if floors.stop - floors.start > _MOST_STEPS + 1:
        raise NotEstablished
    cuts = [(n - intercept) / rate for n in floors[1:]]
    if direction < 0:
        floors, cuts = floors[::-1], cuts[::-1]
    if isinstance(kink, frac):
        formulas = [argument - n for n in floors]
    elif isinstance(kink, ceiling):
        formulas = [S(n + 1) for n in floors]
    else:
        formulas = [S(n) for n in floors]
    return [Piece(a, b, f) for (a, b), f in zip(pairwise([low, *cuts, high]), formulas)]


def _exact_floor(number: Expr) -> int:
    """Return the floor of a constant by exact signs. Sympy's own goes by a numerical estimate."""
    # This raises NotEstablished unless it is a real number with error bounds.
    decide(number, S.Zero)
    value = from_sympy(number)
    integer_bits = int(abs(approximate(value, _FRACTION_BITS))).bit_length()
    nearest = int((2 * approximate(value, integer_bits + _FRACTION_BITS) + 1) // 2)
    return nearest if decide(number, S(nearest)) >= 0 else nearest - 1


def _exact_ceiling(number: Expr) -> int:
    return -_exact_floor(-number)
