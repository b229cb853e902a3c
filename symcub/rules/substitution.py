"""Numbers in place of a rule's symbols."""

from __future__ import annotations

from collections.abc import Mapping

import sympy

from symcub.errors import InputError, SplitError, brief
from symcub.exact.number import Exact, is_symbolic
from symcub.exact.read import Reader
from symcub.rules.scheme import Scheme


def substitute(scheme: Scheme, values: object) -> Scheme:
    if not isinstance(values, Mapping):
        raise InputError(f"subs takes a dict like {{t: '93/85'}}, not {brief(values)}")
    if any(map(is_symbolic, scheme.measure.base.means)):
        raise InputError(f"{scheme.measure} holds symbols; build it with numbers instead")
    reader, show = Reader("a substituted value"), scheme.measure.show
    numbers = {symbol: show(reader(value)) for symbol, value in values.items()}
    if not all(isinstance(symbol, sympy.Expr) for symbol in numbers):
        raise InputError(f"the keys of {brief(values)} must be sympy symbols")

    def put(x: Exact) -> Exact:
        try:
            return reader(show(x).xreplace(numbers)) if is_symbolic(x) else x
        except InputError:
            raise SplitError(
                f"{brief(values)} gives no real rule; cubature, given that split, names the "
                "level at fault and its bound"
            ) from None

    return scheme.substituted(put)
