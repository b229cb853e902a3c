"""What a result says through its public members, as data for JSON, with numbers to 30 digits.

No sentence is a fact here, since sentences may be reworded.
"""

import hashlib
from collections.abc import Mapping

import numpy as np
import sympy
from reference import mp

import symcub as sc

DIGITS = 30
LISTED_NUMBERS = 100  # A rule with more keeps its first and last rows, and a digest of them all.
SAMPLES = {"n": 7, "k": 3, "t": sympy.Rational(11, 10)}  # A formula is compared at these values.
CERTIFICATE = "degree monomial error positive negative outside boundary"


def plain(value):
    """A number as a decimal, or a container of numbers as a container of decimals."""
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list | np.ndarray):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return repr(float(value))
    if isinstance(value, sympy.Basic):
        value = value.subs({symbol: SAMPLES[symbol.name] for symbol in value.free_symbols})
        if value.is_infinite:
            return str(value)
        value = sympy.N(value, DIGITS + 15)
    return mp.nstr(mp.mpmathify(value), DIGITS)


def members(names):
    """The function that gives the facts of an object with these members."""
    return lambda subject: {name: plain(getattr(subject, name)) for name in names.split()}


def of_rule(rule):
    facts = members("construction dimension exact parameters")(rule)
    facts["count"] = len(rule)
    try:
        nodes, weights = rule.evaluate(DIGITS + 5)
    except sc.InputError:  # The rule holds symbols.
        nodes, weights = rule.nodes, rule.weights
    rows = [" ".join(plain([*node, weight])) for node, weight in zip(nodes, weights)]
    if len(rule) * (rule.dimension + 1) > LISTED_NUMBERS:
        rows = [rows[0], hashlib.sha256("\n".join(rows).encode()).hexdigest(), rows[-1]]
    return facts | {"rows": rows, "certificate": members(CERTIFICATE)(sc.verify(rule))}


def of_functional(functional):
    exponents = [(), (1,), (2,), (3,)]
    if functional.n != 1:
        exponents += [(1, 1), (1, 2), (0, 3)]
    return {"n": plain(functional.n), "moments": plain([functional.moment(a) for a in exponents])}


of_level = members("moments nodes weights alpha beta gamma counts")
of_axis_level = members("moments nodes weights coordinates")


def of_derivation(derivation):
    levels = [of_level(derivation.level(k)) for k in (1, derivation.functional.n)]
    return members("c c_n gamma")(derivation) | {"levels": levels}


def of_axis_derivation(derivation):
    levels = [of_axis_level(derivation.level(k)) for k in (1, derivation.functional.n)]
    return members("mean variance third split")(derivation) | {"levels": levels}


def of_proof(proof):
    return {"holds": proof.holds, "identities": len(proof.identities)}


def of_least_split(split):
    return members("excess feasible")(split) | {"split": plain(tuple(split))}


def of_error(error):
    """The public classes that catch it."""
    kinds = sc.InputError, sc.MomentError, sc.SplitError, sc.NoInsideRuleError, sc.SymcubError
    return [kind.__name__ for kind in (*kinds, ValueError) if isinstance(error, kind)]


def of_evaluated(number):
    """Its value, and that of a third of it, which shows that arithmetic keeps its digits."""
    return plain([number, number / 3])


of_table_certificate = members(f"{CERTIFICATE} exact digits worst suspects")
