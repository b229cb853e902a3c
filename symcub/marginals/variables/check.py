"""The numerical check of a law's moments. Symbols are given sample values."""

from __future__ import annotations

import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

import sympy
from sympy import Rational
from sympy.core.assumptions import check_assumptions
from sympy.core.function import AppliedUndef

from symcub.errors import InputError
from symcub.exact.evaluation.precise import to_mpf
from symcub.exact.number import Expr
from symcub.exact.reading.from_sympy import from_sympy
from symcub.marginals.functions.in_mpmath import BITS, Evaluator, Real, Unchecked
from symcub.marginals.functions.order import X
from symcub.marginals.variables.estimate import Estimator
from symcub.marginals.variables.law import Law
from symcub.marginals.variables.quadrature import GOAL, Divergent, Estimate

Values: TypeAlias = dict[Expr, Expr]

_SAMPLES = 3
_DRAWS = 200
_SIZES = [
    Rational(p, q) for p, q in ((2, 7), (3, 5), (1, 9), (7, 3), (11, 2), (2, 1), (5, 1), (8, 1))
]
_SCALES = (1, 13, 101, 1009)  # A high moment may need a large parameter to be finite.


@dataclass(frozen=True)
class Sample:
    """A law with numbers for its symbols."""

    values: Values
    estimator: Estimator

    def number(self, expr: Expr) -> Real:
        expr = expr.xreplace(self.values)
        if not self.values:
            return self.estimator.mp.mpf(to_mpf(from_sympy(expr), 40))
        # A symbol may stand in any function, which exact numbers could not hold.
        return self.estimator.mp.mpf(Evaluator(3 * BITS)(expr)({}))


class Check:
    """Compares closed forms with quadrature. Agreement is strong evidence, and no more."""

    def __init__(self, law: Law) -> None:
        self._law = law
        self._samples: dict[int, list[Sample]] = {}
        both = sympy.Tuple(law.distribution, law.function)
        unknowns = both.free_symbols | both.atoms(AppliedUndef, sympy.Indexed)
        self._symbols = list(sympy.ordered(u for u in unknowns if not u.has(X)))

    def estimates(self, k: int) -> list[tuple[Sample, Estimate]]:
        """Moment k at a few samples. Divergent or Unchecked if there is none that has it."""
        found: list[tuple[Sample, Estimate]] = []
        failure: Exception = Unchecked("no values of its symbols gave a density of mass 1")
        for scale in _SCALES if self._symbols else _SCALES[:1]:
            if scale not in self._samples:
                self._samples[scale] = list(islice(self._draw(scale), _SAMPLES))
            for sample in self._samples[scale]:
                try:
                    found.append((sample, sample.estimator.moment(k)))
                except (Divergent, Unchecked) as error:
                    failure = failure if isinstance(failure, Divergent) else error
                if len(found) == _SAMPLES:
                    return found
        if not found:
            raise failure
        return found

    def holds(self, low: Expr, high: Expr) -> bool:
        """Whether every value that the variable was seen to take lies from low to high."""
        try:
            for sample, _ in self.estimates(0):
                seen = sample.estimator.values()
                for end, side, furthest in ((low, -1, min(seen)), (high, 1, max(seen))):
                    if not end.is_infinite:
                        bound = sample.number(end)
                        if side * (furthest - bound) > GOAL * (abs(bound) or 1):
                            return False
        except (Divergent, Unchecked, InputError):
            return False
        return True

    def _draw(self, scale: int) -> Iterator[Sample]:
        if not self._symbols:
            yield Sample({}, Estimator(self._law))
            return
        choices, chance = [_fitting(symbol, scale) for symbol in self._symbols], random.Random(0)
        tried: list[Values] = []
        for draw in range(_DRAWS if all(choices) else 0):
            # Signs alternate in each list, so that a symbol that may be negative soon is.
            picks = (chance.choice(c[(draw >> i) % 2 :: 2] or c) for i, c in enumerate(choices))
            if (values := dict(zip(self._symbols, picks))) not in tried:
                tried.append(values)
                with suppress(ValueError, TypeError, Divergent, Unchecked):
                    yield self._sample(values)

    def _sample(self, values: Values) -> Sample:
        law = Law(self._law.distribution.xreplace(values), self._law.function.xreplace(values))
        if not law.handmade:
            law.distribution.check(*law.distribution.args)
        estimator = Estimator(law)
        if law.handmade or any(span.discrete for span in law.spans):  # Sympy checks these loosely.
            estimator.moment(0)
        return Sample(values, estimator)


def _fitting(symbol: Expr, scale: int) -> list[Expr]:
    sizes = [scale * size for size in _SIZES] + (_SIZES[:2] if scale > 1 else [])
    signed = (side * size for size in sizes for side in (1, -1))
    fitting = [value for value in signed if check_assumptions(value, symbol)]
    odd = (sympy.sqrt(2) * scale, -sympy.sqrt(2) * scale, sympy.pi / 4, sympy.S.Zero)
    return fitting or [value for value in odd if check_assumptions(value, symbol)]
