"""Check the moments that a rule file lists for a density against the density that it names.

A density is a weight function w(x), and its moment k is the integral of x^k·w(x); moment 0 is the
*mass*. A `Marginal` is what a file records of one variable, and a `Weight` is a density built anew.

A file holds a density as a name, such as "Density(exp(-x), (x, 0, oo))", and a list of moments. If
either has been edited, a rule would seem to be exact for a density for which it is not. So the
density is built again from its name, and its moments are compared with those in the file.

A moment is either a closed form or an *enclosed* number: an integral that is known only through
intervals. Intervals can show that two numbers differ, but never that they are equal. So two
integrals count as equal only if algebra proves that their integrands are.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

from symcub.errors import InputError, MomentError, brief
from symcub.exact.number import Exact, is_zero
from symcub.exact.parts import enclosed_in
from symcub.exact.reading.from_sympy import from_sympy
from symcub.marginals.densities.branches import smooth_pieces
from symcub.marginals.densities.definition import NAME, density_named
from symcub.marginals.densities.density import Weight
from symcub.marginals.densities.identical import are_identical
from symcub.marginals.densities.integrals import Integrals
from symcub.marginals.functions.order import compare
from symcub.marginals.functions.piece import Piece
from symcub.marginals.marginal import Marginal


def require_own_moments(marginal: Marginal) -> Weight | None:
    """Return the density that a saved marginal names, or None if it names none that can be built.

    MomentError if the name and the moments disagree.
    """
    name, integrals = marginal.name, _integrals_with_mass(marginal.moments[0])
    weight = _weight_named(name)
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


@lru_cache(maxsize=16)
def _weight_named(name: str) -> Weight | None:
    """Return the density that has this name, or None if none can be built from the name."""
    definition = density_named(name)
    if definition is None:
        return None
    try:
        return Weight(*definition)
    except InputError:  # An earlier release accepted conditions that are not proved.
        return None


def _integrals_with_mass(mass: Exact) -> Integrals | None:
    """Return the family of integrals whose moment 0 is `mass`, or None if there is none."""
    for number in enclosed_in(mass):
        if isinstance(number.system, Integrals) and mass == from_sympy(number.system.number(0)):
            return number.system
    return None


def _is_moment(moment: Exact, k: int, weight: Weight, integrals: Integrals | None) -> bool:
    """Return whether a number is moment k of a density. `integrals` are those of the file."""
    own = weight.moment(k)
    if moment == own:
        return True
    # The release that wrote the file may have cut or written the same density in another way.
    if (
        integrals is not None
        and moment == integrals.moment(k)
        and _is_same_density(integrals, tuple(weight.pieces))
    ):
        return True
    with suppress(InputError):
        return is_zero(moment - own)
    # The two cannot be told apart. That is enough for closed forms, as one number has many of them.
    return not enclosed_in(moment, own)


@lru_cache(maxsize=16)
def _is_same_density(integrals: Integrals, pieces: tuple[Piece, ...]) -> bool:
    """Return whether algebra proves that the integrals are those of the density on these pieces."""
    saved_pieces = []
    for part in integrals.pieces:
        saved_pieces += smooth_pieces(part.density, part.low, part.high)
    return _pieces_agree(saved_pieces, pieces)


def _pieces_agree(first: Sequence[Piece], second: Sequence[Piece]) -> bool:
    """Return whether two lists of pieces, each from left to right, make one and the same function.

    They may be cut at different points. The last two are compared where they overlap, and what is
    left of the longer one goes back on its list.
    """
    first, second = list(first), list(second)
    while first and second:
        a, b = first.pop(), second.pop()
        order = compare(a.low, b.low)
        if order is None or compare(a.high, b.high) != 0:
            return False
        overlap_start = a.low if order > 0 else b.low
        if not are_identical(a.density, b.density, overlap_start, a.high):
            return False
        if order < 0:
            first.append(Piece(a.low, b.low, a.density))
        elif order > 0:
            second.append(Piece(b.low, a.low, b.density))
    return not first and not second
