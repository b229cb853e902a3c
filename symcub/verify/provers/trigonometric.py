"""The exact error of a rule whose coordinates are waves in the number of the node.

Let N nodes have equal weights, and let coordinate i of node k be μ_i + A_i·cos(2πk·f_i/N - φ_i). A
product of cosines is a mean of cosines of sums, and a cosine has the mean 0 over the nodes unless N
divides its frequency. So few monomials in x - μ have a sum, and each is known without adding.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations_with_replacement, product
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
from symcub.functionals.monomials import Monomial
from symcub.rules.scheme import Scheme
from symcub.verify.prover import Failure, Prover


class Wave(NamedTuple):
    """The phase is in units of π."""

    amplitude: Exact
    frequency: int
    phase: mpq

    def at(self, k: int, count: int) -> Exact:
        return cosines([(mpq(2 * k * self.frequency, count) - self.phase, self.amplitude)])


class TrigonometricProver(Prover):
    """Σ share·f(point) - L(f)/L(1), degree by degree."""

    def __init__(self, measure: Measure, waves: Sequence[Wave], count: int) -> None:
        self._measure, self._waves, self._count = measure, waves, count
        self._with_frequency: dict[int, list[int]] = defaultdict(list)
        for i, wave in enumerate(waves):
            for frequency in {wave.frequency, -wave.frequency % count}:
                self._with_frequency[frequency].append(i)

    @classmethod
    def recognise(cls, scheme: Scheme) -> Self | None:
        waves = _waves_of(scheme)
        return cls(scheme.measure, waves, len(scheme)) if waves else None

    def first_failure(self, degree: int) -> Failure | None:
        """A power of x1 is tried before the others are listed."""
        for monomials in ([(0,) * degree], self._notable(degree)):
            for monomial in sorted(set(monomials)):
                error = lazy_sum([self._sum(monomial), -self._measure.central_moment(monomial)])
                if not is_zero(error):
                    return Failure(monomial, error)
        return None

    def _sum(self, monomial: Monomial) -> Exact:
        waves = [self._waves[i] for i in monomial]
        steady = (
            cosine(sum((s * wave.phase for s, wave in zip(signs, waves)), ZERO))
            for signs in product((1, -1), repeat=len(waves))
            if sum(s * wave.frequency for s, wave in zip(signs, waves)) % self._count == 0
        )
        return prod((wave.amplitude / 2 for wave in waves), start=total(steady))

    def _notable(self, degree: int) -> Iterator[Monomial]:
        """Those whose sum may not be zero, or whose central moment may not be."""
        n = len(self._waves)
        if degree % 2 == 0 or self._count % 2 or any(w.frequency % 2 == 0 for w in self._waves):
            for start in combinations_with_replacement(range(n), max(0, degree - 1)):
                for signed in product(*((f := self._waves[i].frequency, -f) for i in start)):
                    ends = self._with_frequency.get(sum(signed) % self._count, ())
                    yield from (tuple(sorted((*start, i)))[:degree] for i in ends)
        yield from ((i,) * degree for i in range(n))
        if degree > 3 or not self._measure.is_uncorrelated():
            yield from combinations_with_replacement(range(n), degree)


def _waves_of(scheme: Scheme) -> list[Wave] | None:
    """Floats suggest each wave, and every coordinate is then compared with it exactly."""
    measure, values, rows, shares = scheme.measure, scheme.values, scheme.rows, scheme.shares
    count = len(rows)
    if set(shares) != {mpq(1, count)} or not any(isinstance(x, Cosines) for x in values):
        return None
    if any(map(is_symbolic, values)):
        return None
    offset = cache(lambda i, mean: values[i] - mean)
    rough = cache(lambda i, mean: to_float(offset(i, mean)))
    agree = cache(lambda i, mean, size, turn: _same(offset(i, mean), size, mpq(turn, 2 * count)))
    waves = []
    for mean, column in zip(measure.variable_means(), zip(*map(coordinates, rows))):
        spectrum = np.abs(np.fft.rfft([rough(i, mean) for i in column]))
        frequency, first = int(spectrum.argmax()), offset(column[0], mean)
        offsets = (offset(i, mean) for i in column)
        wave = Wave(first, frequency, ZERO) if first else _sine(offsets, frequency, count)
        turns = ((4 * k * frequency - count * bool(wave.phase)) % (4 * count) for k in range(count))
        if not all(agree(i, mean, wave.amplitude, turn) for i, turn in zip(column, turns)):
            return None
        waves.append(wave)
    return waves


def _sine(offsets: Iterable[Exact], frequency: int, count: int) -> Wave:
    """The amplitude comes from the first node whose cosine is not written in radicals."""
    for k, x in enumerate(offsets):
        units, sizes = terms_of(Wave(ONE, frequency, HALF).at(k, count)), terms_of(x)
        if x and units.keys() == sizes.keys() and all(units.values()):
            return Wave(total(sizes[t] / units[t] for t in units), frequency, HALF)
    return Wave(ZERO, frequency, HALF)


def _same(x: Exact, amplitude: Exact, turn: mpq) -> bool:
    return is_zero(x - cosines([(turn, amplitude)]))
