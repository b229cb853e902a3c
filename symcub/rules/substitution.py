"""Numbers in place of a rule's symbols."""

from symcub.errors import InputError, SplitError
from symcub.functionals.functional import measure_of
from symcub.functionals.mapped import image
from symcub.functionals.substitution import Substitution
from symcub.rules.scheme import Scheme


def substitute(scheme: Scheme, put: Substitution) -> Scheme:
    if not scheme.symbolic:
        return scheme
    base, under = scheme.measure.base, scheme.measure.map
    measure = measure_of(put.functional(base))
    try:
        if under:
            measure = image(measure, put.map(under))
        return scheme.construction.substitute(scheme, measure, put.number)
    except InputError as error:
        raise SplitError(f"{put} gives no real rule: {error}") from None
