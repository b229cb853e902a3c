"""Choose the decomposition that suits a measure, and read a user's split.

Meng and Luo's method decomposes an integral in n variables, which a `Measure` describes, into n
problems in one variable, the *levels*. Each gives two nodes of a cubature rule. The *split*
t_1 … t_n gives level k the part t_k/n of the total weight. If the t's do not add up to n, one more
node carries the rest.
"""

from __future__ import annotations

from gmpy2 import mpq

from symcub.decomposition.independent.decomposition import AxisDecomposition
from symcub.decomposition.protocol import Decomposition
from symcub.decomposition.symmetric.decomposition import SymmetricDecomposition
from symcub.errors import SplitError
from symcub.exact.number import ZERO, Exact, is_positive, is_zero
from symcub.exact.reading.reader import NumberReader, as_list
from symcub.exact.writing.rounding import to_decimal
from symcub.functionals.measure import Measure

_PROBABLY_ROUNDED = mpq(1, 10**9)  # A split that misses n by less than this is refused.


def decomposition_of(measure: Measure) -> Decomposition:
    """Return the levels of a measure, or raise an InputError that says why it has none."""
    if measure.has_unlike_variables:
        return AxisDecomposition(measure)
    return SymmetricDecomposition(measure)


def choose_split(measure: Measure, given: object) -> list[Exact]:
    """Return a user's split in exact numbers, or the default one if `given` is None."""
    if given is None:
        return decomposition_of(measure).default_split()
    return read_split(measure, given)


def read_split(measure: Measure, given: object) -> list[Exact]:
    """Return a user's split in exact numbers, or raise SplitError if it is malformed."""
    reader, items, n = NumberReader("the split"), as_list(given, "the split"), measure.n
    if len(items) != n:
        raise SplitError(f"the split has {len(items)} entries; give one for each of the {n} levels")
    split = [measure.read(t, reader) for t in items]
    miss = sum(split, ZERO) - n
    is_tiny = is_positive(_PROBABLY_ROUNDED - miss) and is_positive(_PROBABLY_ROUNDED + miss)
    if is_tiny and not is_zero(miss):
        raise SplitError(
            f"the split misses {n} by {to_decimal(miss, 2)}, which is probably rounding; "
            "give exact fractions, as strings such as '93/85'"
        )
    return split
