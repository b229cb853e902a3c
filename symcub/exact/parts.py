"""What numbers are built from."""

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
    found: set[Atom] = set()
    seen: set[DensePolynomial] = set()
    pending: list[Exact] = [x for x in numbers if isinstance(x, Number)]
    while pending:
        if isinstance(x := pending.pop(), Ratio):
            for factor in x.powers:
                found |= {factor} if isinstance(factor, Atom) else factor.atoms
        elif isinstance(x, Surd):
            pending += x.a, x.b, x.root.radicand
        elif isinstance(x, Algebraic):
            new = {x.roots.polynomial, x.top, x.bottom} - seen  # Conjugates share all three.
            seen |= new
            pending += (c for polynomial in new for c in polynomial.coefficients)
        elif isinstance(x, Cosines):
            pending += x.terms.values()
        elif isinstance(x, Sum):
            pending += x.terms
    return found


def enclosed_in(*numbers: Exact) -> set[Enclosed]:
    return {number for atom in atoms_of(*numbers) for number in atom.enclosed}


def has_closed_form(*numbers: Exact) -> bool:
    """Whether they all have one, even if it is yet to be built."""
    return all(number.system.exact for number in enclosed_in(*numbers))
