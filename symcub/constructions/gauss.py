"""Gauss rules of any order, with or without fixed nodes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import sympy

from symcub import limits
from symcub.errors import InputError, MomentError, brief
from symcub.exact.kinds.atom import is_random
from symcub.exact.kinds.enclosed import Undecided
from symcub.exact.kinds.unexpanded import would_swell
from symcub.exact.number import Exact, is_symbolic
from symcub.exact.parts import enclosed_in, has_closed_form
from symcub.exact.reading.reader import as_list
from symcub.exact.reading.rounded_input import Rounding, rounding_of
from symcub.functionals.distributions.line import Line
from symcub.functionals.functional import Functional, measure_of
from symcub.functionals.measure import Measure
from symcub.gauss.closed_form import Nodes, Swollen, exact_nodes, exact_recurrence
from symcub.gauss.enclosed import Jacobi, moment_of
from symcub.gauss.fixed import exactly_through, read_fixed, require_room
from symcub.gauss.sensitivity import Sensitivity
from symcub.marginals.marginal import Marginal
from symcub.marginals.moment_lists import read_moments
from symcub.marginals.reading import read_marginal
from symcub.marginals.recurrence import Recurrence
from symcub.marginals.rounded_moments import warn_of
from symcub.progress import track
from symcub.recipes.context import RecipeContext
from symcub.recipes.formulas import DOTS, Equals, OrderedSum, SideBySide
from symcub.recipes.items import FormulaRow, FormulaTable, RecipeItem, Sentence
from symcub.rule import Rule, rule_of
from symcub.rules.construction import Construction
from symcub.rules.scheme import Scheme, plural

# The work that closed forms may take: about a second for moments that a user wrote out exactly.
_OF_A_LIST, _OF_A_MEASURE = 3 * 10**7, 10**6


def gauss_rule(moments: object, nodes: int | None = None, *, fixed: object = ()) -> Rule:
    """The Gauss rule of m `nodes`, ascending, with positive weights and the degree 2m - 1.

    `moments` is the list of ∫x^k from k = 0, of which 2m give m nodes; or a `Density`, a
    `sympy.stats` variable, a frozen `scipy.stats` distribution, or a functional of one variable.
    One `fixed` node gives Radau's rule and two give Lobatto's. They count among the m, and each
    costs a degree.

    A measure of fewer than m atoms gives those atoms. `parameters` holds the "alpha" and "beta"
    of p_(k+1) = (x - α_k)·p_k - β_k·p_(k-1), where β_0 is the mass. Rounded moments get a warning
    of how much they determine. Numbers whose closed forms would be very long are enclosed.

    >>> gauss_rule([1, 1, 2, 6]).nodes
    ((2 - sqrt(2),), (sqrt(2) + 2,))
    >>> from symcub import Cube
    >>> gauss_rule(Cube(1), nodes=3, fixed=[-1, 1]).weights
    (1/3, 4/3, 1/3)
    """
    points = read_fixed(fixed)
    count = None if nodes is None else limits.GAUSS_NODES.count(nodes)
    rounding, budget = None, _OF_A_MEASURE
    if _is_function(moments):
        raise InputError(
            f"{brief(moments)} is a function, not a measure; give it with its interval, as in "
            "Density(exp(-x**3), (x, 0, oo))"
        )
    if not (isinstance(moments, Iterable) or hasattr(moments, "__getitem__")):
        measure = _measure(moments)
        if count is None:
            raise InputError(f"{measure} has rules of any size; give one, as in nodes=5")
    else:
        given = as_list(moments, "the moments")
        count, budget = _count(len(given), count, len(points)), _OF_A_LIST
        measure = measure_of(Line(1, Marginal(read_moments(given), None)))
        rounding = rounding_of(given[: 2 * count - len(points)])
    return rule_of(gauss_scheme(measure, count, points, rounding, budget))


def gauss_scheme(
    measure: Measure,
    count: int,
    points: Sequence[Exact] = (),
    rounding: Rounding | None = None,
    budget: int = _OF_A_MEASURE,
) -> Scheme:
    """Return the rule of `count` nodes, of which some `points` are fixed."""
    limits.GAUSS_NODES.check(count)
    require_room(count, points)
    values = [
        moment_of(measure, k) for k in track(range(2 * count - len(points)), "finding moments")
    ]
    if len(values) > 2 and would_swell(partial(moment_of, measure)):
        # Two nodes are made of the held numbers against which they are verified. More are enclosed.
        if count < 3:
            values = [measure.mass * measure.mean((k,)) for k in range(len(values))]
        budget = 0
    if rounding and not any(map(is_symbolic, values)):
        found, recurrence = _of_rounded(values, points, rounding)
    else:
        found, recurrence = _solve(values, points, budget)
    return gauss_scheme_of(measure, found, recurrence)


def gauss_scheme_of(measure: Measure, nodes: Nodes, recurrence: Recurrence[Exact]) -> Scheme:
    parameters = {"alpha": recurrence.alpha, "beta": recurrence.beta}
    points, shares = [[(x, 1)] for x, _ in nodes], [share for _, share in nodes]
    return Scheme.of(measure, points, shares, GAUSS, parameters)


class Gauss(Construction):
    name = "gauss"
    file_version = 1

    def noun(self, scheme: Scheme, degree: float | None) -> str:
        fixed_nodes = 0 if degree is None else 2 * len(scheme) - 1 - degree  # Each costs a degree.
        names: dict[float, str] = {1: "Radau rule", 2: "Lobatto rule"}
        return names.get(fixed_nodes, "Gauss rule")

    def has_recipe(self, scheme: Scheme) -> bool:
        """Whether a rule holds the recurrence's coefficients, and has not been mapped since."""
        return {"alpha", "beta"} <= scheme.parameters.keys() and not scheme.measure.map

    def recipe(self, scheme: Scheme, context: RecipeContext) -> Iterator[RecipeItem]:
        return _recipe(scheme, context)


