"""A type variable for formulas that are written once and run in several kinds of arithmetic."""

from typing import TYPE_CHECKING, TypeAlias, TypeVar

from symcub.exact.balls import RealBall
from symcub.exact.kinds.formula import Formula
from symcub.exact.number import Exact

if TYPE_CHECKING:
    from numpy import float64
    from numpy.typing import NDArray

FloatOrArray: TypeAlias = "float | NDArray[float64]"

Scalar = TypeVar("Scalar", Exact, float, FloatOrArray, RealBall, Formula)
"""Anything that has + - * and /.

Exact numbers give the rule itself. Floats and arrays of them serve numerical searches. Balls, which
are FLINT's intervals, prove on which side of a boundary a node lies. A `Formula` records the steps
of the computation, to show them to a reader.
"""
