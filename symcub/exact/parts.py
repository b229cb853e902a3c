"""Find the constants and symbols that exact numbers are built from.

An *atom* is a constant or a symbol that arithmetic treats as an unknown, such as π or n. An
*enclosed* number is known only through intervals, as the value of a hard integral is. It belongs to
a *system*: the equations or integrals that define it. An atom may be such a number, or a function
of several.

An exact number is a rational, which has no atoms, or else of one of these kinds:

    Ratio      a product of powers of atoms and of polynomials in atoms; π alone is one too
    Surd       a + b·√radicand
    Algebraic  top(θ)/bottom(θ), for two polynomials and a root θ of a third
    Cosines    a sum of cosines of rational multiples of π, each with a coefficient
    Sum        a sum that is left as its terms
"""

from __future__ import annotations

from symcub.exact.kinds.algebraic import Algebraic
from symcub.exact.kinds.atom import Atom
from symcub.exact.kinds.cosines import Cosines
from symcub.exact.kinds.enclosed import Enclosed
from symcub.exact.kinds.ratio import Ratio
from symcub.exact.kinds.sums import Sum
from symcub.exact.kinds.surd import Surd
from symcub.exact.number import Exact, Number
from symcub.exact.polynomials.univariate import DensePolynomial


def atoms_of(*numbers: Exact) -> set[Atom]:
    """Return every atom that occurs in the numbers, however deeply under roots."""
    atoms: set[Atom] = set()
    seen: set[DensePolynomial] = set()
    pending: list[Exact] = [x for x in numbers if isinstance(x, Number)]
    while pending:
        x = pending.pop()
        if isinstance(x, Ratio):
            for factor in x.powers:
                atoms |= {factor} if isinstance(factor, Atom) else factor.atoms
        elif isinstance(x, Surd):
            pending += [x.a, x.b, x.root.radicand]
        elif isinstance(x, Algebraic):
            # The weights of a Gauss rule all share these three, so each is searched only once.
            for polynomial in {x.roots.polynomial, x.top, x.bottom} - seen:
                seen.add(polynomial)
                pending += polynomial.coefficients
        elif isinstance(x, Cosines):
            pending += x.terms.values()
        elif isinstance(x, Sum):
            pending += x.terms
    return atoms


def enclosed_in(*numbers: Exact) -> set[Enclosed]:
    """Return every enclosed number that occurs in the numbers."""
    return {number for atom in atoms_of(*numbers) for number in atom.enclosed}


def has_closed_form(*numbers: Exact) -> bool:
    """Return whether all the numbers can be written as formulas.

    Some systems can be solved exactly, but use intervals until a formula is asked for, because that
    is faster. Those say that they are `exact`, and their numbers count as having a closed form.
    """
    return all(number.system.exact for number in enclosed_in(*numbers))
