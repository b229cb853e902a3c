"""Bases of the polynomials, orthonormal for a measure of mass 1 wherever a formula is known.

Every basis here has one polynomial for each monomial x^a, which is a multiple of x^a plus
monomials that come before it. It is a product of one factor for each variable. The factor of x_i
has the degree a_i, and may depend on the earlier variables and on the degree of the later factors.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import combinations_with_replacement, product
from math import prod

import numpy as np
from gmpy2 import mpq

from symcub.errors import MomentError
from symcub.exact.from_sympy import from_sympy
from symcub.exact.number import ONE, ZERO, Exact, Number, approximate, is_positive
from symcub.functionals.base import Measure
from symcub.functionals.independent import is_product
from symcub.functionals.measures import Dirichlet, Gaussian
from symcub.functionals.regions import Ball, Cube, Simplex
from symcub.gauss.recurrence import Chebyshev
from symcub.rules.degree import exponents_of
from symcub.rules.residual import Monomial
from symcub.solve.arrays import Array, array_of

Coefficients = tuple[Array, Array, Array]


def monomials(n: int, degree: int) -> Iterator[Monomial]:
    """Those of one degree, in the order of every basis."""
    return combinations_with_replacement(range(n), degree)


class Basis:
    """The factors of each variable obey a recurrence, which starts from f_0 = 1:

        ν_(k+1)·f_(k+1) = (x_i - α_k·s)·f_k - (β_k/ν_k)·q·f_(k-1)

    Here s and q measure the room that the earlier variables leave. A subclass gives the
    coefficients, and the means too unless it is orthogonal.
    """

    coupled = False
    """Whether a factor depends on more than its own variable and degree."""
    orthonormal = True

    def __init__(self, measure: Measure) -> None:
        self.measure, self.n = measure, measure.n
        self._steps, self._means = cache(self._find_steps), cache(self._find_means)

    def factors(self, x: Array, i: int, later: int, top: int, bits: int | None) -> Array:
        """Those of variable i, of degrees 1 to `top`, beside later ones of the degree `later`.

        x has a row for each variable, and the result has one for each degree.
        """
        s, q = self._room(x[:i]) if i else (1, 1)
        rows: list[Array | int] = [0, 1]
        for centre, back, inverse in self._steps(i, later, top, bits):
            line = x[i] if centre == 0 else x[i] - s * centre
            rows.append((line * rows[-1] - rows[-2] * (q * back)) * inverse)
        return np.array(rows[2:])

    def means(self, degree: int, bits: int | None, variables: int) -> Array:
        """Of the polynomials of a degree in the first variables. MomentError if one is unknown."""
        return self._means(degree, bits, variables)

    def _room(self, earlier: Array) -> tuple[Array | int, Array | int]:
        """s and q."""
        return 1, 1

    def _coefficients(self, i: int, later: int, k: Array, bits: int | None) -> Coefficients:
        """α_(k-1), β_k and ν_k² for k = 1, 2, ..."""
        raise NotImplementedError

    def _find_steps(self, i: int, later: int, top: int, bits: int | None) -> Array:
        k = array_of(map(mpq, range(1, top + 1)), bits)
        alpha, beta, squares = self._coefficients(i, later, k, bits)
        inverses = 1 / np.sqrt(squares)
        return np.column_stack([alpha, np.append(0, (beta * inverses)[:-1]), inverses])

    def _find_means(self, degree: int, bits: int | None, variables: int) -> Array:
        return array_of([ZERO if degree else ONE], bits)  # It stands for all of them.


class _OnSimplex(Basis):
    """Dubiner's: x_i over the room s that earlier variables leave has a beta distribution."""

    coupled = True

    def _room(self, earlier: Array) -> tuple[Array, Array]:
        s = 1 - earlier.sum(axis=0)
        return s, s * s

    def _coefficients(self, i: int, later: int, k: Array, bits: int | None) -> Coefficients:
        a = array_of([*map(from_sympy, self.measure.arguments), ONE], bits)[0]  # A volume has 1.
        b = (self.n - i) * a + 2 * later
        c, j = a + b, 2 * (k + later - 1)
        alpha = 0.5 + (a - b) * (c - 2) / ((2 * k + c - 2) * (2 * k + c) * 2)
        ratios = np.append(1, (k[1:] + c - 2) / (2 * k[1:] + c - 3))  # The first may be 0/0.
        beta = k * (k + a - 1) * (k + b - 1) * ratios / ((2 * k + c - 2) ** 2 * (2 * k + c - 1))
        left, whole = j + (self.n - i + 1) * a, j + (self.n + 1) * a
        shrinks = left * (left + 1) / (whole * (whole + 1))  # Of the mean of s^j, as j grows by 2.
        return np.append(a / c, alpha[:-1]), beta, beta * shrinks


class _OnBall(Basis):
    """Gegenbauer's, in x_i over the radius that earlier variables leave."""

    coupled = True

    def _room(self, earlier: Array) -> tuple[int, Array]:
        return 1, 1 - (earlier * earlier).sum(axis=0)

    def _coefficients(self, i: int, later: int, k: Array, bits: int | None) -> Coefficients:
        beta = _gegenbauer(k, self.n - i - 1 + 2 * later)
        shrinks = (self.n - i + 2 * (k + later)) / (self.n + 2 * (k + later))
        return 0 * k, beta, beta * shrinks


