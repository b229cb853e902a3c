"""Polynomials in atoms, with integer coefficients. FLINT does their arithmetic."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import SupportsInt

from flint import fmpz_mpoly, fmpz_mpoly_ctx
from gmpy2 import mpq, mpz

from symcub.exact.balls import RealBall
from symcub.exact.cached import cached_property
from symcub.exact.kinds.atom import Atom, Power, power_ball
from symcub.exact.number import remembered
from symcub.pickling import stable_name

# Both list their atoms in descending order. A positive atom may have a fractional power, as π has
# in the moments of the half-normal, so the generator (atom, r) stands for atom^(1/r).
Monomial = tuple[tuple[Atom, Power], ...]
Generators = tuple[tuple[Atom, int], ...]


class Ring:
    """FLINT's polynomials in some generators."""

    def __init__(self, generators: Generators) -> None:
        self.generators = generators
        self.plain = all(root == 1 for _, root in generators)
        self.context = fmpz_mpoly_ctx.get(("x", len(generators)), "lex")

    @staticmethod
    def holding(generators: Iterable[tuple[Atom, int]]) -> Ring:
        """The least ring that holds all these generators."""
        return _ring(frozenset(generators))

    def element(self, terms: Mapping[Monomial, SupportsInt]) -> fmpz_mpoly:
        return self.context.from_dict({_exponents(self, m): int(c) for m, c in terms.items()})

    def terms(self, element: fmpz_mpoly) -> dict[Monomial, int]:
        pairs = zip(element.monoms(), element.coeffs())
        return {_monomial(self, exponents): int(c) for exponents, c in pairs}


@lru_cache(maxsize=256)
def _ring(generators: frozenset[tuple[Atom, int]]) -> Ring:
    roots: dict[Atom, int] = {}
    for atom, root in generators:
        roots[atom] = math.lcm(root, roots.get(atom, 1))
    return Ring(tuple(sorted(roots.items(), reverse=True)))


@lru_cache(maxsize=4096)
def _exponents(ring: Ring, monomial: Monomial) -> tuple[int, ...]:
    powers = dict(monomial)
    return tuple(int(powers.get(atom, 0) * root) for atom, root in ring.generators)


@lru_cache(maxsize=4096)
def _monomial(ring: Ring, exponents: tuple[int, ...]) -> Monomial:
    powers = ((atom, mpq(int(e), root)) for (atom, root), e in zip(ring.generators, exponents) if e)
    return tuple((atom, int(p) if p.denominator == 1 else p) for atom, p in powers)


@stable_name("Polynomial")
class Polynomial:
    """Two or more terms with no common factor, of which the leading one is positive.

    It lives in the least ring that holds it, so that equal polynomials are held alike.
    """

    def __init__(self, terms: Mapping[Monomial, SupportsInt]) -> None:
        ring = Ring.holding((a, int(p.denominator)) for monomial in terms for a, p in monomial)
        self._hold(ring, ring.element(terms))

    @staticmethod
    def of(ring: Ring, element: fmpz_mpoly) -> Polynomial:
        if not (ring.plain and all(element.degrees())):
            return Polynomial(ring.terms(element))
        polynomial = Polynomial.__new__(Polynomial)
        polynomial._hold(ring, element)
        return polynomial

    def _hold(self, ring: Ring, element: fmpz_mpoly) -> None:
        self.ring, self.element, self.generators = ring, element, ring.generators
        self.symbolic = any(atom.symbolic for atom, _ in self.generators)
        last = len(element) - 1
        ends = int(element.coefficient(0)), int(element.coefficient(last))
        self._hash = hash((self.generators, last, ends))
        self._powers = {(self.generators, 1): element}

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Polynomial)
            and self.generators == other.generators
            and self.element == other.element
        )

    def __reduce__(self) -> tuple[type[Polynomial], tuple[dict[Monomial, int]]]:
        return Polynomial, (self.terms,)

    def __str__(self) -> str:
        return str(sorted((str(monomial), str(mpz(c))) for monomial, c in self.terms.items()))

    @cached_property
    def terms(self) -> dict[Monomial, int]:
        return self.ring.terms(self.element)

    @property
    def atoms(self) -> set[Atom]:
        return {atom for atom, _ in self.generators}

    @property
    def positive(self) -> bool:
        """Whether every term is evidently positive."""
        return all(c > 0 for c in self.element.coeffs()) and all(a.positive for a in self.atoms)

    def expanded(self, ring: Ring, power: int) -> fmpz_mpoly:
        """A power of this polynomial, in a ring that holds it."""
        key = ring.generators, power
        if key not in self._powers:
            self._powers[key] = (
                ring.element(self.terms) if power == 1 else self.expanded(ring, 1) ** power
            )
        return self._powers[key]

    @remembered
    def ball(self, bits: int) -> RealBall:
        terms = zip(self.element.monoms(), self.element.coeffs())
        return sum((_monomial_ball(self.ring, m, bits) * c for m, c in terms), RealBall(0))


@lru_cache(maxsize=1024)
def _monomial_ball(ring: Ring, exponents: tuple[int, ...], bits: int) -> RealBall:
    powers = _monomial(ring, exponents)
    return math.prod((power_ball(atom, power, bits) for atom, power in powers), start=RealBall(1))
