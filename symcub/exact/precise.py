"""Mpmath numbers that carry their own precision."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

import mpmath
import sympy
from mpmath.libmp import MPZ, from_man_exp, mpf_pos, to_rational, to_str
from sympy.core.sympify import converter

from symcub.exact.number import Exact
from symcub.exact.rounded import MPF
from symcub.exact.rounding import GUARD_DIGITS, bits_for, round_binary

_BINARY = "add", "sub", "mul", "truediv", "pow", "mod"
_TRIGONOMETRIC = "sin", "cos", "tan", "sinh", "cosh", "tanh"
OPERATORS = [f"__{r}{name}__" for name in _BINARY for r in ("", "r")]
# Numpy's functions call a method of their own name on numbers that they do not know.
_OF_MPMATH = {
    **{name: name for name in ("sqrt", "exp", "expm1", "log", "log1p", "log10", *_TRIGONOMETRIC)},
    **{f"arc{name}": f"a{name}" for name in (*_TRIGONOMETRIC, "tan2")},
    "hypot": "hypot",
    "rint": "nint",
    "deg2rad": "radians",
    "rad2deg": "degrees",
}


def _of_context(name: str) -> Callable[..., object]:
    return lambda context, *operands: getattr(context, name)(*operands)


UFUNCS: dict[str, Callable[..., object]] = {
    **{name: _of_context(own) for name, own in _OF_MPMATH.items()},
    "cbrt": lambda context, x: context.sign(x) * context.cbrt(abs(x)),
    "exp2": lambda context, x: context.power(2, x),
    "log2": lambda context, x: context.log(x, 2),
}


class Leading(mpmath.mp.constant):
    """A real number that does the work in `mpmath.pi * x`, where mpmath would round.

    Python asks the right operand first only if its class is derived from the left one's.
    """

    _mpf_, __new__, __repr__ = (vars(MPF)[name] for name in ("_mpf_", "__new__", "__repr__"))

    def func(self, bits: int, rounding: str) -> tuple[int, ...]:
        return mpf_pos(self._mpf_, bits, rounding)


class _Carrying(mpmath.ctx_mp_python.mpnumeric):
    """It prints `_digits`, and computes to `_bits` or the global precision, if that is higher."""

    _digits: int
    _bits: int

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return carrying, (_plain(self, mpmath.mp), self._digits, self._bits)


class PreciseReal(_Carrying, mpmath.mpf, Leading):
    def __str__(self) -> str:
        return to_str(self._mpf_, self._digits)

    def __repr__(self) -> str:
        return f"mpf('{self}')"

    def __format__(self, spec: str) -> str:
        digits = self._bits if "." in spec else self._digits  # So that no 0 stands for a digit.
        return format(Decimal(to_str(self._mpf_, digits)), spec) if spec else str(self)

    def __round__(self, places: int | None = None) -> int | PreciseReal:
        value = Fraction(*map(int, to_rational(self._mpf_)))
        if places is None:
            return round(value)
        rounded = _context(self._bits).convert(round(value, places))
        return carrying(rounded, self._digits, self._bits)


class PreciseComplex(_Carrying, mpmath.mpc):
    @property
    def real(self) -> PreciseReal:
        return carrying(mpmath.mp.make_mpf(self._mpc_[0]), self._digits, self._bits)

    @property
    def imag(self) -> PreciseReal:
        return carrying(mpmath.mp.make_mpf(self._mpc_[1]), self._digits, self._bits)

    def __str__(self) -> str:
        return mpmath.nstr(self, self._digits)

    def __repr__(self) -> str:
        return f"mpc(real='{self.real}', imag='{self.imag}')"


def carrying(x: mpmath.mpf, digits: int, bits: int | None = None) -> mpmath.mpf:
    """A real or complex number of any mpmath context, as one that carries its digits."""
    part, kind = ("_mpf_", PreciseReal) if isinstance(x, MPF) else ("_mpc_", PreciseComplex)
    number = object.__new__(kind)
    setattr(number, part, getattr(x, part))
    number._digits, number._bits = digits, bits or bits_for(digits + GUARD_DIGITS)
    return number


def to_mpf(x: Exact, digits: int) -> PreciseReal:
    """x, with a relative error below 10^-(digits + 9)."""
    bits = bits_for(digits + GUARD_DIGITS)
    mantissa, exponent = round_binary(x, bits)
    return carrying(mpmath.mp.make_mpf(from_man_exp(MPZ(mantissa), exponent)), digits, bits)


def carried_bits(x: object) -> int:
    """Those to which a number computes by itself; 0 for one that follows a context."""
    return x._bits if isinstance(x, _Carrying) else 0


@lru_cache(maxsize=16)
def _context(bits: int) -> mpmath.MPContext:
    context = mpmath.MPContext()
    context.prec = bits
    return context


def _plain(x: object, context: mpmath.MPContext) -> object:
    if isinstance(x, _Carrying):
        return context.make_mpf(x._mpf_) if isinstance(x, MPF) else context.make_mpc(x._mpc_)
    return at_precision(x, context)


def at_precision(x: object, context: mpmath.MPContext) -> object:
    """A constant such as mpmath.pi, which would take the global precision; or else x itself."""
    compute = getattr(x, "func", None) if type(x).__name__ == "constant" else None
    return context.make_mpf(compute(context.prec, "n")) if compute else x


def _keeping(apply: Callable[..., object]) -> Callable[..., object]:
    def method(*operands: object) -> object:
        known = [x for x in operands if isinstance(x, _Carrying)]
        bits = max(mpmath.mp.prec, *(x._bits for x in known))
        context = _context(bits)
        result = apply(context, *(_plain(x, context) for x in operands))
        if not isinstance(result, context.mpf | context.mpc):
            return result
        return carrying(result, min(x._digits for x in known), bits)

    return method


def _operator(name: str) -> Callable[..., object]:
    return lambda context, x, *others: getattr(x, name)(*others)


def _function(apply: Callable[..., object]) -> Callable[..., object]:
    # A function changes its context's precision while it works, so it gets one of its own.
    return lambda context, *operands: context.convert(apply(context.clone(), *operands))


for _name in (*OPERATORS, "__neg__", "__pos__", "__abs__", "conjugate"):
    setattr(_Carrying, _name, _keeping(_operator(_name)))
for _name, _own in UFUNCS.items():
    setattr(_Carrying, _name, _keeping(_function(_own)))
# Sympy would round them to the global precision.
converter[PreciseReal] = lambda x: sympy.Float(x, x._digits)
converter[PreciseComplex] = lambda x: sympy.I * x.imag + x.real
