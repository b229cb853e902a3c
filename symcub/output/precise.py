"""Integration in mpmath, without touching its global precision.

The integrand gets numbers of a private context, whose arithmetic has the digits asked for. But
`mpmath.exp` and `math.exp` round to their own precision, whatever they are given. Such a result
is refused, so that it cannot pass for a precise one.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any, NoReturn

import mpmath
import numpy as np

from symcub.errors import InputError, brief
from symcub.rules.rule import Rule

_GUARD_DIGITS = 20
_OPERATORS = [
    f"__{r}{name}__" for name in ("add", "sub", "mul", "truediv", "pow") for r in ("", "r")
]
# Numpy's functions call a method of their own name on numbers that they do not know.
_UFUNCS = "exp", "expm1", "log", "log1p", "log10", "sin", "cos", "tan", "sinh", "cosh", "tanh"
_INVERSES = "arcsin", "arccos", "arctan"


def integrate_precisely(f: Callable[[Any], Any], rule: Rule, normalize: bool, digits: int) -> Any:
    context, admit = _context(digits)
    nodes, weights = rule.evaluate(digits + _GUARD_DIGITS // 2, normalize=normalize)
    total: Any = 0
    for node, weight in zip(nodes, weights):
        value = f(np.array([context.mpf(x) for x in node], object))
        parts = np.array(value.tolist() if isinstance(value, mpmath.matrix) else value, object)
        try:
            total = total + np.frompyfunc(
                lambda x, w=weight: context.convert(admit(x)) * context.mpf(w), 1, 1
            )(parts)
        except TypeError:
            raise InputError(f"f returned {brief(value)}; make it return numbers") from None
    return np.frompyfunc(mpmath.mp.convert, 1, 1)(total)


def _context(digits: int) -> tuple[Any, Callable[[Any], Any]]:
    """A private context, and the test that its numbers apply to whatever they meet."""
    context = mpmath.MPContext()
    context.dps = digits + _GUARD_DIGITS

    def refuse(*_: Any) -> NoReturn:
        raise InputError(
            f"f rounds to fewer than {digits} digits; use numpy's functions or x[0].context.exp, "
            f"or call integrate inside `with mpmath.workdps({digits}):` to use mpmath's own"
        )

    def admit(x: Any) -> Any:
        return refuse() if isinstance(x, mpmath.mpf | mpmath.mpc) and mpmath.mp.dps < digits else x

    def to_float(x: Any) -> float:
        # Mpmath's special functions make rough floats for their own estimates, which is harmless.
        caller = sys._getframe(1).f_globals.get("__name__", "")
        return mpmath.libmp.to_float(x._mpf_) if caller.startswith("mpmath.") else refuse()

    def guarded(operator: Callable[..., Any]) -> Callable[..., Any]:
        return lambda self, other: operator(self, admit(other))

    def method(name: str) -> Callable[[Any], Any]:
        return lambda self: getattr(context, name)(self)

    for kind in (context.mpf, context.mpc):  # These classes belong to this context alone.
        for name in _OPERATORS:
            setattr(kind, name, guarded(getattr(kind, name)))
        for name in _UFUNCS + _INVERSES:
            setattr(kind, name, method(name.replace("arc", "a")))
    if digits > 15:
        context.mpf.__float__ = to_float
    return context, admit
