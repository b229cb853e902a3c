"""Reading a list from any iterable, and comparing formulas."""

from itertools import repeat

import numpy as np
import pytest
import sympy

from symcub.errors import InputError
from symcub.exact.kinds.formula import Formula
from symcub.exact.number import ONE
from symcub.exact.reading.from_sympy import from_sympy
from symcub.exact.reading.reader import as_list


def test_an_endless_iterator_is_refused():
    with pytest.raises(InputError, match="past the limit of 10,000,000 on the entries"):
        as_list(repeat(1), "moments")


def test_an_error_inside_a_generator_is_not_hidden():
    with pytest.raises(TypeError, match="has no len"):
        as_list((len(k) for k in range(3)), "moments")


@pytest.mark.parametrize("value", [3, None, "123", {1: 2}, {1}, np.array(1.0)])
def test_what_is_no_ordered_collection_is_refused(value):
    with pytest.raises(InputError, match="moments must be a list"):
        as_list(value, "moments")


def test_formulas_that_dropped_their_values_are_not_all_equal():
    a, b, c = (Formula(from_sympy(x)) for x in sympy.symbols("a b c"))
    first, second = (a + b + c) ** 12 + 1, (a + b + c) ** 12 + 2
    assert first.closed is None and second.closed is None
    assert first != second
    assert first in [first] and Formula(ONE) == 1
