"""The public function that shows the decomposition of a functional."""

from __future__ import annotations

from collections.abc import Sequence

import sympy

from symcub.decomposition.independent.derivation import AxisDerivation, derive_on_axes
from symcub.decomposition.symmetric.derivation import Derivation, derive_symmetric
from symcub.functionals.functional import Functional, measure_of


def derive(
    functional: Functional, split: Sequence[object] | sympy.IndexedBase | None = None
) -> Derivation | AxisDerivation:
    """Decompose a functional into n levels, and return their formulas in sympy.

    A level is a moment problem in one variable. `level(k)` of the result has its moments, nodes
    and weights, and `prove` checks the identities behind them.

    Args:
        functional: Its variables must be symmetric under permutations, or independent. Its
            dimension and its moments may be symbols.
        split: As for `cubature`, or `sympy.IndexedBase("t")` for the general t_1, ..., t_n.

    Raises:
        InputError: The decomposition does not apply to the functional.
        SplitError: The split is malformed, or gives no real rule.

    >>> from symcub import Simplex
    >>> derive(Simplex(sympy.Symbol("n"))).c_n
    -(n + 2)/(n + 3)
    """
    if measure_of(functional).has_unlike_variables:
        return derive_on_axes(functional, split)
    return derive_symmetric(functional, split)