class _Legendre(Basis):
    def _coefficients(self, i: int, later: int, k: Array, bits: int | None) -> Coefficients:
        return 0 * k, _gegenbauer(k, 0), _gegenbauer(k, 0)


class _Hermite(Basis):
    def _coefficients(self, i: int, later: int, k: Array, bits: int | None) -> Coefficients:
        return 0 * k, k, k


class _OfMarginals(Basis):
    """Products of the orthonormal polynomials of each variable alone, made from its moments.

    They are orthonormal if the variables are independent. Where a variable's moments end, its
    recurrence repeats its last step.
    """

    def __init__(self, measure: Measure) -> None:
        super().__init__(measure)
        self.orthonormal = is_product(measure)
        self._mean, self._step = cache(self._rational_mean), cache(self._find_step)
        self._polynomial = cache(self._expand)

    def _coefficients(self, i: int, later: int, k: Array, bits: int | None) -> Coefficients:
        steps = [self._step(i, degree) for degree in range(len(k))]
        alpha, beta = (array_of(column, bits) for column in zip(*steps))
        return alpha, beta, beta

    def _find_means(self, degree: int, bits: int | None, variables: int) -> Array:
        accuracy = 64 * (2 + ((bits or 0) + 8 * degree) // 64)  # The sums cancel.
        means, squares = [], []
        for monomial in monomials(variables, degree):
            powers, mean = Counter(monomial).items(), ZERO
            for terms in product(*(enumerate(self._polynomial(i, a)) for i, a in powers)):
                lower = tuple(i for (i, _), (k, _) in zip(powers, terms) for _ in range(k))
                mean += prod((c for _, c in terms), start=self._mean(lower, accuracy))
            means.append(mean)
            squares.append(
                prod((self._step(i, k)[1] for i, a in powers for k in range(a)), start=ONE)
            )
        sizes = array_of((mean * mean / square for mean, square in zip(means, squares)), bits)
        return np.sqrt(sizes) * np.array([1 if mean > 0 else -1 for mean in means])

    def _rational_mean(self, monomial: Monomial, accuracy: int) -> mpq:
        mean = self.measure.mean_of(exponents_of(monomial, self.n))
        return approximate(mean, accuracy) if isinstance(mean, Number) else mean

    def _find_step(self, i: int, k: int) -> tuple[mpq, mpq]:
        """α_k and β_(k+1), rounded: `means` is right for any values."""
        moments: list[Exact] = [ONE]
        try:
            for power in range(1, 2 * k + 3):
                moments.append(self._mean((i,) * power, 128 + 64 * (k // 8)))
        except MomentError:
            pass
        alpha, beta = _recurrence(tuple(moments))
        before = self._step(i, k - 1) if k else (ZERO, ONE)
        return (
            approximate(alpha[k], 200)
            if 2 * k + 1 < len(moments) and k < len(alpha)
            else before[0],
            approximate(beta[k + 1], 200) if k + 1 < len(beta) else before[1],
        )

    def _expand(self, i: int, k: int) -> list[mpq]:
        """The coefficients of the monic polynomial of degree k in x_i."""
        if k < 1:
            return [ONE] * (k + 1)
        now, before = self._polynomial(i, k - 1), self._polynomial(i, k - 2)
        a, b = self._step(i, k - 1)[0], self._step(i, max(0, k - 2))[1]
        columns = zip([ZERO, *now], [*now, ZERO], [*before, ZERO, ZERO])
        return [x - a * y - b * z for x, y, z in columns]


class Monomials(Basis):
    """The monomials themselves. At a high degree they are too nearly dependent to judge by."""

    orthonormal = False

    def factors(self, x: Array, i: int, later: int, top: int, bits: int | None) -> Array:
        return np.cumprod(x[[i] * top], axis=0)

    def _find_means(self, degree: int, bits: int | None, variables: int) -> Array:
        names = (exponents_of(monomial, variables) for monomial in monomials(variables, degree))
        return array_of(
            (self.measure.mean_of(a + (0,) * (self.n - variables)) for a in names), bits
        )


_KNOWN: dict[type, type[Basis]] = {
    Simplex: _OnSimplex,
    Dirichlet: _OnSimplex,
    Ball: _OnBall,
    Cube: _Legendre,
    Gaussian: _Hermite,
}


def basis_of(measure: Measure) -> Basis:
    return _KNOWN.get(type(measure.functional), _OfMarginals)(measure)


def _recurrence(moments: tuple[Exact, ...]) -> tuple[list[Exact], list[Exact]]:
    """The α and the β, for as long as the β are positive."""
    algorithm = Chebyshev(moments)
    for _, row in algorithm.rows():
        if not is_positive(row[0]):
            break
    return algorithm.found.alpha, algorithm.found.beta


def _gegenbauer(k: Array, twice: int) -> Array:
    """β_k of the weight (1 - t²)^(twice/2)."""
    return k * (k + twice) / ((2 * k + twice + 1) * (2 * k + twice - 1))
