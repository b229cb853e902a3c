"""Put numbers in place of a rule's symbols, for `Rule.subs`."""

from symcub.errors import InputError, SplitError
from symcub.functionals.functional import measure_of
from symcub.functionals.mapped import image
from symcub.functionals.substitution import Substitution
from symcub.rules.scheme import Scheme


def substitute(scheme: Scheme, put: Substitution) -> Scheme:
    """Return the rule with values for its symbols, or raise SplitError if it is then not real.

    Symbols may stand in three places: the integral for which the rule was made (`base`), an affine
    map that moved it since, and its nodes and weights. `put` replaces them in each.
    """
    if not scheme.symbolic:
        return scheme
    base, affine_map = scheme.measure.base, scheme.measure.map
    measure = measure_of(put.functional(base))
    try:
        if affine_map:
            measure = image(measure, put.map(affine_map))
        return scheme.construction.substitute(scheme, measure, put.number)
    except InputError as error:
        raise SplitError(f"{put} gives no real rule: {error}") from None
