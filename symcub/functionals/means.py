"""The moments that decide a cubature rule of degree 3, if the variables may be permuted.

A *moment* is the integral L of a monomial. With this symmetry it depends only on the exponents, and
not on which variables have them. So there are just seven up to degree 3: the mass L(1), and six
others. A *mean* is a moment divided by the mass. "The paper" is Meng and Luo's, and docs/method.md
shows how it uses them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic

from symcub.errors import MomentError
from symcub.exact.number import Exact, is_zero, sign
from symcub.exact.scalar import Scalar
from symcub.exact.writing.text import short_text
from symcub.functionals.monomials import Exponents

DEGREE_3_EXPONENTS: tuple[Exponents, ...] = ((), (1,), (2,), (1, 1), (3,), (2, 1), (1, 1, 1))
"""The exponents of the seven moments."""


@dataclass(frozen=True)
class Means(Generic[Scalar]):
    """The six means, named by their exponents: m21 is L(x1²·x2)/L(1)."""

    m1: Scalar
    m2: Scalar
    m11: Scalar
    m3: Scalar
    m21: Scalar
    m111: Scalar

    def __iter__(self) -> Iterator[Scalar]:
        return iter((self.m1, self.m2, self.m11, self.m3, self.m21, self.m111))

    @property
    def d(self) -> Scalar:
        """The paper's D, a measure of spread: half the mean of (x1 - x2)²."""
        return self.m2 - self.m11

    @property
    def e(self) -> Scalar:
        """The paper's E, a measure of skewness. It is 0 for a centrally symmetric measure."""
        return self.m3 - 3 * self.m21 + 2 * self.m111

    def centred(self) -> Means[Scalar]:
        """Return the means of x - m1. Floats of these keep their digits, however large m1 is."""
        m1, m2, m11, m3, m21, m111 = self
        square, cube = m1 * m1, 2 * m1 * m1 * m1
        thirds = m3 - 3 * m1 * m2, m21 - m1 * (m2 + 2 * m11), m111 - 3 * m1 * m11
        zero = 0 * m1  # It has the type of the other means.
        return Means(zero, m2 - square, m11 - square, *(third + cube for third in thirds))

    def of_sum(self, n: Scalar, shift: Scalar) -> tuple[Scalar, Scalar, Scalar]:
        """Return the means of l, l² and l³, for l = x1 + … + xn + shift."""
        first = n * self.m1
        second = n * (self.m2 + (n - 1) * self.m11)
        third = n * (self.m3 + (n - 1) * (3 * self.m21 + (n - 2) * self.m111))
        return (
            first + shift,
            second + shift * (2 * first + shift),
            third + shift * (3 * second + shift * (3 * first + shift)),
        )


def require_measure(m: Means[Exact], n: Exact, mass: Callable[[], Exact]) -> None:
    """Raise MomentError if no positive measure in n variables has these means.

    The covariance matrix has only two eigenvalues: D, and the variance of the sum over n. D must
    be positive. If the sum is constant, the third moments must agree with that. `mass` returns
    L(1), and is called only to word an error.
    """
    if sign(m.d) in (0, -1):
        name = "the variance" if n == 1 else "D = L(x1^2) - L(x1*x2)"
        raise MomentError(
            f"{name} is {short_text(m.d * mass())}, but must be positive; check the "
            "second moments, and note that a measure on the diagonal needs gauss_rule"
        )
    variance = m.of_sum(n, -n * m.m1)[1]
    if sign(variance) == -1:
        raise MomentError(
            f"the covariance is not positive: x1 + ... + xn has variance "
            f"{short_text(variance)}; check L(x1), L(x1^2) and L(x1*x2)"
        )
    # A constant sum s = n·m1 needs L(s·x1²) = n·m1·L(x1²), and likewise for x1·x2.
    if is_zero(variance) and not (
        is_zero(m.m3 + (n - 1) * m.m21 - n * m.m1 * m.m2)
        and is_zero(2 * m.m21 + (n - 2) * m.m111 - n * m.m1 * m.m11)
    ):
        raise MomentError(
            "the second moments confine the measure to the hyperplane x1 + ... + xn = "
            f"{short_text(n * m.m1)}, but the third moments do not fit it; check them"
        )
