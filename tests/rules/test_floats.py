"""What leaves the range of a floating type is rounded as IEEE does, or refused with a true cure."""

import math
import subprocess

import numpy as np
import pytest
from reference import mp

import symcub as sc


@pytest.fixture(scope="module")
def laguerre():
    return sc.gauss_rule(list(map(math.factorial, range(400))))


def test_negligible_weights_underflow(laguerre):
    points, weights = laguerre.to_numpy()
    expected = [float(mp.nstr(w, 30)) for w in laguerre.evaluate(30)[1]]
    assert weights.tolist() == expected and weights[-1] == 0 < weights[-2] < 1e-308
    assert sc.integrate(lambda x: np.cos(x[0]), laguerre) == pytest.approx(0.5)


@pytest.mark.parametrize("digits", [None, 30])
@pytest.mark.parametrize(
    ("language", "compiler", "file"), [("c", "gcc", "a.c"), ("fortran", "gfortran", "a.f90")]
)
def test_source_with_negligible_weights_compiles(
    language, compiler, file, digits, program, tmp_path
):
    rule = sc.Rule(sc.Cube(1), [0, 1, "1e-320", "1e-6000"], [2, "1e-320", "1e-4940", "1e-6000"])
    (tmp_path / file).write_text(sc.export(rule, language, digits=digits))
    subprocess.run([program(compiler), "-Werror", "-c", file], cwd=tmp_path, check=True)


@pytest.mark.parametrize(("language", "kind"), [("c", "long double"), ("fortran", "real128")])
def test_wide_types_have_a_range_too(language, kind):
    rule = sc.Rule(sc.Simplex(1800), [[0] * 1800], [sc.Simplex(1800).moment(())])
    with pytest.raises(sc.InputError, match=f"range of {kind}.*normalize"):
        sc.export(rule, language, digits=30)
    assert "1.000" in sc.export(rule, language, digits=30, normalize=True)
    assert "e-5080" in sc.export(rule, "python", digits=30)


@pytest.mark.parametrize(
    ("node", "weight", "what"),
    [("1e400", 1, "nodes"), ("1e-400", 1, "nodes"), (1, "1e400", "weights")],
)
def test_normalizing_is_advised_only_where_it_helps(node, weight, what):
    with pytest.raises(sc.InputError, match=f"{what} beyond the range") as caught:
        sc.Rule(sc.Cube(1), [node], [weight]).to_numpy()
    assert "normalize" not in str(caught.value)


def test_a_search_beyond_the_range_says_so():
    tiny = [f"1e-{200 * k}/{k + 1}" for k in range(4)]
    with pytest.raises(sc.InputError, match="rescale"):
        sc.cubature(sc.Iid(2, tiny, support=(0, "1e-200")), inside=True)
