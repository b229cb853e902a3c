"""Moments by quadrature and summation, against which closed forms are checked."""

from __future__ import annotations

import operator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, reduce

import sympy
from sympy import oo

from symcub.exact.cached import cached_property
from symcub.marginals.functions.in_mpmath import BITS, Evaluator, Real, Unchecked
from symcub.marginals.functions.order import Undecided, X, breaks, slope, zeros
from symcub.marginals.functions.piece import Piece, kinks
from symcub.marginals.variables.law import Law
from symcub.marginals.variables.quadrature import GOAL, NEGLIGIBLE, Divergent, Estimate, Quadrature

_MOST_BITS = 2048  # Kept against cancellation, except near an end that is not 0.
_DIFFERENCES = 16  # In the correction that turns the integral of a tail into its sum.
_COUNTS = [2**power for power in range(5, 16)]  # Of the terms summed one by one, at each end.


class Estimator:
    """The moments of a law that has no symbols. Its total mass is the control."""

    def __init__(self, law: Law) -> None:
        self.evaluate = Evaluator()
        self.mp = self.evaluate.mp
        bits = self._bits(law)
        self.mp.prec += min(bits, _MOST_BITS)
        self._parts = [
            (_Sum if piece.discrete else _Integral)(piece, self.evaluate, bits)
            for span in law.spans
            for piece in _divided(span, law.handmade)
        ]

    def moment(self, k: int) -> Estimate:
        found, mass = self._total(k), self._mass
        if not mass.agrees(mass.size):
            raise Unchecked("its density is negative somewhere")
        if not mass.agrees(1):
            raise Unchecked(f"its density has mass {self.mp.nstr(mass.value, 18)}, and not 1")
        return found

    def values(self) -> list[Real]:
        """The values that the variable was seen to take."""
        seen = (pair for part in self._parts for pair in part.samples.values())
        return [value for weight, value in seen if weight > 0 and self.mp.isfinite(value)]

    @cached_property
    def _mass(self) -> Estimate:
        return self._total(0)

    def _total(self, k: int) -> Estimate:
        zero = Estimate(self.mp.zero, self.mp.zero, self.mp.zero)
        return reduce(Estimate.plus, (part.moment(k) for part in self._parts), zero)

    def _bits(self, law: Law) -> int:
        """The length of the longest parameter. Scales and cancellation go by it."""
        rationals = law.distribution.atoms(sympy.Rational) | law.function.atoms(sympy.Rational)
        bits = [int(part).bit_length() for r in rationals for part in (r.p, r.q)]
        for parameter in law.distribution.args:
            if isinstance(parameter, sympy.Expr) and parameter.is_number:
                bits.append(abs(self.mp.mag(self.evaluate(parameter)({}) or 1)))
        return max(bits, default=0)


def _divided(span: Piece, handmade: bool) -> list[Piece]:
    """A span cut at its kinks and likely peaks, with its own formulas and not their branches."""
    pieces = []
    for smooth in span.smoothed():
        marks = [sympy.S.Zero] if (smooth.low, smooth.high) == (-oo, oo) else []
        if not span.discrete:
            sums = smooth.density.atoms(sympy.Add)
            linear = [s for s in sums if s.free_symbols == {X} and slope(s)]
            marks = [mark for s in linear for mark in zeros(s, -oo, oo)] or marks
            marks += [sympy.S.Zero] if handmade else []  # A mixture has more than one peak.
            with suppress(Undecided):
                marks += breaks(smooth.value, smooth.low, smooth.high)
        piece = replace(span, low=smooth.low, high=smooth.high)
        try:
            pieces += piece.split(marks)
        except Undecided:
            raise Unchecked("the ends and kinks of its density cannot be put in order") from None
    return pieces


class _Part:
    """A piece, with the weight and the value at each place visited so far."""

    def __init__(self, piece: Piece, evaluate: Evaluator, bits: int) -> None:
        self.piece, self.evaluate, self.mp, self.bits = piece, evaluate, evaluate.mp, bits
        self.low, self.high = evaluate(piece.low), evaluate(piece.high)
        self.density, self.value = evaluate(piece.density), evaluate(piece.value)
        self.samples: dict[Real, tuple[Real, Real]] = {}

    def moment(self, k: int) -> Estimate:
        raise NotImplementedError

    def sample(self, place: Real) -> tuple[Real, Real]:
        return self.weigh(place, 1)

    def weigh(self, x: Real, stretch: Real) -> tuple[Real, Real]:
        density = self.density({X: x})
        return density * stretch, self.value({X: x}) if density else self.mp.zero

    def term(self, place: Real, k: int) -> Real:
        if (known := self.samples.get(place)) is None:
            known = self.samples[place] = self.sample(place)
        return known[0] * known[1] ** k


