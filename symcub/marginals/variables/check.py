"""Check the closed forms of a random variable's moments and range against numerical values.

Moment k is the mean of the variable's k-th power, and a closed form is an exact formula for it.
`variable.py` accepts such a formula only if it agrees with the estimates that `Check` returns, or
is a textbook's for a common family.

Sympy's closed forms are sometimes wrong, or hold for some parameters only. So each is compared with
an estimate from the density (see `estimate`). The variable is given as a `Law`: a function of X,
where X has one of sympy's distributions. If that holds symbols, the comparison is made for a few
sample values of them, which are the same in every run. Agreement is strong evidence, and no proof.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import sympy
from sympy import Rational
from sympy.core.assumptions import check_assumptions
from sympy.core.function import AppliedUndef

from symcub.errors import InputError
from symcub.exact.evaluation.precise import to_mpf
from symcub.exact.number import Expr
from symcub.exact.reading.from_sympy import from_sympy
from symcub.marginals.functions.in_mpmath import BITS, Evaluator, Mpf, Unchecked
from symcub.marginals.functions.order import X
from symcub.marginals.variables.estimate import Estimator
from symcub.marginals.variables.law import Law
from symcub.marginals.variables.quadrature import TOLERANCE, Divergent, MomentEstimate

_SAMPLE_COUNT = 3
_MOST_DRAWS = 200  # Many choices of values give no valid distribution.
_DIGITS = 40  # Of a closed form's value. The estimates have about 18.
# The absolute values that a symbol is given: probabilities, other fractions, and whole numbers.
_SMALL_VALUES = [Rational(2, 7), Rational(3, 5)]
_VALUES = [*_SMALL_VALUES, *map(Rational, ("1/9", "7/3", "11/2", 2, 5, 8))]
_SCALES = (1, 13, 101, 1009)  # A high moment may need a large parameter to be finite.


@dataclass(frozen=True)
class NumericLaw:
    """A law with numbers for its symbols: those `values`, and the `estimator` of its moments."""

    values: dict[Expr, Expr]
    estimator: Estimator

    def number(self, expr: Expr) -> Mpf:
        """Return the value of a closed form, with the same numbers for its symbols."""
        mp = self.estimator.mp
        if not self.values:
            return mp.mpf(to_mpf(from_sympy(expr), _DIGITS))
        # A symbol may stand in any function, which exact numbers could not hold. Floats can, and
        # get thrice the bits against cancellation.
        return mp.mpf(Evaluator(3 * BITS)(expr.xreplace(self.values))({}))


class Check:
    """The numerical evidence about one law, which is gathered as it is asked for."""

    def __init__(self, law: Law) -> None:
        self._law = law
        self._samples_by_scale: dict[int, list[NumericLaw]] = {}
        formulas = sympy.Tuple(law.distribution, law.function)
        unknowns = formulas.free_symbols | formulas.atoms(AppliedUndef, sympy.Indexed)
        self._symbols = list(sympy.ordered(u for u in unknowns if not u.has(X)))

    def estimates(self, k: int) -> list[tuple[NumericLaw, MomentEstimate]]:
        """Return a few samples of the law, each with its estimate of moment k.

        If no sample has one, raise Divergent if the moment was infinite for any; else Unchecked.
        """
        found: list[tuple[NumericLaw, MomentEstimate]] = []
        failure: Exception = Unchecked("no values of its symbols gave a density of mass 1")
        for sample in self._samples():
            try:
                found.append((sample, sample.estimator.moment(k)))
            except (Divergent, Unchecked) as error:
                if not isinstance(failure, Divergent):
                    failure = error
            if len(found) == _SAMPLE_COUNT:
                break
        if not found:
            raise failure
        return found

    def holds(self, low: Expr, high: Expr) -> bool:
        """Return whether every value that the variable was seen to take lies from low to high."""
        try:
            for sample, _ in self.estimates(0):
                seen = sample.estimator.values_seen()
                for end, outward, furthest in ((low, -1, min(seen)), (high, 1, max(seen))):
                    if end.is_infinite:
                        continue
                    bound = sample.number(end)
                    scale = 1 if bound == 0 else abs(bound)
                    if outward * (furthest - bound) > TOLERANCE * scale:
                        return False
        except (Divergent, Unchecked, InputError):
            return False
        return True

    def _samples(self) -> Iterator[NumericLaw]:
        """Yield a few samples at each scale, the smallest first. They are kept for later calls."""
        scales = _SCALES if self._symbols else _SCALES[:1]
        for scale in scales:
            if scale not in self._samples_by_scale:
                self._samples_by_scale[scale] = list(islice(self._draw(scale), _SAMPLE_COUNT))
            yield from self._samples_by_scale[scale]

    def _draw(self, scale: int) -> Iterator[NumericLaw]:
        """Yield the law for different values of its symbols, skipping those that are not valid."""
        if not self._symbols:
            yield NumericLaw({}, Estimator(self._law))
            return
        candidates = [_candidate_values(symbol, scale) for symbol in self._symbols]
        if not all(candidates):
            return
        generator = random.Random(0)
        tried: list[dict[Expr, Expr]] = []
        for draw in range(_MOST_DRAWS):
            values = {}
            for i, (symbol, choices) in enumerate(zip(self._symbols, candidates)):
                # Signs alternate among the choices of a symbol that may have either. Bit i of the
                # draw's number picks the sign of symbol i, so that all combinations soon occur.
                if len(choices) > 1:
                    choices = choices[(draw >> i) % 2 :: 2]
                values[symbol] = generator.choice(choices)
            if values not in tried:
                tried.append(values)
                with suppress(ValueError, TypeError, Divergent, Unchecked):
                    yield self._with_values(values)

    def _with_values(self, values: dict[Expr, Expr]) -> NumericLaw:
        """Return the law with these numbers for its symbols. Raise an error if they do not suit."""
        law = Law(self._law.distribution.xreplace(values), self._law.function.xreplace(values))
        if not law.handmade:  # It is a named family, and not a density of the user's own.
            law.distribution.check(*law.distribution.args)
        estimator = Estimator(law)
        if law.handmade or any(span.discrete for span in law.spans):  # Sympy checks these loosely.
            estimator.moment(0)
        return NumericLaw(values, estimator)


def _candidate_values(symbol: Expr, scale: int) -> list[Expr]:
    """Return numbers that fit the assumptions on a symbol, such as that it is positive."""
    sizes = [scale * value for value in _VALUES]
    if scale > 1:  # One parameter may have to be large while another is a probability.
        sizes += _SMALL_VALUES
    signed = [sign * size for size in sizes for sign in (1, -1)]
    fitting = [value for value in signed if check_assumptions(value, symbol)]
    if fitting:
        return fitting
    irrational_or_zero = sympy.sqrt(2) * scale, -sympy.sqrt(2) * scale, sympy.pi / 4, sympy.S.Zero
    return [value for value in irrational_or_zero if check_assumptions(value, symbol)]
