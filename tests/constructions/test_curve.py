"""2n inside nodes on a rational curve."""

import json
import pickle
from dataclasses import replace
from functools import cache

import pytest
import scipy.stats
import sympy
from gmpy2 import mpq
from reference import DATA, TINY, apply, moment, monomials, mp, number, residual, rows_of, slack

import symcub as sc
from symcub.cli.main import main
from symcub.constructions.curve.formulas import Choice, choice_of, curve_rule
from symcub.constructions.curve.proof import curve_claims
from symcub.exact.number import is_zero
from symcub.rule import rule_of, scheme_of
from symcub.verify.provers.residues import ResidueProver

REGIONS = {"simplex": sc.Simplex, "ball-sector": sc.BallSector}
STORED = [("simplex", 4), ("simplex", 5), ("simplex", 6), ("ball-sector", 5), ("ball-sector", 6)]
SOME = [("simplex", 4), ("ball-sector", 5)]
NUDGE = sympy.Rational(1, 10**1000)
x1, x2 = sympy.symbols("x1 x2")


@cache
def fewest(region, n):
    return sc.cubature(REGIONS[region](n), fewest=True)


def evaluated(rule):
    nodes, weights = rule.evaluate(110)
    return [[*map(mp.mpf, node), mp.mpf(w)] for node, w in zip(nodes, weights)]


@pytest.mark.parametrize(("region", "n"), STORED)
def test_the_regions_get_2n_nodes_well_inside(region, n):
    rule = fewest(region, n)
    rows = evaluated(rule)
    assert (len(rule), rule.construction, rule.exact) == (2 * n, "curve", True)
    assert residual(region, rows) < TINY
    assert min(slack(region, row[:-1]) for row in rows) > 1e-3
    assert min(row[-1] for row in rows) > 1e-3 * moment(region, [0] * n)


@pytest.mark.parametrize(("region", "n"), SOME)
def test_the_certificate_and_the_sympy_numbers(region, n):
    found, rows = sc.verify(rule := fewest(region, n)), rows_of(rule)
    assert residual(region, rows) < TINY
    assert (found.degree, found.positive, found.outside, found.boundary) == (3, True, (), ())
    error = apply(rows, found.monomial) - moment(region, found.monomial)
    assert abs(number(found.error) / error - 1) < 1e-60
    assert "proved exactly" in str(found)


def test_where_a_split_fits_it_stays_and_inside_keeps_its_rule():
    for functional in (sc.Simplex(3), sc.BallSector(4), sc.Ball(6)):
        assert sc.cubature(functional, fewest=True) == sc.cubature(functional, inside=True)
    assert len(sc.cubature(sc.Simplex(4), inside=True)) == 12


def test_where_nothing_is_better_the_inside_rule_comes():
    assert sc.cubature(sc.Simplex(20), fewest=True) == sc.cubature(sc.Simplex(20), inside=True)


def test_a_split_is_refused():
    with pytest.raises(sc.InputError, match="fewest=True chooses its own split"):
        sc.cubature(sc.Simplex(4), [1, 1, 1, 1], fewest=True)


def dirichlet_moment(a):
    return mp.fprod(mp.rf(0.5, k) for k in a) / mp.rf(2.5, sum(a))


def half_normal_moment(a):
    return mp.fprod(mp.sqrt(2**k / mp.pi) * mp.gamma(mp.mpf(k + 1) / 2) for k in a)


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda: sc.Dirichlet(4, "1/2"), dirichlet_moment),
        (lambda: sc.Iid(5, scipy.stats.halfnorm()), half_normal_moment),  # A double diagonal node.
    ],
)
def test_the_search_serves_other_measures(make, expected):
    rule = sc.cubature(make(), fewest=True)
    rows, n = evaluated(rule), rule.dimension
    assert (len(rule), rule.construction) == (2 * n, "curve")
    assert max(abs(apply(rows, a) - expected(a)) for a in monomials(n)) < TINY
    assert min(map(min, rows)) > 0
    assert sc.prove(rule).holds


@pytest.mark.parametrize(("region", "n"), SOME)
def test_it_is_proved_from_its_nodes_and_weights_alone(region, n):
    rule = fewest(region, n)
    nodes, weights = [list(node) for node in rule.nodes[::-1]], list(rule.weights[::-1])

    def degree():
        return sc.verify(sc.Rule(rule.functional, nodes, weights)).degree

    assert degree() == 3
    assert sc.Rule(rule.functional, rule.nodes, rule.weights) == rule
    nodes[2][1] += NUDGE
    assert sc.Rule(rule.functional, nodes[::-1], rule.weights) != rule
    assert degree() == 0
    weights[3] += NUDGE
    assert degree() == -1


