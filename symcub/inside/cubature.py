"""`cubature`: the choice among the constructions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, islice
from typing import Any

from symcub import limits
from symcub.decomposition.levels import Levels
from symcub.decomposition.split import decomposition_rule, default_split, read_split
from symcub.errors import InputError, NoInsideRuleError
from symcub.exact.number import ZERO, Exact
from symcub.functionals.base import Functional, require_dimension
from symcub.functionals.mapped import coordinates
from symcub.functionals.measures import Dirichlet, Iid
from symcub.functionals.regions import Simplex
from symcub.inside.balanced import balanced_frame
from symcub.inside.hadamard import frame_rows
from symcub.inside.least import inside_split, require_support
from symcub.inside.simplex import simplex_frame
from symcub.rules.rule import Rule
from symcub.rules.verify import verify

_ORDERS_TRIED = 3


def cubature(
    functional: Functional, split: Sequence[Any] | None = None, *, inside: bool = False
) -> Rule:
    """An exact rule of degree 3: the paper's 2n nodes, and one more if Σt ≠ n.

    `split` gives level k the mass t_k·L(1)/n. By default it is the equal split if that has
    positive weights, and otherwise a simple one that has. Nodes may lie outside the support.

    With `inside`, all weights are positive and all nodes strictly inside, which is proved before
    the rule is returned. Where no split allows that, the rule is a frame with more nodes.

    >>> cubature(Simplex(3), split=["93/85", "378/391", "108/115"]).nodes[2]
    (5/12, 5/12, 0)
    """
    require_dimension(functional)
    levels = Levels.of(functional._n, functional._means)
    if not inside:
        numbers = default_split(levels) if split is None else read_split(functional, split)
        return decomposition_rule(functional, levels, numbers)
    if split is not None:
        raise InputError("inside=True chooses its own split; give one or the other")
    tried = []
    for name, rule in _candidates(functional, levels):
        tried.append(name)
        if rule is not None:
            found = verify(rule)
            if found.degree >= 3 and found.positive and found.outside == found.boundary == ():
                return rule
    raise NoInsideRuleError(
        f"found no rule for {functional} with positive weights and every node strictly inside; "
        f"tried {', '.join(tried)}. Without inside=True there is a rule with positive weights"
    )


def _candidates(functional: Functional, levels: Levels) -> Iterator[tuple[str, Rule | None]]:
    """Each construction's name and its rule, if it has one, by rising number of nodes."""
    n, support = functional.n, require_support(functional)
    split = inside_split(levels, support)
    rule = None if split is None else decomposition_rule(functional, levels, split)
    yield f"every split of {2 * n} nodes", rule
    limits.DENSE_DIMENSION.check(n)
    orders = ((order, rows) for order in count(n) if (rows := frame_rows(order, n)) is not None)
    for order, rows in islice(orders, _ORDERS_TRIED) if n > 1 else ():
        if isinstance(functional, Simplex | Dirichlet) and order > n:
            frame = simplex_frame(functional, frame_rows(order, n + 1))
            yield f"the simplex frame of order {order}", frame
        yield f"the balanced frame of order {order}", balanced_frame(functional, support, rows)
        if isinstance(functional, Iid) and order > n:
            # Whole rows are evenly signed, as cut ones are not, and spare variables can be dropped.
            whole = balanced_frame(
                Iid(order, functional._marginal), support, frame_rows(order, order)
            )
            yield f"its shadow from dimension {order}", whole and _shadow(whole, functional)


def _shadow(rule: Rule, functional: Functional) -> Rule:
    """The rule on its first n coordinates, with the nodes that then coincide made one."""
    shares: dict[tuple[Exact, ...], Exact] = defaultdict(lambda: ZERO)
    for point, share in zip(rule._points, rule._shares):
        shares[tuple(coordinates(point)[: functional.n])] += share
    points = ([(x, 1) for x in node] for node in shares)
    return Rule._of(functional, points, shares.values(), rule.construction, rule._parameters)
