"""A measure of one variable, given by its weight function."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache

import sympy
from sympy import oo

from symcub import limits
from symcub.errors import InputError, MomentError, brief
from symcub.exact.kinds.sums import total
from symcub.exact.number import Exact, Expr
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.reading.parse_function import parse_function, require_known
from symcub.exact.reading.reader import NumberReader
from symcub.exact.writing.text import expr_text
from symcub.exact.writing.to_sympy import to_sympy
from symcub.marginals.densities.branches import smooth_pieces
from symcub.marginals.densities.closed_moments import closed_moments
from symcub.marginals.densities.integrals import Integrals
from symcub.marginals.densities.positivity import doubtful_factor, survey
from symcub.marginals.functions.order import X, compare
from symcub.marginals.interval import Interval
from symcub.marginals.marginal import Ends, Marginal, ends_of, support_of
from symcub.pickling import stable_name

NAME = re.compile(r"Density\((.*), \(x, (.*?), (.*)\)\)")
"""The form of a density's name: its function and its ends."""

_PLAIN_X = sympy.Symbol("x")


class Weight(Marginal):
    """A density of X as a marginal, whose moments are found as they are needed."""

    def __init__(self, function: Expr, low: Expr, high: Expr) -> None:
        self._given = function.xreplace({X: _PLAIN_X}), low, high
        name = "Density({}, (x, {}, {}))".format(*map(expr_text, self._given))
        self.pieces = smooth_pieces(function, low, high)
        if not self.pieces:
            raise MomentError(f"the mass of {name} is 0, but must be positive")
        self._moment = cache(self._closed() or self._enclosed())
        moments = [self.moment(0)]
        with suppress(MomentError):  # A heavy tail may leave enough for a rule of one node.
            for k in (1, 2, 3):
                moments.append(self.moment(k))
        support = Interval(_end(self.pieces[0].low), _end(self.pieces[-1].high))
        super().__init__(moments, support, name)

    def __reduce__(self) -> tuple[object, ...]:
        return _weight, (*self._given, ends_of(self.support))

    def moment(self, k: int) -> Exact:
        limits.DEGREE.check(k)
        return self._moment(k)

    def has_support(self, support: Interval | None) -> bool:
        """Whether an interval is the smallest one that holds this density."""
        if (ends := ends_of(support)) is None:
            return False
        low, high = (side if end is None else end for end, side in zip(ends, (-oo, oo)))
        return compare(low, self.pieces[0].low) == compare(high, self.pieces[-1].high) == 0

    def _closed(self) -> Callable[[int], Exact] | None:
        found = [closed_moments(p.density, p.low, p.high) for p in self.pieces]
        if len(known := list(filter(None, found))) < len(found):
            return None
        for piece in self.pieces:
            if doubtful_factor(piece.density) != 1:
                survey(piece.density, piece.low, piece.high)
        return lambda k: total(moment(k) for moment in known)

    def _enclosed(self) -> Callable[[int], Exact]:
        parts = []
        for piece in self.pieces:
            require_known(piece.density)
            text = expr_text(piece.density.xreplace({X: _PLAIN_X}))
            parts.append((text, _end(piece.low), _end(piece.high)))
        return Integrals(parts).moment


@stable_name("weight_of_function")
def _weight(function: Expr, low: Expr, high: Expr, ends: Ends) -> Weight:
    weight = Weight(function.xreplace({_PLAIN_X: X}), low, high)
    weight.support = support_of(ends)  # A user may have stated a wider one.
    return weight


def density_named(name: str) -> tuple[Expr, Expr, Expr] | None:
    """The function of X and the ends, if this is a density's name. A file keeps no more of it."""
    form = NAME.fullmatch(name)
    with suppress(InputError):  # The name holds a constant that has no text, such as a CRootOf.
        return read_density(form[1], ("x", form[2], form[3])) if form else None
    return None


def _end(end: Expr) -> Exact | None:
    return None if end.is_infinite else from_sympy(end)


def read_density(function: object, interval: object) -> tuple[Expr, Expr, Expr]:
    """The function of X, and the ends."""
    items = list(interval) if isinstance(interval, list | tuple | sympy.Tuple) else []
    if len(items) != 3 or not (isinstance(items[0], str | sympy.Symbol)):
        raise InputError(
            f"the interval is {brief(interval)}; give (x, lower, upper), as (x, 0, oo)"
        )
    low, high = (_read_end(end, side) for end, side in zip(items[1:], (-oo, oo)))
    if compare(low, high) != -1:
        raise InputError(f"the interval {brief(interval)} is empty; put the lower end first")
    try:
        expr = _read_function(function, name := str(items[0]))
    except InputError:
        raise
    except (TypeError, ValueError):  # Sympy cannot order what is not real.
        expr = sympy.nan
    if expr.has(sympy.I, sympy.nan, sympy.zoo, oo, -oo):
        raise InputError(f"the density {brief(function)} is not real and finite; correct it")
    if others := sorted(map(str, expr.free_symbols - {X})):
        raise InputError(
            f"the density holds {', '.join(others)} beside its variable {name}; give numbers for "
            "its parameters"
        )
    return expr, low, high


def _read_function(function: object, name: str) -> Expr:
    if isinstance(function, str):
        return parse_function(function, X, name)
    if isinstance(function, sympy.Lambda):
        function = function(X)
    elif callable(function) and not isinstance(function, sympy.Expr):
        raise InputError(
            f"the density {brief(function)} is a Python function, whose integrals cannot be "
            "proved; give a sympy expression, such as exp(-x**3)"
        )
    reader = NumberReader("the density")
    expr = function if isinstance(function, sympy.Expr) else to_sympy(reader(function))
    expr = reader.without_floats(expr.as_expr())
    expr = expr.xreplace({x: X for x in expr.free_symbols if str(x) == name})
    return expr.rewrite([sympy.beta, sympy.factorial], sympy.gamma)


def _read_end(end: object, default: Expr) -> Expr:
    text = str(end).strip().lower().replace("−", "-") if end is not None else ""
    if text.lstrip("+-") in ("", "inf", "oo", "∞", "infinity"):
        return default if not text else -oo if text.startswith("-") else oo
    number = to_sympy(NumberReader("an end of the interval")(end))
    if number.free_symbols:
        raise InputError(f"the end {brief(end)} holds a symbol; give a number")
    return number
