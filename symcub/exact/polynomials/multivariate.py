"""Polynomials in several atoms with integer coefficients, such as π² - 3n. FLINT does the work.

An *atom* is a constant or a symbol that is treated as an unknown. These polynomials are the factors
of a `Ratio`. A positive atom may have a fractional power, as π has in the moments of the
half-normal distribution. FLINT needs whole powers, so its variables are *generators*: the generator
(atom, r) stands for atom^(1/r).
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import SupportsInt

from flint import fmpz_mpoly, fmpz_mpoly_ctx
from gmpy2 import mpq, mpz

from symcub.exact.balls import RealBall
from symcub.exact.cached import cached_property
from symcub.exact.kinds.atom import Atom, AtomExponent, power_ball
from symcub.exact.number import cache_last_precision
from symcub.pickling import stable_name

AtomMonomial = tuple[tuple[Atom, AtomExponent], ...]
"""A product of powers of atoms, as pairs (atom, exponent) in descending order of the atoms."""
Generators = tuple[tuple[Atom, int], ...]
"""The variables of a ring, as pairs (atom, r) in descending order of the atoms."""


class Ring:
    """The ring of FLINT's integer polynomials in some generators.

    FLINT knows its variables only by their positions. This class translates to and from atoms.
    """

    def __init__(self, generators: Generators) -> None:
        self.generators = generators
        self.has_whole_powers = all(root == 1 for _, root in generators)
        self.context = fmpz_mpoly_ctx.get(("x", len(generators)), "lex")

    @staticmethod
    def containing(generators: Iterable[tuple[Atom, int]]) -> Ring:
        """Return the smallest ring that contains all these generators."""
        return _smallest_ring(frozenset(generators))

    def element(self, terms: Mapping[AtomMonomial, SupportsInt]) -> fmpz_mpoly:
        """Return FLINT's polynomial that has this coefficient for each monomial."""
        return self.context.from_dict({_exponents(self, m): int(c) for m, c in terms.items()})

    def terms(self, element: fmpz_mpoly) -> dict[AtomMonomial, int]:
        """Return the coefficient of each monomial in one of FLINT's polynomials."""
        pairs = zip(element.monoms(), element.coeffs())
        return {_monomial(self, exponents): int(c) for exponents, c in pairs}


@lru_cache(maxsize=256)
def _smallest_ring(generators: frozenset[tuple[Atom, int]]) -> Ring:
    """Return a ring with one generator for each atom: π^(1/2) and π^(1/3) give π^(1/6)."""
    roots: dict[Atom, int] = {}
    for atom, root in generators:
        roots[atom] = math.lcm(root, roots.get(atom, 1))
    return Ring(tuple(sorted(roots.items(), reverse=True)))


@lru_cache(maxsize=4096)
def _exponents(ring: Ring, monomial: AtomMonomial) -> tuple[int, ...]:
    """Return the exponent of each generator of the ring in a monomial."""
    powers = dict(monomial)
    return tuple(int(powers.get(atom, 0) * root) for atom, root in ring.generators)


@lru_cache(maxsize=4096)
def _monomial(ring: Ring, exponents: tuple[int, ...]) -> AtomMonomial:
    """Return the monomial in which the generators of the ring have these exponents."""
    powers = ((atom, mpq(int(e), root)) for (atom, root), e in zip(ring.generators, exponents) if e)
    return tuple((atom, int(p) if p.denominator == 1 else p) for atom, p in powers)


@stable_name("Polynomial")
class Polynomial:
    """A sum of two or more terms with no common factor, whose leading coefficient is positive.

    `element` is FLINT's form of it in `ring`. That is always the smallest ring that contains it,
    so that equal polynomials compare equal. It has no arithmetic of its own: see `Ratio.plus`.
    """

    def __init__(self, terms: Mapping[AtomMonomial, SupportsInt]) -> None:
        ring = Ring.containing(
            (atom, int(power.denominator)) for monomial in terms for atom, power in monomial
        )
        self._store(ring, ring.element(terms))

    @staticmethod
    def of(ring: Ring, element: fmpz_mpoly) -> Polynomial:
        """Return the polynomial for one of FLINT's, whose ring may be larger than it needs."""
        ring_is_smallest = ring.has_whole_powers and all(element.degrees())
        if not ring_is_smallest:
            return Polynomial(ring.terms(element))
        polynomial = Polynomial.__new__(Polynomial)  # This saves translating every term twice.
        polynomial._store(ring, element)
        return polynomial

    def _store(self, ring: Ring, element: fmpz_mpoly) -> None:
        self.ring, self.element, self.generators = ring, element, ring.generators
        self.symbolic = any(atom.symbolic for atom, _ in self.generators)
        # There may be thousands of terms, so only the first and the last are hashed.
        last = len(element) - 1
        ends = int(element.coefficient(0)), int(element.coefficient(last))
        self._hash = hash((self.generators, last, ends))
        self._powers = {(self.generators, 1): element}  # The cache of `expanded`.

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Polynomial)
            and self.generators == other.generators
            and self.element == other.element
        )

    def __reduce__(self) -> tuple[type[Polynomial], tuple[dict[AtomMonomial, int]]]:
        return Polynomial, (self.terms,)

    def __str__(self) -> str:
        return str(sorted((str(monomial), str(mpz(c))) for monomial, c in self.terms.items()))

    @cached_property
    def terms(self) -> dict[AtomMonomial, int]:
        """The coefficient of each monomial."""
        return self.ring.terms(self.element)

    @property
    def atoms(self) -> set[Atom]:
        return {atom for atom, _ in self.generators}

    @property
    def positive(self) -> bool:
        """Whether all its coefficients and all its atoms are known to be positive."""
        return all(c > 0 for c in self.element.coeffs()) and all(a.positive for a in self.atoms)

    def expanded(self, ring: Ring, power: int) -> fmpz_mpoly:
        """Return a positive power of it, multiplied out in any ring that contains it."""
        key = ring.generators, power
        if key not in self._powers:
            if power == 1:
                self._powers[key] = ring.element(self.terms)
            else:
                self._powers[key] = self.expanded(ring, 1) ** power
        return self._powers[key]

    @cache_last_precision
    def ball(self, bits: int) -> RealBall:
        """Return an interval around its value. Call this inside `with Precision(bits)`."""
        terms = zip(self.element.monoms(), self.element.coeffs())
        return sum((_monomial_ball(self.ring, m, bits) * c for m, c in terms), RealBall(0))


@lru_cache(maxsize=1024)
def _monomial_ball(ring: Ring, exponents: tuple[int, ...], bits: int) -> RealBall:
    powers = _monomial(ring, exponents)
    return math.prod((power_ball(atom, power, bits) for atom, power in powers), start=RealBall(1))
