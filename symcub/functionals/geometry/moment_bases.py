"""Two polynomial bases that serve any measure, since they need only its moments.

A cubature rule is judged by comparing its weighted sum of each polynomial of a basis with that
polynomial's *mean*: its integral, divided by the integral of 1. These bases get their means from
those of the monomials, the moments, and so serve where no orthonormal basis is known.

Each polynomial is a product of one factor for each variable, and `Basis` describes the methods.
Arrays hold float64 if `bits` is None, and otherwise intervals of that precision.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import product
from math import prod

import numpy as np
from gmpy2 import mpq

from symcub.errors import MomentError
from symcub.exact.arrays import Array, array_of
from symcub.exact.number import ONE, ZERO, Exact, Number, approximate, is_positive
from symcub.functionals.geometry.bases import Basis, RecurrenceBasis, RecurrenceCoefficients
from symcub.functionals.monomials import Exponents, Monomial, exponents_of, monomials
from symcub.marginals.recurrence import Chebyshev

MeanFunction = Callable[[Exponents], Exact]

_COEFFICIENT_BITS = 200


class MonomialBasis(Basis):
    """The monomials themselves. At a high degree they are too nearly dependent to judge by."""

    orthonormal = False

    def __init__(self, n: int, mean: MeanFunction) -> None:
        super().__init__(n)
        self._mean = mean
        self._means = cache(self._find_means)

    def factors(self, x: Array, i: int, later: int, top: int, bits: int | None) -> Array:
        return np.cumprod(x[[i] * top], axis=0)  # The rows are x_i, x_i², …, x_i^top.

    def means(self, degree: int, bits: int | None, variables: int) -> Array:
        return self._means(degree, bits, variables)

    def _find_means(self, degree: int, bits: int | None, variables: int) -> Array:
        exponents = (exponents_of(monomial, variables) for monomial in monomials(variables, degree))
        return array_of(map(self._mean, exponents), bits)


class MarginalBasis(RecurrenceBasis):
    """Products of the orthonormal polynomials of each variable on its own.

    Scaled to be monic, those obey p_(k+1) = (x - α_k)·p_k - β_k·p_(k-1), and p_k has the squared
    norm β_1·…·β_k. Chebyshev's algorithm finds the α's and β's from the variable's moments. They
    are rounded to rationals, which does no harm: `means` is right for any values. The products are
    orthonormal only if the variables are independent.
    """

    def __init__(self, n: int, mean: MeanFunction, independent: bool) -> None:
        super().__init__(n)
        self.orthonormal = independent
        self._exact_mean = mean
        self._mean = cache(self._find_mean)
        self._means = cache(self._find_means)
        self._step = cache(self._find_step)
        self._polynomial = cache(self._find_polynomial)

    def coefficients(
        self, i: int, later: int, k: Array, bits: int | None
    ) -> RecurrenceCoefficients:
        steps = [self._step(i, degree) for degree in range(len(k))]
        alpha, beta = (array_of(column, bits) for column in zip(*steps))
        return alpha, beta, beta

    def means(self, degree: int, bits: int | None, variables: int) -> Array:
        return self._means(degree, bits, variables)

    def _find_means(self, degree: int, bits: int | None, variables: int) -> Array:
        accuracy = 64 * (2 + ((bits or 0) + 8 * degree) // 64)  # Spare bits, as the sums cancel.
        # Dividing by a norm takes a root, so each mean is kept as its rational square and its sign.
        squares, signs = [], []
        for monomial in monomials(variables, degree):
            powers = Counter(monomial)
            mean = self._monic_mean(powers, accuracy)
            betas = (self._step(i, k)[1] for i, power in powers.items() for k in range(power))
            squares.append(mean * mean / prod(betas, start=ONE))
            signs.append(1 if mean > 0 else -1)
        return np.sqrt(array_of(squares, bits)) * np.array(signs)

    def _monic_mean(self, powers: Counter[int], accuracy: int) -> mpq:
        """Return the mean of a product of monic polynomials, by multiplying it out."""
        mean = ZERO
        polynomials = [self._polynomial(i, power) for i, power in powers.items()]
        # Take one term, (power, coefficient), from each polynomial in every way.
        for terms in product(*map(enumerate, polynomials)):
            monomial = tuple(i for i, (power, _) in zip(powers, terms) for _ in range(power))
            mean += prod((c for _, c in terms), start=self._mean(monomial, accuracy))
        return mean

    def _find_mean(self, monomial: Monomial, accuracy: int) -> mpq:
        """Return the mean of a monomial as a rational, to this many bits."""
        mean = self._exact_mean(exponents_of(monomial, self.n))
        return approximate(mean, accuracy) if isinstance(mean, Number) else mean

    def _find_step(self, i: int, k: int) -> tuple[mpq, mpq]:
        """Return α_k and β_(k+1) of variable i. Where its moments end, the last step repeats."""
        moments: list[Exact] = [ONE]
        with suppress(MomentError):
            for power in range(1, 2 * k + 3):
                moments.append(self._mean((i,) * power, 128 + 64 * (k // 8)))
        algorithm = Chebyshev(moments)
        # Running it fills `found`. A row starts with a squared norm, which must be positive.
        for _, row in algorithm.rows():
            if not is_positive(row[0]):
                break
        alpha, beta = self._step(i, k - 1) if k else (ZERO, ONE)
        if 2 * k + 1 < len(moments) and k < len(algorithm.found.alpha):
            alpha = approximate(algorithm.found.alpha[k], _COEFFICIENT_BITS)
        if k + 1 < len(algorithm.found.beta):
            beta = approximate(algorithm.found.beta[k + 1], _COEFFICIENT_BITS)
        return alpha, beta

    def _find_polynomial(self, i: int, k: int) -> list[mpq]:
        """Return the coefficients of the monic polynomial of degree k in x_i, the lowest first."""
        if k < 0:
            return []
        if k == 0:
            return [ONE]
        last, before = self._polynomial(i, k - 1), self._polynomial(i, k - 2)
        alpha, beta = self._step(i, k - 1)[0], self._step(i, max(0, k - 2))[1]
        # These are the coefficients of x·p_(k-1), p_(k-1) and p_(k-2), padded to one length.
        columns = zip([ZERO, *last], [*last, ZERO], [*before, ZERO, ZERO])
        return [x - alpha * y - beta * z for x, y, z in columns]