def test_files_and_pickles(tmp_path):
    rule, path = fewest("simplex", 4), tmp_path / "rule.json"
    sc.save(rule, path)
    assert sc.load(path) == pickle.loads(pickle.dumps(rule)) == rule
    assert sc.load(DATA / "version-2" / "curve.json") == rule  # It must never change.
    assert sc.latex(sc.load(path)) == sc.latex(rule)


def test_a_nudge_to_any_polynomial_in_a_file_is_rejected(tmp_path):
    document, path = (
        json.loads((DATA / "version-2" / "curve.json").read_text()),
        tmp_path / "a.json",
    )
    polynomials = {k: v for k, v in document["definitions"].items() if isinstance(v, list)}
    assert len(polynomials) == 8
    for name, (first, *others) in polynomials.items():
        changed = document["definitions"] | {name: [f"{first} * (1 + 1e-60)", *others]}
        path.write_text(json.dumps(document | {"definitions": changed}))
        assert sc.verify(sc.load(path)).degree < 1


def test_the_residues_agree_with_sums_over_the_nodes_for_a_wrong_curve():
    scheme = scheme_of(fewest("simplex", 4))
    constants, choice = choice_of(scheme)
    guesses = scheme.shares[0].roots.guesses
    wrong = curve_rule(scheme.measure, replace(constants, g=constants.g + 1), choice, guesses)
    residues = ResidueProver.recognise(wrong)
    rows = evaluated(rule_of(wrong))
    for monomial in [(), (1,), (0, 2), (1, 1, 3), (0, 1, 2)]:
        direct = 24 * apply(rows, [monomial.count(i) for i in range(4)])
        assert abs(number(str(residues.mean(monomial))) - direct) < TINY
    assert sc.verify(rule_of(wrong)).degree == 0


@pytest.mark.parametrize(("region", "n"), SOME)
def test_integrals_and_maps(region, n):
    rule = fewest(region, n)
    exact = sc.integrate(x1**2 * x2, rule)
    assert exact == rule.functional.moment((2, 1, *[0] * (n - 2)))
    assert abs(number(sc.integrate(x1**4, rule)) - apply(evaluated(rule), [4])) < TINY
    direct = mp.fsum(row[-1] * mp.exp(row[0]) for row in evaluated(rule))
    assert abs(mp.mpf(sc.integrate(sympy.exp(x1), rule, digits=30)) / direct - 1) < 1e-29
    matrix = [[1 + (i == j) * (i + 1) for j in range(n)] for i in range(n)]
    assert sc.verify(rule.affine(matrix, [1] * n)).degree == 3


@pytest.mark.parametrize(("region", "n"), STORED)
def test_the_residue_identity_holds_for_symbolic_poles(region, n):
    proof = sc.prove(fewest(region, n))
    assert proof.holds and len(proof.identities) == 15 + n


@pytest.mark.parametrize("name", ["gamma", "p", "w", "b", "g", "h_0", "h_1"])
def test_the_proof_fails_for_a_wrong_constant(name):
    scheme = scheme_of(fewest("simplex", 4))
    constants, choice = choice_of(scheme)
    wrong = replace(constants, **{name: getattr(constants, name) + mpq(1, 1000)})
    assert not all(is_zero(rest) for *_, rest in curve_claims(scheme.measure, wrong, choice))


def test_only_a_curve_is_proved_so():
    with pytest.raises(sc.InputError, match="verify proves any rule"):
        sc.prove(sc.cubature(sc.Simplex(3)))
    assert (
        choice_of(replace(scheme_of(fewest("simplex", 4)), parameters=Choice([], [])._asdict()))
        is None
    )


