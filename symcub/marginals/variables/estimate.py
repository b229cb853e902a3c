"""Estimate the moments of a random variable in floating point, to check closed forms against.

Moment k is the mean of the variable's k-th power. The *mass* is moment 0, the total probability.

The variable is given as a `Law`: a function of X, where X has one of sympy's distributions. The
range of X is cut into pieces at the kinks and the likely peaks of the density. A continuous piece
is integrated by `quadrature`. A discrete one is summed term by term, and a long tail of it by
Gregory's formula: an integral, corrected by differences of the terms at its ends. A *kink* is a
point at which an Abs, a Piecewise or the like changes its formula.

Nothing here is proved. As a control, the total mass must come out as 1; this catches a peak that
the quadrature missed, as well as a density that is wrong.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import sympy
from sympy import oo

from symcub.exact.cached import cached_property
from symcub.marginals.functions.in_mpmath import BITS, Evaluator, Mpf, Unchecked
from symcub.marginals.functions.order import NotEstablished, X, singular_points, slope, zeros
from symcub.marginals.functions.piece import Piece, kinks
from symcub.marginals.variables.law import Law
from symcub.marginals.variables.quadrature import (
    ERROR_MARGIN,
    NEGLIGIBLE,
    TOLERANCE,
    Divergent,
    DoubleExponentialRule,
    MomentEstimate,
)

_MOST_EXTRA_BITS = 2048  # Against cancellation. Only near an end other than 0 are more used.
_SEARCH_RADIUS = 64  # A density's features are sought at scales from exp(-64) to exp(64), at least.
_TERM_COUNTS = [2**power for power in range(5, 16)]  # Summed one by one from each end, in turn.
_FEWEST_TERMS_FOR_GREGORY = 256
_GREGORY_ORDER = 16  # The number of differences in Gregory's formula.


class Estimator:
    """The approximate moments of a law that has no symbols. They are floats of the context `mp`."""

    def __init__(self, law: Law) -> None:
        self._evaluate = Evaluator()
        self.mp = self._evaluate.mp
        parameter_bits = self._parameter_bits(law)
        self.mp.prec += min(parameter_bits, _MOST_EXTRA_BITS)
        self._pieces: list[_PieceEstimator] = []
        for span in law.spans:
            kind = _SumEstimator if span.discrete else _IntegralEstimator
            for piece in _cut_at_features(span, law.handmade):
                self._pieces.append(kind(piece, self._evaluate, parameter_bits))

    def moment(self, k: int) -> MomentEstimate:
        """Return moment k. Divergent if it is infinite, and Unchecked if it cannot be trusted."""
        moment, mass = self._sum_over_pieces(k), self._mass
        if not mass.agrees(mass.size):  # The size is the integral of |density|.
            raise Unchecked("its density is negative somewhere")
        if not mass.agrees(1):
            raise Unchecked(f"its density has mass {self.mp.nstr(mass.value, 18)}, and not 1")
        return moment

    def values_seen(self) -> list[Mpf]:
        """Return the values of the variable at all points of positive density sampled so far."""
        return [
            value
            for piece in self._pieces
            for weight, value in piece.samples.values()
            if weight > 0 and self.mp.isfinite(value)
        ]

    @cached_property
    def _mass(self) -> MomentEstimate:
        return self._sum_over_pieces(0)

    def _sum_over_pieces(self, k: int) -> MomentEstimate:
        total = MomentEstimate(self.mp.zero, self.mp.zero, self.mp.zero)
        for piece in self._pieces:
            total = total.plus(piece.moment(k))
        return total

    def _parameter_bits(self, law: Law) -> int:
        """Return the length in bits of the longest parameter, or of its size if that is more.

        This tells how far from 1 the scale of the density may be, and how much may cancel in it.
        """
        rationals = law.distribution.atoms(sympy.Rational) | law.function.atoms(sympy.Rational)
        lengths = [int(part).bit_length() for r in rationals for part in (r.p, r.q)]
        for parameter in law.distribution.args:
            if isinstance(parameter, sympy.Expr) and parameter.is_number:
                value = self._evaluate(parameter)({})
                lengths.append(1 if value == 0 else abs(self.mp.mag(value)))
        return max(lengths, default=0)


def _cut_at_features(span: Piece, is_handmade: bool) -> list[Piece]:
    """Return a part of a distribution, cut at its kinks and its likely peaks.

    The pieces keep the original formulas, and not their simplified branches. So the check does not
    share a wrong choice of branch with the closed forms.
    """
    pieces = []
    for smooth in span.smoothed():
        cuts = [] if span.discrete else _likely_peaks(smooth)
        is_whole_line = (smooth.low, smooth.high) == (-oo, oo)
        if is_whole_line and not cuts:  # Every piece needs a finite end.
            cuts.append(sympy.S.Zero)
        if not span.discrete:
            if is_handmade:  # A user's own density may be a mixture, with a further peak at 0.
                cuts.append(sympy.S.Zero)
            with suppress(NotEstablished):
                cuts += singular_points(smooth.value, smooth.low, smooth.high)
        piece = replace(span, low=smooth.low, high=smooth.high)
        try:
            pieces += piece.split(cuts)
        except NotEstablished:
            raise Unchecked("the ends and kinks of its density cannot be put in order") from None
    return pieces


def _likely_peaks(piece: Piece) -> list[sympy.Expr]:
    """Return the zeros of the linear sums within a density, such as the μ of exp(-(x - μ)²)."""
    sums = piece.density.atoms(sympy.Add)
    linear_sums = [s for s in sums if s.free_symbols == {X} and slope(s)]
    return [zero for s in linear_sums for zero in zeros(s, -oo, oo)]


class _WeightedValue(NamedTuple):
    """A value of the random variable, which adds weight·value^k to moment k."""

    weight: Mpf
    value: Mpf


class _PieceEstimator:
    """The contribution of one piece to the moments. All moments share the `samples` taken."""

    def __init__(self, piece: Piece, evaluate: Evaluator, parameter_bits: int) -> None:
        self.piece, self.evaluate, self.parameter_bits = piece, evaluate, parameter_bits
        self.mp = evaluate.mp
        self.low, self.high = evaluate(piece.low), evaluate(piece.high)
        self._density, self._value = evaluate(piece.density), evaluate(piece.value)
        self.samples: dict[Mpf, _WeightedValue] = {}

    def moment(self, k: int) -> MomentEstimate:
        raise NotImplementedError

    def sample(self, place: Mpf) -> _WeightedValue:
        """Return the sample at a value of the variable of integration or summation."""
        raise NotImplementedError

    def sample_at_x(self, x: Mpf, jacobian: Mpf) -> _WeightedValue:
        density = self._density({X: x})
        value = self._value({X: x}) if density else self.mp.zero  # It may be undefined otherwise.
        return _WeightedValue(density * jacobian, value)

    def term(self, place: Mpf, k: int) -> Mpf:
        """Return the integrand or summand of moment k."""
        sample = self.samples.get(place)
        if sample is None:
            sample = self.samples[place] = self.sample(place)
        return sample.weight * sample.value**k


class _IntegralEstimator(_PieceEstimator):
    """A continuous piece, integrated in a variable u that runs over the whole line.

    On a half-line, exp(u) is the distance from the finite end. On a finite interval it is the ratio
    of the distances from the two ends. A singularity or a heavy tail then decays exponentially.
    """

    def moment(self, k: int) -> MomentEstimate:
        radius = _SEARCH_RADIUS + self.parameter_bits
        return DoubleExponentialRule(self.mp, lambda u: self.term(u, k), radius).integral()

    def sample(self, place: Mpf) -> _WeightedValue:
        # A point that is exp(-|u|) from an end needs 1.45·|u| more bits to tell how far that is.
        # They are added in steps of 64, so that constants are computed at few precisions.
        extra_bits = self.parameter_bits + 64 * (1 + abs(int(place)) // 40)
        if {self.piece.low, self.piece.high} <= {0, oo, -oo}:
            extra_bits = min(extra_bits, _MOST_EXTRA_BITS)
        with self.mp.workprec(BITS + extra_bits):
            low, high, exp_u = self.low({}), self.high({}), self.mp.exp(place)
            if self.piece.high == oo:
                return self.sample_at_x(low + exp_u, exp_u)
            if self.piece.low == -oo:
                return self.sample_at_x(high - exp_u, exp_u)
            from_low = (high - low) * exp_u / (1 + exp_u)
            return self.sample_at_x(low + from_low, from_low / (1 + exp_u))


class _SumEstimator(_PieceEstimator):
    """A discrete piece, summed from each finite end until the rest is negligible or is smooth."""

    def sample(self, place: Mpf) -> _WeightedValue:
        return self.sample_at_x(place, 1)

    def moment(self, k: int) -> MomentEstimate:
        low, high = self.low({}), self.high({})
        if self.piece.low == self.piece.high:
            return self._add(self._terms(low, 1, 1, k))
        finite_ends = [(end, step) for end, step in ((low, 1), (high, -1)) if self.mp.isfinite(end)]
        for count in _TERM_COUNTS:
            if high - low < 2 * (count + _GREGORY_ORDER):
                return self._add(self._terms(low, 1, int(high - low) + 1, k))
            runs = [self._terms(end, step, count + _GREGORY_ORDER, k) for end, step in finite_ends]
            summed = self._add([term for run in runs for term in run[:count]])
            next_terms = [run[count:] for run in runs]
            largest_next = max(abs(term) for terms in next_terms for term in terms)
            if count * largest_next < NEGLIGIBLE * summed.size:
                return summed
            if count >= _FEWEST_TERMS_FOR_GREGORY and self._is_smooth:
                with suppress(Unchecked):
                    total = summed.plus(self._rest_by_gregory(count, next_terms, k))
                    if total.error <= ERROR_MARGIN * TOLERANCE * total.size:
                        return total
        if summed.size == 0:
            return summed
        raise Unchecked("the sum over its atoms converges too slowly")

    @cached_property
    def _is_smooth(self) -> bool:
        """Whether the terms are the values at the integers of a smooth function."""
        formulas = (f for part in self.piece.smoothed() for f in (part.density, part.value))
        return not any(kinks(formula) or formula.has(sympy.Mod) for formula in formulas)

    def _terms(self, start: Mpf, step: int, count: int, k: int) -> list[Mpf]:
        """Return `count` terms of moment k, at start, start + step, and so on."""
        terms = [self.term(start + step * i, k) for i in range(count)]
        if any(sample.weight < -NEGLIGIBLE for sample in self.samples.values()):
            raise Unchecked("its density is negative somewhere")
        if not all(map(self.mp.isfinite, terms)):
            raise Divergent
        return terms

    def _add(self, terms: list[Mpf]) -> MomentEstimate:
        return MomentEstimate(self.mp.fsum(terms), self.mp.fsum(terms, absolute=True), self.mp.zero)

    def _rest_by_gregory(self, count: int, next_terms: list[list[Mpf]], k: int) -> MomentEstimate:
        """Return the sum without `count` terms at each end. `next_terms` are those that follow.

        Gregory's formula gives the sum of f over the integers from a to b as the integral of f
        from a to b, plus Σ G_j·Δ^(j-1)f over j = 1, 2, ... at each finite end. Here G_j is
        `_gregory_coefficient(j)`, and Δ takes differences of successive terms, going inward.
        """
        rest = replace(self.piece, low=self.piece.low + count, high=self.piece.high - count)
        total = _IntegralEstimator(rest, self.evaluate, self.parameter_bits).moment(k)
        for differences in next_terms:
            for j in range(1, _GREGORY_ORDER + 1):
                coefficient = _gregory_coefficient(j)
                correction = differences[0] * coefficient.numerator / coefficient.denominator
                error = abs(correction) if j == _GREGORY_ORDER else 0
                total = total.plus(MomentEstimate(correction, correction, error))
                differences = [b - a for a, b in pairwise(differences)]
        return total


@cache
def _gregory_coefficient(j: int) -> Fraction:
    """Return the coefficient of x^j in x/log(1 + x)."""
    if j == 0:
        return Fraction(1)
    # The product of this series with log(1 + x)/x = Σ (-x)^i/(i + 1) is 1, and so has no x^j.
    terms = (_gregory_coefficient(j - i) / (i + 1) * (-1) ** (i + 1) for i in range(1, j + 1))
    return sum(terms, Fraction(0))