GAUSS = Gauss()


def _is_function(given: object) -> bool:
    if isinstance(given, sympy.Expr) and not given.is_Matrix:
        return bool(given.free_symbols) and not any(map(is_random, given.free_symbols))
    return getattr(given, "__name__", "") == "<lambda>"


def _measure(given: object) -> Measure:
    if isinstance(given, Functional) and given.n == 1 and _is_own_line(measure_of(given)):
        return measure_of(given)
    return measure_of(Line(1, read_marginal(given)))


def _is_own_line(measure: Measure) -> bool:
    """Whether a measure of one variable is kept as it is, and not read as a marginal."""
    return not (measure.map or measure.has_unlike_variables)


def _count(listed: int, nodes: int | None, fixed: int) -> int:
    needs = f"2m{f' - {fixed}' * bool(fixed)} moments, counted from the mass"
    if nodes is None:
        limits.GAUSS_NODES.check(nodes := (listed + fixed) // 2)
        if (listed + fixed) % 2:
            raise MomentError(
                f"m nodes need {needs}, but {listed} were given; add the next one or drop the last"
            )
    elif listed + fixed < 2 * nodes:
        raise MomentError(
            f"m = {nodes} nodes need {needs}, but {listed} were given; give more, or lower nodes"
        )
    return nodes


def _solve(
    moments: Sequence[Exact], fixed: Sequence[Exact], budget: int | None
) -> tuple[Nodes, Recurrence[Exact]]:
    """In closed form, unless that takes more than the `budget`, or there is none."""
    count = (len(moments) + len(fixed)) // 2
    if count < 3 or any(map(is_symbolic, moments)):
        budget = None
    try:
        if budget == 0 or (budget is not None and enclosed_in(*moments, *fixed)):
            raise Swollen
        recurrence, fault = exact_recurrence(moments, budget)
    except Swollen:
        return _enclosed(moments, fixed)
    if fault:
        raise _no_measure(fault, "check them, and give fractions in place of rounded decimals")
    return _closed(recurrence, fixed, count)


def _closed(
    recurrence: Recurrence[Exact], fixed: Sequence[Exact], count: int
) -> tuple[Nodes, Recurrence[Exact]]:
    recurrence = exactly_through(recurrence, fixed, count)
    return exact_nodes(recurrence, fixed), recurrence


def _enclosed(moments: Sequence[Exact], fixed: Sequence[Exact]) -> tuple[Nodes, Recurrence[Exact]]:
    try:
        system = Jacobi(moments, fixed)
    except Undecided:
        if not has_closed_form(*moments, *fixed):
            raise
        return _solve(moments, fixed, None)  # Only algebra can see that the atoms are too few.
    return system.nodes, system.recurrence


def _of_rounded(
    moments: Sequence[Exact], fixed: Sequence[Exact], rounding: Rounding
) -> tuple[Nodes, Recurrence[Exact]]:
    recurrence, fault = exact_recurrence(moments)
    free = len(recurrence.alpha)
    sensitivity = Sensitivity(moments, rounding, recurrence.cut(free))
    if fault:
        raise _no_measure(
            fault,
            f"they look rounded to {rounding.digits} digits, and then support at most "
            f"{plural(sensitivity.most_nodes(), 'node')}; give exact moments, or more digits",
        )
    found, recurrence = _closed(recurrence, fixed, (len(moments) + len(fixed)) // 2)
    if free:
        digits, most = sensitivity.digits(free), sensitivity.most_nodes()
        support = plural(most, "node") if most < free else "all its nodes"
        warn_of(rounding, digits, f"this {len(found)}-node rule", f", and support {support}")
    return found, recurrence


def _no_measure(fault: str, cure: str) -> MomentError:
    return MomentError(f"no positive measure has these moments: {fault}; {cure}")


def _recipe(scheme: Scheme, context: RecipeContext) -> Iterator[RecipeItem]:
    """Yield the recurrence, Christoffel's formula for the weights, and the coefficients."""
    show = scheme.measure.base.show
    alphas = [show(x) for x in scheme.parameters["alpha"]]
    betas = [show(x) for x in scheme.parameters["beta"]]
    context.reserve([*alphas, *betas])
    x, k = context.symbols("x k")
    p, alpha, beta = map(sympy.IndexedBase, ("p", "alpha", "beta"))
    count = len(alphas)

    first_term = sympy.Mul(OrderedSum(x, -alpha[k]), p[k], evaluate=False)
    recurrence = Equals(p[k + 1], OrderedSum(first_term, -beta[k] * p[k - 1]))
    yield Sentence(
        *("The nodes are the roots of ", p[count], ", where "),
        *(Equals(p[-1], 0), ", ", Equals(p[0], 1), " and ", recurrence, "."),
    )
    term = SideBySide(p[k] ** 2, "/(", beta[0], " ", DOTS, " ", beta[k], ")")
    yield Sentence(
        *("The reciprocal of a node's weight is the sum of ", term),
        *(" there, over ", SideBySide(k, " < ", count), "."),
    )
    rows = [
        FormulaRow(sympy.Integer(i), ["For ", Equals(k, i), ","], {alpha[k]: a, beta[k]: b})
        for i, (a, b) in enumerate(zip(alphas, betas))
    ]
    yield FormulaTable([k], rows)