class _Integral(_Part):
    """In the logarithm of the distance to an end, a singularity or a heavy tail is exponential."""

    def moment(self, k: int) -> Estimate:
        return Quadrature(self.mp, lambda u: self.term(u, k), 64 + self.bits).estimate()

    def sample(self, place: Real) -> tuple[Real, Real]:
        # With these bits, a point that is exp(-|place|) from an end still knows how far that is.
        extra = self.bits + 64 * (1 + abs(int(place)) // 40)
        if {self.piece.low, self.piece.high} <= {0, oo, -oo}:
            extra = min(extra, _MOST_BITS)
        with self.mp.workprec(BITS + extra):
            low, high, distance = self.low({}), self.high({}), self.mp.exp(place)
            if self.piece.high == oo or self.piece.low == -oo:
                x = low + distance if self.piece.high == oo else high - distance
                return self.weigh(x, distance)
            share = (high - low) * distance / (1 + distance)
            return self.weigh(low + share, share / (1 + distance))


class _Sum(_Part):
    """Terms one by one from each finite end, and the rest by Gregory's formula if it matters."""

    def moment(self, k: int) -> Estimate:
        mp, low, high = self.mp, self.low({}), self.high({})
        if self.piece.low == self.piece.high:
            return self._add(self._terms(low, 1, 1, k))
        ends = [(end, step) for end, step in ((low, 1), (high, -1)) if mp.isfinite(end)]
        for count in _COUNTS:
            if high - low < 2 * (count + _DIFFERENCES):
                return self._add(self._terms(low, 1, int(high - low) + 1, k))
            runs = [self._terms(end, step, count + _DIFFERENCES, k) for end, step in ends]
            head = self._add([term for run in runs for term in run[:count]])
            edges = [run[count:] for run in runs]
            if count * max(abs(term) for edge in edges for term in edge) < NEGLIGIBLE * head.size:
                return head
            if count >= 256 and self._smooth:
                with suppress(Unchecked):
                    found = head.plus(self._rest(count, edges, k))
                    if found.error <= 10 * GOAL * found.size:
                        return found
        if not head.size:
            return head
        raise Unchecked("the sum over its atoms converges too slowly")

    @cached_property
    def _smooth(self) -> bool:
        """Whether the terms are the values of a function that can be integrated."""
        formulas = (f for part in self.piece.smoothed() for f in (part.density, part.value))
        return not any(kinks(formula) or formula.has(sympy.Mod) for formula in formulas)

    def _terms(self, start: Real, step: int, count: int, k: int) -> list[Real]:
        terms = [self.term(start + step * i, k) for i in range(count)]
        if any(weight < -NEGLIGIBLE for weight, _ in self.samples.values()):
            raise Unchecked("its density is negative somewhere")
        if not all(map(self.mp.isfinite, terms)):
            raise Divergent
        return terms

    def _add(self, terms: list[Real]) -> Estimate:
        return Estimate(self.mp.fsum(terms), self.mp.fsum(terms, absolute=True), self.mp.zero)

    def _rest(self, count: int, edges: list[list[Real]], k: int) -> Estimate:
        inner = replace(self.piece, low=self.piece.low + count, high=self.piece.high - count)
        found = _Integral(inner, self.evaluate, self.bits).moment(k)
        for differences in edges:
            for j in range(1, _DIFFERENCES + 1):
                term = differences[0] * _gregory(j).numerator / _gregory(j).denominator
                found = found.plus(Estimate(term, term, abs(term) * (j == _DIFFERENCES)))
                differences = list(map(operator.sub, differences[1:], differences))
        return found


@cache
def _gregory(j: int) -> Fraction:
    """The coefficient of x^j in x/log(1 + x)."""
    terms = (_gregory(j - i) * Fraction((-1) ** (i + 1), i + 1) for i in range(1, j + 1))
    return sum(terms, Fraction(j == 0))
