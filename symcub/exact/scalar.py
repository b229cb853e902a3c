"""The kinds of arithmetic in which the method's formulas are used."""

from typing import TYPE_CHECKING, TypeAlias, TypeVar

from symcub.exact.balls import RealBall
from symcub.exact.kinds.formula import Formula
from symcub.exact.number import Exact

if TYPE_CHECKING:
    from numpy import float64
    from numpy.typing import NDArray

FloatOrArray: TypeAlias = "float | NDArray[float64]"

Scalar = TypeVar("Scalar", Exact, float, FloatOrArray, RealBall, Formula)
"""Exact numbers make a rule, floats search for one, balls place it, and formulas explain it."""
