"""Integration in mpmath, to digits that are seen to settle."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import mpmath
import numpy as np

from symcub.errors import InputError, brief, warn
from symcub.exact.precise import carrying, to_mpf
from symcub.exact.read import as_rows
from symcub.exact.rounding import bits_for
from symcub.integration.guarded import Guarded
from symcub.integration.lanes import Objects
from symcub.rules.scheme import Scheme

_GUARDS = 20, 40, 160, 640  # Digits beyond those asked for, in each pass.


def integrate_precisely(
    f: Callable[[Objects], object], scheme: Scheme, normalize: bool, digits: int
) -> mpmath.mpf | Objects:
    """The sum at rising precision, until two passes agree. That shows any cancellation.

    A term that is rounded away in both would not show, so a 0 within f calls for every pass.
    """
    guarded, before = Guarded(digits), None
    for guard in _GUARDS:
        guarded.context.dps, guarded.vanished = digits + guard, -math.inf
        total, size = _sum(f, scheme, normalize, guarded)
        agreed = before is not None and all(map(_agree(digits), total.flat, before.flat))
        if guard == _GUARDS[-1] or (agreed and guarded.vanished == -math.inf):
            break
        before = total
    return np.frompyfunc(partial(_settled, guarded), 3, 1)(total, before, size)


def _sum(
    f: Callable[[Objects], object], scheme: Scheme, normalize: bool, guarded: Guarded
) -> tuple[Objects, Objects]:
    """The sum of the terms, and that of their sizes."""
    context = guarded.context
    values, weights = scheme.convert(
        lambda x: context.make_mpf(to_mpf(x, context.dps)._mpf_), normalize
    )
    admit, terms = np.frompyfunc(lambda x: context.convert(guarded.admit(x)), 1, 1), []
    for node, weight in zip(scheme.spread(values), weights):
        try:
            value = f(np.array(node, object))
        except (TypeError, ZeroDivisionError) as error:
            point = ", ".join(context.nstr(x) for x in node)
            error.add_note(f"f failed at the node ({point}), which it is given as mpmath numbers")
            raise
        parts = np.array(as_rows(value, "f") if hasattr(value, "rows") else value, object)
        try:
            terms.append(admit(parts) * weight)
        except TypeError:
            raise InputError(f"f returned {brief(value)}; make it return numbers") from None
    return np.array(sum(terms), object), np.array(sum(map(abs, terms)), object)


def _agree(digits: int) -> Callable[[mpmath.mpf, mpmath.mpf], bool]:
    # A zero may be all that cancellation has left, so it settles nothing.
    return lambda a, b: not a.context.isfinite(a) or (a != 0 and abs(a - b) * 10**digits < abs(a))


def _settled(
    guarded: Guarded, value: mpmath.mpf, before: mpmath.mpf, size: mpmath.mpf
) -> mpmath.mpf:
    context, digits = guarded.context, guarded.digits
    if guarded.vanished - context.prec > max(context.mag(size), 0) - bits_for(digits):
        warn(
            f"f cancels by over {_GUARDS[-1]} digits within itself, so the result may be wrong; "
            "ask for more digits, or give a sympy expression",
            RuntimeWarning,
        )
    if not _agree(digits)(value, before):
        noise = context.ldexp(max(size, 1), 64 - context.prec)  # f may cancel within itself.
        if abs(value) <= max(noise, context.ldexp(abs(before), -1000)):
            return carrying(context.zero, digits)
        warn(
            f"the result does not settle to {digits} digits as the precision rises", RuntimeWarning
        )
    elif context.isfinite(value) and guarded.weakest < math.inf:
        held = int((guarded.weakest - context.mag(size / abs(value))) * math.log10(2))
        if held < digits - 2:
            warn(
                f"the sum cancels, and f rounds, so only about {max(held, 0)} digits hold; raise "
                "the precision of mpmath.workdps, or use numpy's functions",
                RuntimeWarning,
            )
    return carrying(value, digits)
