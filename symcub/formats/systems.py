"""The systems that a rule file can hold, with the shape of each argument.

Loading makes a system again from its arguments, and so proves it again. A new kind of system needs
only its line here.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, TypeAlias

from symcub.exact.enclosed import System
from symcub.exact.held import Product
from symcub.functionals.density.integrals import Integrals
from symcub.gauss.enclosed import Jacobi
from symcub.gauss.product import GaussProduct
from symcub.solve.system import MomentSystem

# An end is a number or null. [shape] is a list of any length, and a tuple has a shape an entry.
Shape: TypeAlias = "Literal['number', 'end', 'text', 'integer'] | list[Shape] | tuple[Shape, ...]"

SYSTEMS: Mapping[type[System], Mapping[str, Shape]] = {
    GaussProduct: {"shape": "text", "moments": [["number"]]},
    Integrals: {"parts": [("text", "end", "end")]},
    Jacobi: {"moments": ["number"], "fixed": ["number"]},
    MomentSystem: {
        "n": "integer",
        "degree": "integer",
        "frame": "text",
        "generators": [["integer"]],
        "orbits": [(["integer"], ["number"], "integer")],
        "means": ["number"],
        "start": ["number"],
        "held": ["integer"],
    },
    Product: {"factors": ["number"]},
}
