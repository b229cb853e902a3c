"""Volume integrals over the paper's four regions."""

from math import factorial, prod

import sympy
from gmpy2 import mpq
from sympy import Rational, gamma, pi

from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import ONE, ZERO, Exact
from symcub.functionals.base import Functional
from symcub.functionals.moments import Exponents
from symcub.functionals.support import Support

SIMPLEX = Support(lower=ZERO, power=1)


def rising(x: Exact, steps: int) -> Exact:
    """x·(x + 1)·…·(x + steps - 1)."""
    return prod((x + i for i in range(steps)), start=ONE)


def is_even(exponents: Exponents) -> bool:
    return not any(a % 2 for a in exponents)


class Simplex(Functional):
    """The integral over x ≥ 0, Σx ≤ 1: L(x^a) = Π a_i! / (n + |a|)!.

    >>> Simplex(3).moment((2, 1))
    1/360
    """

    _is_volume = True

    def _support(self) -> Support:
        return SIMPLEX

    def _mass(self) -> Exact:
        return 1 / from_sympy(sympy.factorial(self._measure.symbols.inner(self.n)))

    def _mean(self, exponents: Exponents) -> Exact:
        return prod(map(factorial, exponents)) / rising(self._measure.size + 1, sum(exponents))


class BallSector(Functional):
    """The integral over x ≥ 0, |x| ≤ 1: L(x^a) = Π Γ((a_i + 1)/2) / (2^n·Γ((n + |a|)/2 + 1))."""

    _is_volume = True

    def _support(self) -> Support:
        return Support(lower=ZERO, power=2)

    def _mass(self) -> Exact:
        n = self._measure.symbols.inner(self.n)
        return from_sympy(pi ** (n / 2) / 2**n) / from_sympy(gamma(n / 2 + 1))

    def _mean(self, exponents: Exponents) -> Exact:
        n = self._measure.symbols.inner(self.n)
        top = gamma(n / 2 + 1) * prod(
            gamma(Rational(a + 1, 2)) / pi**sympy.S.Half for a in exponents
        )
        return from_sympy(top) / from_sympy(gamma((n + sum(exponents)) / 2 + 1))


class Ball(Functional):
    """The integral over |x| ≤ 1, which is made of 2^n sectors."""

    _is_volume = True

    def _support(self) -> Support:
        return Support(power=2)

    def _mass(self) -> Exact:
        return BallSector(self.n)._mass() * Cube(self.n)._mass()

    def _mean(self, exponents: Exponents) -> Exact:
        return BallSector(self.n)._mean(exponents) if is_even(exponents) else ZERO


class Cube(Functional):
    """The integral over [-1, 1]^n."""

    _is_volume = True

    def _support(self) -> Support:
        return Support(lower=-ONE, upper=ONE)

    def _mass(self) -> Exact:
        return from_sympy(2 ** self._measure.symbols.inner(self.n))

    def _mean(self, exponents: Exponents) -> Exact:
        return mpq(1, prod(a + 1 for a in exponents)) if is_even(exponents) else ZERO