def printed_rule(text):
    """The rule by the lines that the terminal shows, in sympy and mpmath alone."""
    t = sympy.Symbol("t")
    names = {"t": t}

    def value(formula):
        return sympy.sympify(formula.replace("^", "**"), names, rational=True)

    lines = dict(
        map(str.strip, line.split(" = ", 1)) for line in text.splitlines() if line[:2] == "  "
    )
    names["V"] = value(lines["V"].removeprefix("L(1) = "))
    for name in lines:
        if name not in ("V", "A", "R", "P", "y", "q", "x_i", "w"):
            if name == "d":  # The sentence before it gives the m's.
                left = text.replace("\n", " ").partition("m_k = ")[2].partition(", put")[0]
                for k in range(4):
                    names |= {"k": k, "s_k": names.get(f"s_{k}", 1)}
                    names[f"m_{k}"] = value(left)
            names[name] = value(lines[name]) if name == "Z" else value(lines[name]).evalf(150)
    listed = text.replace("\n", " ").partition("a_i = ")[2].partition(". Put")[0]
    poles, roots = (sympy.sympify(part) for part in listed.split(" and the roots r_j = "))
    A, R = (sympy.prod(t - x for x in part) for part in (poles, roots))
    Z, P = names["Z"], A * names["Z"]
    low, high = sympy.solve(Z)
    left, right = ((A * names["h"] / R).subs(t, z) for z in (low, high))
    U = left + (right - left) * (t - low) / (high - low)
    assert lines["q"] == "P*R*(sum_i P'(a_i)/(R(a_i)*(t - a_i)) + U/Z)"
    slopes = (P.diff(t).subs(t, a) / R.subs(t, a) * A / (t - a) * Z for a in poles)
    q = sympy.Poly(sympy.expand(R * (sum(slopes) + sympy.expand(U) * A)), t)
    coefficients = [number(sympy.re(c)) for c in q.all_coeffs()]
    rest = value(lines["y"].removeprefix("sum_i 1/(t - a_i)"))
    names |= {"P": P, "y": sum(1 / (t - a) for a in poles) + rest, "dq": q.diff(t).as_expr()}
    x, w = value(lines["x_i"]), value(lines["w"].replace("q'", "dq"))
    formulas = [*(x.subs("a_i", a) for a in poles), w]
    found = sorted(mp.polyroots(coefficients, maxsteps=500, extraprec=400))
    return [
        [number(sympy.re(f.subs(t, sympy.Float(str(root), 120)))) for f in formulas]
        for root in found
    ]


@pytest.mark.parametrize(("region", "n"), SOME)
def test_the_printed_formulas_give_the_rule(region, n, capsys):
    assert main(["rule", region, str(n), "--fewest", "--exact"]) == 0
    rows = printed_rule(capsys.readouterr().out)
    assert mp.norm(mp.matrix(rows) - mp.matrix(evaluated(fewest(region, n)))) < 1e-60


@pytest.mark.parametrize(("region", "n", "share"), [("simplex", 6, 0.5), ("ball-sector", 6, 0.75)])
def test_the_latex_is_short(region, n, share, pdflatex):
    rule = fewest(region, n)
    page = rf"\documentclass{{article}}\usepackage{{amsmath}}\textheight={share}\textheight"
    found = pdflatex(rf"{page}\begin{{document}}{sc.latex(rule)}\end{{document}}")
    assert (found.complaints, found.pages) == ([], 1)
    assert pdflatex(sc.latex(sc.prove(rule), standalone=True)).complaints == []


def test_the_sector_is_not_written_out():
    with pytest.raises(sc.InputError, match="megabytes"):
        sc.export(fewest("ball-sector", 5), "csv")
    assert sympy.lambdify(x1, x1 * fewest("ball-sector", 5).nodes[0][0])(1) == pytest.approx(
        float(evaluated(fewest("ball-sector", 5))[0][0]), abs=1e-15
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [('"-39"', '"-40"'), ('"simplex"', '"ball-sector"'), ('[\n    ["v', '[\n    ["2*v')],
)
def test_labels_that_do_not_give_the_numbers_get_no_proof(old, new, tmp_path):
    text = (DATA / "version-2" / "curve.json").read_text()
    (path := tmp_path / "a.json").write_text(text.replace(old, new, 1))
    with pytest.raises(sc.InputError, match="do not give its nodes"):
        sc.prove(sc.load(path))


def test_a_false_label_gets_no_recipe(tmp_path):
    text = (DATA / "version-2" / "curve.json").read_text()
    (path := tmp_path / "a.json").write_text(text.replace('"curve"', '"trigonometric"'))
    assert "cos" not in sc.latex(sc.load(path))


def test_equal_measures_get_equal_nodes():
    assert sc.cubature(sc.Dirichlet(6), fewest=True).nodes == fewest("simplex", 6).nodes
    marginal = scipy.stats.expon(loc=-1)
    rule = sc.cubature(sc.Independent([marginal] * 4), fewest=True)
    assert len(rule) == 8 and sc.verify(rule).degree == 3 and sc.prove(rule).holds
    assert "poles" in sc.latex(rule)
