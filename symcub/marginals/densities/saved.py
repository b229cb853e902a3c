"""Check the moments that a rule file lists for a density against the density that it names."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

from symcub.errors import InputError, MomentError, brief
from symcub.exact.number import Exact, is_zero
from symcub.exact.parts import enclosed_in
from symcub.exact.reading.from_sympy import from_sympy
from symcub.marginals.densities.branches import smooth_pieces
from symcub.marginals.densities.density import NAME, Weight, density_named
from symcub.marginals.densities.integrals import Integrals
from symcub.marginals.functions.identical import are_identical
from symcub.marginals.functions.order import compare
from symcub.marginals.functions.piece import Piece
from symcub.marginals.marginal import Marginal


@lru_cache(maxsize=16)
def weight_named(name: str) -> Weight | None:
    """The density that has this name. None if the name cannot be read as a density's."""
    given = density_named(name)
    with suppress(InputError):  # An earlier release accepted conditions that are not proved.
        return None if given is None else Weight(*given)
    return None


def require_own_moments(marginal: Marginal) -> Weight | None:
    """Refuse a density whose name and moments disagree. Return the density, if it names one."""
    name, integrals = marginal.name, _integrals_with_mass(marginal.moments[0])
    weight = weight_named(name)
    if weight is None:
        # A list of moments has no name, and a distribution's mass is 1 and not an integral.
        is_density = name.startswith("Density") or (name != "" and integrals is not None)
        if is_density and not NAME.fullmatch(name):
            raise MomentError(f"{brief(name)} is not the name of a density; restore the file")
        return None
    for k, moment in enumerate(marginal.moments):
        if not _is_moment(moment, k, weight, integrals):
            raise MomentError(f"moment {k} is not that of {name}; restore the file")
    return weight


def _integrals_with_mass(mass: Exact) -> Integrals | None:
    """The integrals of which a number is moment 0, if there are such."""
    for number in enclosed_in(mass):
        if isinstance(number.system, Integrals) and mass == from_sympy(number.system.number(0)):
            return number.system
    return None


def _is_moment(moment: Exact, k: int, weight: Weight, integrals: Integrals | None) -> bool:
    """Whether a number is moment k of a density. `integrals` are those that the file defines."""
    own = weight.moment(k)
    if moment == own:
        return True
    # The release that wrote the file may have cut or written the same density in another way.
    is_integral = integrals is not None and moment == integrals.moment(k)
    if integrals is not None and is_integral and _is_same_density(integrals, weight.name):
        return True
    with suppress(InputError):
        return is_zero(moment - own)
    # Balls cannot tell them apart. Only a closed form is excused, as one number has many of those.
    return not enclosed_in(moment, own)


@lru_cache(maxsize=16)
def _is_same_density(integrals: Integrals, name: str) -> bool:
    """Whether algebra proves that the integrals are those of the density of this name."""
    weight = weight_named(name)
    pieces = [
        p for part in integrals.pieces for p in smooth_pieces(part.density, part.low, part.high)
    ]
    return weight is not None and _agree(pieces, weight.pieces)


def _agree(first: Sequence[Piece], second: Sequence[Piece]) -> bool:
    """Whether two lists of pieces, from left to right, cover one set with one function."""
    mine, theirs = list(first), list(second)
    while mine and theirs:
        a, b = mine.pop(), theirs.pop()
        order = compare(a.low, b.low)
        if order is None or compare(a.high, b.high) != 0:
            return False
        if not are_identical(a.density, b.density, a.low if order > 0 else b.low, a.high):
            return False
        if order < 0:
            mine.append(Piece(a.low, b.low, a.density))
        elif order > 0:
            theirs.append(Piece(b.low, a.low, b.density))
    return not mine and not theirs
