"""The parameters that scipy's distributions take, and its newer classes."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats as sp

import symcub as sc
from symcub.exact.writing.rounding import to_float
from symcub.marginals.reading import read_marginal
from symcub.marginals.variables.from_scipy import SCIPY, from_scipy

VALUES = -1, 0, 0.3, 1, 1.5, 2, 4.5, 5
needs_classes = pytest.mark.skipif(not hasattr(sp, "Normal"), reason="scipy is older than 1.15")
pytestmark = pytest.mark.filterwarnings("ignore:The shape parameter of the erlang")


def is_valid(generator, shapes):
    return bool(generator._argcheck(*map(np.asarray, shapes)))


def is_read(frozen):
    try:
        from_scipy(frozen)
    except sc.InputError as error:
        assert f"{frozen.dist.name}(" in str(error)
        return False
    return True


def assert_agrees(given, mean, variance):
    marginal = read_marginal(given)
    found = [to_float(marginal.mean), to_float(marginal.central(2))]
    assert found == pytest.approx([mean, variance], rel=1e-7, abs=1e-12)


@pytest.mark.parametrize("family", SCIPY)
def test_a_family_is_read_just_where_scipy_calls_it_valid(family):
    generator = getattr(sp, family)
    for shapes in itertools.product(VALUES, repeat=generator.numargs):
        assert is_read(generator(*shapes)) == is_valid(generator, shapes), shapes


@pytest.mark.parametrize("family", SCIPY)
def test_the_moments_at_the_edges_of_a_range(family):
    generator = getattr(sp, family)
    for shapes in itertools.product((0, 0.3, 1), repeat=generator.numargs):
        if not is_valid(generator, shapes):
            continue
        frozen = generator(*shapes)
        if isinstance(generator, sp.rv_discrete):  # Some of scipy's formulas give 0/0 here.
            values = np.arange(400)
            mean = frozen.pmf(values) @ values
            assert_agrees(frozen, mean, frozen.pmf(values) @ (values - mean) ** 2)
        elif family in ("f", "fisk", "invgamma", "invweibull", "lomax", "pareto", "t") or (
            (family, shapes) == ("genpareto", (1,))
        ):
            with pytest.raises(sc.MomentError, match="infinite or undefined"):
                read_marginal(frozen)
        else:
            assert_agrees(frozen, frozen.mean(), frozen.var())


@pytest.mark.parametrize(
    "frozen",
    [sp.chi(0.5), sp.f(0.3, 25.5), sp.t(math.inf)],
)
def test_parameters_beyond_those_of_sympy(frozen):
    assert_agrees(frozen, frozen.mean(), frozen.var())


def test_an_exponential_variable_cut_at_infinity():
    assert_agrees(sp.truncexpon(math.inf, 1, 2), 3, 4)


@pytest.mark.parametrize(
    ("frozen", "message"),
    [
        (sp.randint(1.5, 4.5), r"randint\(3/2, 9/2\) is no distribution; give whole numbers"),
        (sp.chi(-1), r"chi\(-1\) is no distribution; give df > 0"),
        (sp.gamma(math.inf), "give finite parameters"),
    ],
)
def test_a_refusal_names_the_range(frozen, message):
    with pytest.raises(sc.InputError, match=message):
        sc.Iid(1, frozen)


@needs_classes
@pytest.mark.parametrize(
    "make",
    [
        lambda: sp.Normal(),
        lambda: sp.Normal(mu=0.1, sigma=3),
        lambda: 3 - 2 * sp.Normal(mu=1, sigma=2),
        lambda: sp.Uniform(a=-1, b=2.5),
        lambda: (sp.Uniform(a=1, b=2) + 1) / -4,
        lambda: sp.Logistic() * 2 if hasattr(sp, "Logistic") else pytest.skip("no Logistic"),
        lambda: sp.Binomial(n=7, p=0.3) if hasattr(sp, "Binomial") else pytest.skip("no Binomial"),
    ],
)
def test_a_newer_class(make):
    variable = make()
    assert_agrees(variable, variable.mean(), variable.variance())
    support = read_marginal(variable).support
    ends = [to_float(end) for end in (support.lower, support.upper) if end is not None]
    assert ends == [end for end in variable.support() if math.isfinite(end)]


@needs_classes
@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: sp.Normal, "a family, not a variable"),
        (lambda: sp.Normal(sigma=-1), "Normal is out of range"),
        (lambda: sp.Uniform(a=1, b=0) + 1, "Uniform is out of range"),
        (lambda: sp.Normal(mu=[0, 1]), "mu of Normal is an array"),
        (lambda: 0 * sp.Normal(), "scaled by 0"),
        (lambda: sp.truncate(sp.Normal(), 0, 1), "Truncated.* cannot be read exactly.*truncnorm"),
        (lambda: 2 * sp.exp(sp.Normal()), "cannot be read exactly"),
        (lambda: sp.Mixture([sp.Normal(), sp.Normal(mu=1.0)]), "Mixture cannot be read exactly"),
    ],
)
def test_what_cannot_be_read_of_the_newer_classes(make, message):
    with pytest.raises(sc.InputError, match=message):
        sc.Iid(1, make())
