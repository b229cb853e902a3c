"""Errors that say that a moment is not available, and keep their problem apart from their cure.

Moment k of a distribution is the integral of x^k. It may be missing from a user's list, or be
infinite. A message has the form "problem; cure". A caller often knows a better cure than the code
that finds the problem: the builder of Gauss rules, for one, knows which degree was asked for. It
takes the problem with `problem_of`, and writes its own message around it.

>>> error = unavailable_moment("moment 4 is missing", cure="give more moments")
>>> print(error)
moment 4 is missing; give more moments
>>> problem_of(error)
'moment 4 is missing'
"""

from __future__ import annotations

from symcub.errors import MomentError


def unavailable_moment(problem: str, cure: str) -> MomentError:
    """Return the error for a moment that is missing, infinite or cannot be computed."""
    error = MomentError(f"{problem}; {cure}")
    # An attribute, and not a subclass, since the name of the class shows in a user's traceback.
    vars(error)["problem"] = problem
    return error


def infinite_moment(name: str) -> MomentError:
    """Return the error for a moment that is not finite. `name` is a text such as "moment 3"."""
    return unavailable_moment(f"{name} is infinite or undefined", "a rule needs finite moments")


def problem_of(error: MomentError) -> str:
    """Return the message without its cure, or the whole message if the two were not kept apart."""
    return vars(error).get("problem", str(error))
