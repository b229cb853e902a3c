"""Continuous distributions cut to an interval, whose moments seldom have closed forms."""

from __future__ import annotations

from contextlib import suppress

import sympy
from sympy.stats import crv

from symcub.errors import InputError
from symcub.exact.number import Exact, Expr
from symcub.marginals.densities.density import Weight
from symcub.marginals.functions.order import X, compare, slope
from symcub.marginals.marginal import Ends, Marginal, ends_of, support_of
from symcub.marginals.variables.closed_moments import elementary
from symcub.marginals.variables.conditioned import unscaled_distribution
from symcub.marginals.variables.law import Law
from symcub.pickling import stable_name


class Cut(Marginal):
    """A density, scaled to mass 1."""

    def __init__(self, weight: Weight, name: str) -> None:
        self._weight = weight
        super().__init__([self.moment(k) for k in range(4)], weight.support, name)

    def __reduce__(self) -> tuple[object, ...]:
        return _unpickle, (self._weight, self.name, ends_of(self.support))

    def moment(self, k: int) -> Exact:
        return self._weight.moment(k) / self._weight.moment(0)


@stable_name("cut_of_weight")
def _unpickle(weight: Weight, name: str, ends: Ends) -> Cut:
    cut = Cut(weight, name)
    cut.support = support_of(ends)
    return cut


def weight_of(space: Expr, function: Expr) -> Weight | None:
    """The density of a·X + b in a conditioned space, up to a factor.

    None if that is no case for a `Density`, or if integration by parts gives the moments.
    """
    if not isinstance(space, crv.ContinuousPSpace) or not (rate := slope(function)):
        return None
    distribution = unscaled_distribution(space)
    where, density = distribution.set, distribution.pdf(X)
    numeric = sympy.Tuple(where, density, function).free_symbols == {X}
    if not (numeric and isinstance(where, sympy.Interval)):
        return None
    if all(elementary(piece, 0) is not None for piece in Law(distribution, X).pieces):
        return None
    ends = [function.subs(X, end) for end in (where.start, where.end)]
    low, high = ends if compare(rate, sympy.S.Zero) == 1 else ends[::-1]
    with suppress(InputError):  # It holds a function that has no error bounds.
        return Weight(density.subs(X, (X - function.subs(X, 0)) / rate), low, high)
    return None
