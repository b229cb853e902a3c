"""Monomials, in the two forms in which the library writes them."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations_with_replacement

from symcub import limits
from symcub.errors import InputError, brief
from symcub.exact.reading.reader import as_list

Exponents = tuple[int, ...]
"""The power of each variable in turn: x1²·x3 is (2, 0, 1)."""

Monomial = tuple[int, ...]
"""The variable of each factor, from 0 and in rising order: x1²·x3 is (0, 0, 2).

This form stays short in a thousand variables, and its length is the degree.
"""


def monomials(n: int, degree: int) -> Iterator[Monomial]:
    """Yield the monomials of one degree in n variables, in the order x1², x1·x2, …, x2², …"""
    return combinations_with_replacement(range(n), degree)


def exponents_of(monomial: Monomial, n: int) -> Exponents:
    exponents = [0] * n
    for variable in monomial:
        exponents[variable] += 1
    return tuple(exponents)


def shape(exponents: Iterable[int]) -> Exponents:
    """Return the exponents that are not zero, the largest first: (0, 1, 2) gives (2, 1).

    Monomials of one shape differ only by a permutation of the variables.
    """
    return tuple(sorted(filter(None, exponents), reverse=True))


def is_even(exponents: Exponents) -> bool:
    """Whether a monomial is even in every variable."""
    return not any(a % 2 for a in exponents)


def read_exponents(exponents: object) -> Exponents:
    """Return a user's exponents as integers, or raise InputError."""
    given = as_list(exponents, "the exponents of a monomial")
    powers = tuple(operator.index(p) for p in given if limits.is_whole(p))
    if len(powers) < len(given) or min(powers, default=0) < 0:
        raise InputError(f"exponents must be whole numbers from 0 up, not {brief(exponents)}")
    limits.DEGREE.check(sum(powers))
    return powers


def monomial_text(exponents: Sequence[int]) -> str:
    """Return a monomial as text, such as x1^2*x3."""
    powers = [(i, p) for i, p in enumerate(exponents, 1) if p]
    return "*".join(f"x{i}" if p == 1 else f"x{i}^{p}" for i, p in powers) or "1"
