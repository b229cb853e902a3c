"""Prove the degree of a rule of equal weights whose coordinates are cosines of the node's number.

The rule's mean of each monomial is compared with the true mean, its *moment*. A monomial is the
sorted axes of its factors: x1²·x3 is (0, 0, 2).

Let there be N nodes, and let coordinate i of node k be μ_i + A_i·cos(2πk·f_i/N - φ_i), with the
true mean μ_i, an amplitude A_i, an integer frequency f_i and a phase φ_i of 0 or π/2.
A product of cosines is an average of cosines of sums and differences of their angles. A cosine has
the mean 0 over the nodes unless N divides its frequency. So few monomials in x - μ have a sum that
is not zero, and each such sum is known without adding up the nodes.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from math import prod
from typing import NamedTuple, Self

import numpy as np
from gmpy2 import mpq

from symcub.exact.kinds.cosines import Cosines, cosine, cosines, terms_of
from symcub.exact.kinds.sums import lazy_sum, total
from symcub.exact.number import HALF, ONE, ZERO, Exact, is_symbolic, is_zero
from symcub.exact.writing.rounding import to_float
from symcub.functionals.geometry.points import coordinates
from symcub.functionals.measure import Measure
from symcub.functionals.monomials import Monomial, monomials
from symcub.rules.scheme import Scheme
from symcub.verify.prover import Failure, Prover


class Sinusoid(NamedTuple):
    """One coordinate, less its mean, as a function of the node's number. φ is π·`phase`."""

    amplitude: Exact
    frequency: int
    phase: mpq

    def at(self, k: int, node_count: int) -> Exact:
        return cosines([(mpq(2 * k * self.frequency, node_count) - self.phase, self.amplitude)])


class TrigonometricProver(Prover):
    """Works from one `Sinusoid` for each axis, and not from the nodes."""

    def __init__(self, measure: Measure, sinusoids: Sequence[Sinusoid], node_count: int) -> None:
        self._measure, self._sinusoids, self._node_count = measure, sinusoids, node_count
        self._axes_of_frequency: dict[int, list[int]] = defaultdict(list)
        for axis, sinusoid in enumerate(sinusoids):
            for frequency in {sinusoid.frequency, -sinusoid.frequency % node_count}:
                self._axes_of_frequency[frequency].append(axis)

    @classmethod
    def recognise(cls, scheme: Scheme) -> Self | None:
        sinusoids = _sinusoids_of(scheme)
        return cls(scheme.measure, sinusoids, len(scheme)) if sinusoids else None

    def first_failure(self, degree: int) -> Failure | None:
        # The power of x1 usually fails, so it is tried before the others are even listed.
        for candidates in ([(0,) * degree], self._candidates(degree)):
            for monomial in sorted(set(candidates)):
                error = lazy_sum([self._mean(monomial), -self._measure.central_moment(monomial)])
                if not is_zero(error):
                    return Failure(monomial, error)
        return None

    def _mean(self, monomial: Monomial) -> Exact:
        """Return the mean of a monomial in x - μ over the nodes."""
        factors = [self._sinusoids[i] for i in monomial]
        constant_terms = (
            cosine(sum((sign * x.phase for sign, x in zip(signs, factors)), ZERO))
            for signs in product((1, -1), repeat=len(factors))
            if sum(sign * x.frequency for sign, x in zip(signs, factors)) % self._node_count == 0
        )
        return prod((x.amplitude / 2 for x in factors), start=total(constant_terms))

    def _candidates(self, degree: int) -> Iterator[Monomial]:
        """Yield every monomial whose mean over the nodes, or whose moment, may not be zero."""
        n, count = len(self._sinusoids), self._node_count
        frequencies = [sinusoid.frequency for sinusoid in self._sinusoids]
        # An odd number of odd frequencies cannot add up to a multiple of an even N.
        all_sums_are_odd = degree % 2 == 1 and count % 2 == 0 and all(f % 2 for f in frequencies)
        if not all_sums_are_odd:
            # All factors but the last fix the frequency that the last must have.
            for start in monomials(n, max(0, degree - 1)):
                for signed in product(*((frequencies[i], -frequencies[i]) for i in start)):
                    for last in self._axes_of_frequency.get(sum(signed) % count, ()):
                        yield tuple(sorted((*start, last)))[:degree]  # Degree 0 gives ().
        # `is_uncorrelated` means that all mixed central moments are zero, up to degree 3.
        yield from ((i,) * degree for i in range(n))
        if degree > 3 or not self._measure.is_uncorrelated():
            yield from monomials(n, degree)


def _sinusoids_of(scheme: Scheme) -> list[Sinusoid] | None:
    """Return each coordinate as a cosine or a sine, or None if the rule is not of that form.

    A Fourier transform in floats suggests the frequency. Every coordinate is then checked exactly.
    """
    # `values` are the distinct coordinates, `rows` index them, and `shares` are weights over mass.
    values, count = scheme.values, len(scheme)
    if set(scheme.shares) != {mpq(1, count)} or not any(isinstance(x, Cosines) for x in values):
        return None
    if any(map(is_symbolic, values)):
        return None

    # The same few values stand in every column, so each of these is computed once.
    @cache
    def offset(index: int, mean: Exact) -> Exact:
        return values[index] - mean

    @cache
    def float_offset(index: int, mean: Exact) -> float:
        return to_float(offset(index, mean))

    @cache
    def is_cosine(index: int, mean: Exact, amplitude: Exact, angle: int) -> bool:
        """Whether an offset is amplitude·cos(angle·π/2N)."""
        return is_zero(offset(index, mean) - cosines([(mpq(angle, 2 * count), amplitude)]))

    sinusoids = []
    for mean, column in zip(scheme.measure.variable_means(), zip(*map(coordinates, scheme.rows))):
        frequency = int(np.abs(np.fft.rfft([float_offset(i, mean) for i in column])).argmax())
        # A cosine starts at its amplitude. A sine starts at 0, and is a cosine that is late by a
        # quarter of a turn, which is N of the steps π/2N in which angles are counted.
        if first := offset(column[0], mean):
            sinusoid, delay = Sinusoid(first, frequency, ZERO), 0
        else:
            sinusoid, delay = _sine((offset(i, mean) for i in column), frequency, count), count
        for k, index in enumerate(column):
            angle = (4 * k * frequency - delay) % (4 * count)
            if not is_cosine(index, mean, sinusoid.amplitude, angle):
                return None
        sinusoids.append(sinusoid)
    return sinusoids


def _sine(offsets: Iterable[Exact], frequency: int, count: int) -> Sinusoid:
    """Return a sine whose amplitude is read off the first offset that is written as a cosine.

    It is only a guess, which the caller checks. `terms_of` maps each angle to its coefficient.
    """
    for k, x in enumerate(offsets):
        unit_terms, own_terms = terms_of(Sinusoid(ONE, frequency, HALF).at(k, count)), terms_of(x)
        if x and unit_terms.keys() == own_terms.keys() and all(unit_terms.values()):
            return Sinusoid(
                total(own_terms[t] / unit_terms[t] for t in unit_terms), frequency, HALF
            )
    return Sinusoid(ZERO, frequency, HALF)
