"""The base of our subclasses of mpmath's numbers, which send every operation through one method.

There are two such families: the numbers of `precise.py`, which keep count of their digits, and
those of `integration/checked_numbers.py`, which watch what an integrand does. Both need to see each
operand, in case it has fewer digits than they do.

So this file also guesses, from the mantissa of a plain mpmath number, whether it was rounded.
Mpmath keeps a real number in `_mpf_`, as (sign, odd mantissa, exponent, bits in the mantissa), and
a complex one in `_mpc_`, as a pair of those.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable

import mpmath
from mpmath.libmp import mpf_pos

from symcub.exact.reading.rounded_input import MPF

MPC = mpmath.ctx_mp_python._mpc  # The complex numbers of every mpmath context.
DOUBLE_BITS = 53

_SHORT_MANTISSA_BITS = 20
_LONGEST_TESTED_BITS = 1000
_SMALL_PRIMES_PRODUCT = math.lcm(*range(1, 100))
_BINARY_OPERATORS = "add", "sub", "mul", "truediv", "pow", "mod"
_UNARY_OPERATORS = "neg", "pos", "abs"
# On a number that it does not know, numpy calls the method with the name of its own function.
_NUMPY_FUNCTIONS = """sqrt cbrt exp exp2 expm1 log log2 log10 log1p sin cos tan sinh cosh tanh
    arcsin arccos arctan arctan2 arcsinh arccosh arctanh hypot rint deg2rad rad2deg conjugate"""
_MPMATH_NAMES = {"rint": "nint", "deg2rad": "radians", "rad2deg": "degrees", "conjugate": "conj"}


class MpmathSubclass(mpmath.ctx_mp_python.mpnumeric):
    """A number whose operators, and whose methods for numpy's functions, all call `_operate`."""

    _priority = 0
    """Of two such operands, the one with the higher priority does the work."""

    def _operate(self, name: str, *operands: object) -> object:
        """Return the result of an operation such as "add" or "exp". One operand is `self`."""
        raise NotImplementedError


class BeforeConstants(mpmath.mp.constant):
    """A base for real numbers, by which `mpmath.pi * x` is computed by x and not by mpmath.

    Python asks the right operand first only if its class is derived from the left one's.
    """

    # Everything that sets a constant apart from an ordinary number is undone.
    _mpf_ = vars(MPF)["_mpf_"]
    __new__ = vars(MPF)["__new__"]
    __repr__ = vars(MPF)["__repr__"]

    def func(self, bits: int, rounding: str) -> tuple[int, ...]:
        """Return the value to so many bits, as mpmath asks a constant for it."""
        return mpf_pos(self._mpf_, bits, rounding)


def compute(context: mpmath.MPContext, name: str, *operands: mpmath.mpf) -> mpmath.mpf:
    """Return the result of an operator or of a numpy function, on plain numbers of the context."""
    if name in _BINARY_OPERATORS or name in _UNARY_OPERATORS:
        return getattr(operator, name)(*operands)
    if name == "cbrt":  # Numpy takes the real root, and mpmath the principal one.
        return context.sign(*operands) * context.cbrt(abs(operands[0]))
    if name == "exp2":
        return context.power(2, *operands)
    if name == "log2":
        return context.log(*operands, 2)
    return getattr(context, _MPMATH_NAMES.get(name, name.replace("arc", "a")))(*operands)


def is_constant(x: object) -> bool:
    """Whether x is a constant such as `mpmath.pi`, which can be had to any precision."""
    if isinstance(x, MpmathSubclass) or not isinstance(x, MPF):
        return False
    number: mpmath.mpf = x
    return isinstance(number, number.context.constant)


def to_plain(x: object, context: mpmath.MPContext) -> mpmath.mpf:
    """Return x as an ordinary number of the context. TypeError if it is not a number."""
    if is_constant(x):
        return context.make_mpf(x.func(context.prec, "n"))  # type: ignore[attr-defined]
    return context.convert(x, strings=False)


def rounded_length(x: mpmath.mpf, precision: int = DOUBLE_BITS) -> int | None:
    """Return the bits in the mantissa of a number that looks rounded; None if it looks exact.

    A number looks exact if it is short, if it is an integer well within `precision`, or if it is a
    product of small primes, as 10^20 and 20! are. One rounded number in a million looks so too.
    """
    lengths = []
    for _, mantissa, exponent, length in [x._mpf_] if isinstance(x, MPF) else x._mpc_:
        if length <= min(_SHORT_MANTISSA_BITS, precision // 2):
            continue
        if exponent >= 0 and length + exponent <= precision - 10:
            continue
        # The last test costs more than arithmetic on a long number, so it is spared those.
        is_worth_testing = _SHORT_MANTISSA_BITS < length < _LONGEST_TESTED_BITS
        # The mantissa divides this power if and only if all its prime factors are below 100.
        if is_worth_testing and pow(_SMALL_PRIMES_PRODUCT, length, mantissa) == 0:
            continue
        lengths.append(length)
    return max(lengths, default=None)


def _method(name: str, reflected: bool = False) -> Callable[..., object]:
    """Return a method that hands the operation `name` to the operand of highest priority."""

    def method(*operands: object) -> object:
        ours = [x for x in operands if isinstance(x, MpmathSubclass)]
        leader = max(ours, key=lambda x: x._priority)
        return leader._operate(name, *(operands[::-1] if reflected else operands))

    return method


for _name in _BINARY_OPERATORS:
    setattr(MpmathSubclass, f"__{_name}__", _method(_name))
    setattr(MpmathSubclass, f"__r{_name}__", _method(_name, reflected=True))
for _name in _UNARY_OPERATORS:
    setattr(MpmathSubclass, f"__{_name}__", _method(_name))
for _name in _NUMPY_FUNCTIONS.split():
    setattr(MpmathSubclass, _name, _method(_name))
