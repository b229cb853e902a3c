"""Safe use of mpmath's global precision, which all threads share.

Sympy sets that precision whenever it evaluates a function, also just to find a sign, and mpmath's
own functions raise it while they work. Two threads that do so at once spoil each other's digits,
and can leave the precision changed. So such work takes turns, under one lock.
"""

from __future__ import annotations

import functools
import threading
from collections.abc import Callable
from typing import ParamSpec, TypeVar

import mpmath

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")

# To rule out a deadlock, never ask for this lock inside `Precision`. That sets the precision of
# FLINT's interval arithmetic, and holds another lock.
_MPMATH_LOCK = threading.RLock()


def global_bits() -> int:
    """Return the global precision, as it is when symcub has not changed it in another thread."""
    with _MPMATH_LOCK:
        return mpmath.mp.prec


def run_with_mpmath(work: Callable[[], _Returned], bits: int | None = None) -> _Returned:
    """Call `work` under the lock, at a global precision of `bits` if given, and then restore it."""
    with _MPMATH_LOCK:
        before = mpmath.mp.prec
        try:
            try:
                mpmath.mp.prec = bits or before
                return work()
            finally:
                mpmath.mp.prec = before
        except KeyboardInterrupt:  # It may have come just as the precision was being restored.
            mpmath.mp.prec = before
            raise


def under_mpmath_lock(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """Make a function that works with sympy expressions take its turn, by `run_with_mpmath`."""

    @functools.wraps(function)
    def locked(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Returned:
        return run_with_mpmath(lambda: function(*arguments, **options))

    return locked
