"""Calls that give a functional or a rule, by name."""

from fractions import Fraction
from functools import partial

import scipy.stats
import sympy
from reference import seven
from sympy import Piecewise, cos, exp, log, oo, pi, sqrt, stats

import symcub as sc

t, x = sympy.symbols("t x")
PAPER_SPLIT = ["93/85", "378/391", "108/115"]
TETRAHEDRON = [(1, 0, 2), (3, 1, 1), (0, 5, 1), (2, 2, "7/2")]
SLANTED_TRIANGLE = [(0, 0, 0), (1, 0, 0), (0, 1, 1)]


def cut_normal():
    variable = stats.Normal("x", 0, 1)
    return stats.given(variable, (variable > -1) & (variable < 2))


def cubature_of(name, *arguments, **options):
    """The call of `cubature` for the functional of this name."""
    return lambda: sc.cubature(FUNCTIONALS[name](), *arguments, **options)


def gauss_rule_of(name, nodes, **options):
    """The call of `gauss_rule` for the functional of this name."""
    return lambda: sc.gauss_rule(FUNCTIONALS[name](), nodes, **options)


def cubature_on(region, dimension, **options):
    return lambda: sc.cubature(REGIONS[region](dimension), **options)


def gauss_rule_of_scipy(family, parameters):
    return lambda: sc.gauss_rule(getattr(scipy.stats, family)(*parameters), nodes=2)


REGIONS = {
    "simplex": sc.Simplex,
    "sector": sc.BallSector,
    "cube": sc.Cube,
    "ball": sc.Ball,
    "gaussian": sc.Gaussian,
    "dirichlet": partial(sc.Dirichlet, alpha="3/2"),
}
DENSITIES = {
    "log": lambda: sc.Density(-log(x), (x, 0, 1)),
    "jacobi": lambda: sc.Density(sqrt(1 - x) * (1 + x) ** 2, (x, -1, 1)),
    "cubic-tail": lambda: sc.Density(exp(-(x**3)), (x, 0, oo)),
    "hermite": lambda: sc.Density(exp(-(x**2)), (x, -oo, oo)),
    "hat": lambda: sc.Density(Piecewise((x, x < 1), (2 - x, True)), (x, 0, 2)),
    "kink": lambda: sc.Density(abs(x), (x, -1, 2)),
    "fermi": lambda: sc.Density(1 / (exp(x) + 1), (x, -5, 0)),
    "singular-text": lambda: sc.Density("x^(-1/2)*cos(x)", ("x", 0, 1)),
}
MARGINALS = {
    "list": lambda: sc.Iid(2, [1, 1, 2, 6]),
    "list-with-support": lambda: sc.Iid(3, [2, 2, 4, 12, 48, 240], support=(0, None)),
    "sympy-exponential": lambda: sc.Iid(3, stats.Exponential("x", 2)),
    "sympy-beta": lambda: sc.Iid(2, 2 * stats.Beta("x", 2, 5) + 1),
    "sympy-half-normal": lambda: sc.Iid(2, abs(stats.Normal("x", 0, 1))),
    "sympy-poisson": lambda: sc.Iid(2, stats.Poisson("x", 2)),
    "sympy-die": lambda: sc.Iid(2, stats.Die("x", 6)),
    "sympy-cut-normal": lambda: sc.Iid(2, cut_normal()),
    "scipy-gamma": lambda: sc.Iid(2, scipy.stats.gamma(2.5, loc=1, scale=3)),
    "scipy-lognorm": lambda: sc.Iid(2, scipy.stats.lognorm(0.5)),
    "scipy-truncnorm": lambda: sc.Iid(2, scipy.stats.truncnorm(-1, 2)),
    "iid-density": lambda: sc.Iid(2, DENSITIES["log"]()),
    "iid-enclosed": lambda: sc.Iid(2, DENSITIES["fermi"]()),
    "independent": lambda: sc.Independent([stats.Normal("a", 0, 1), scipy.stats.beta(2, 5)]),
    "independent-mixed": lambda: sc.Independent(
        [DENSITIES["fermi"](), [1, 1, 2, 6, 24, 120], scipy.stats.expon()]
    ),
    "independent-bounded": lambda: sc.Independent(
        [scipy.stats.norm(), scipy.stats.expon(), scipy.stats.uniform(), scipy.stats.uniform(2, 3)]
    ),
}


def cut_gumbel():
    variable = stats.Gumbel("x", 1, 0)
    return sc.Iid(1, stats.given(variable, (variable > 0) & (variable < 2)))


FUNCTIONALS = {
    **{name: partial(region, 3) for name, region in REGIONS.items()},
    **DENSITIES,
    **MARGINALS,
    "interval": lambda: sc.Cube(1),
    "sympy-cut-gumbel": cut_gumbel,
    "moments": lambda: sc.Moments(3, seven(2, 2, 4, 2, 12, 4, 2)),
    "mapped-simplex": lambda: sc.cubature(sc.Simplex(3)).to_simplex(TETRAHEDRON).functional,
    "mapped-surface": lambda: sc.cubature(sc.Simplex(2)).to_simplex(SLANTED_TRIANGLE).functional,
    "mapped-box": lambda: sc.cubature(sc.Cube(2)).to_box([0, 1], [pi, 3]).functional,
    "mapped-gaussian": lambda: SAVED["to-gaussian"]().functional,
}

# One rule of each construction, of each kind of functional, and of each kind of number.
CONSTRUCTIONS = {
    "decomposition": cubature_on("simplex", 2),
    "decomposition-with-pi": cubature_on("sector", 3),
    "decomposition-with-split": cubature_of("simplex", PAPER_SPLIT),
    "decomposition-with-centre": cubature_of("cube", [1, 1, 2]),
    "decomposition-on-axes": cubature_of("independent"),
    "decomposition-on-many-axes": cubature_of("independent-bounded"),
    "decomposition-enclosed": cubature_of("iid-enclosed"),
    "balanced-frame": cubature_on("cube", 6, inside=True),
    "balanced-frame-with-skew": cubature_on("simplex", 4, inside=True),
    "axis-frame": cubature_of("independent-bounded", inside=True),
    "product": lambda: sc.cubature(sc.Independent([scipy.stats.beta(0.5, 0.25)] * 3), inside=True),
    "simplex-frame": lambda: sc.cubature(sc.Dirichlet(3, "1/10"), inside=True),
    "projection": lambda: sc.cubature(sc.Gaussian(2)).to_gaussian([1, 2], [[1, 1], [1, 1]]),
    "trigonometric": cubature_on("cube", 7, fewest=True),
    "curve": cubature_on("simplex", 4, fewest=True),
    "curve-with-pi": cubature_on("sector", 5, fewest=True),
    "centroid": cubature_on("simplex", 3, degree=1),
    "regular-simplex": cubature_on("ball", 3, degree=2),
    "gauss": gauss_rule_of("interval", 3),
    "gauss-with-roots": lambda: sc.gauss_rule([Fraction(1, k + 1) for k in range(14)]),
    "gauss-with-pi": lambda: sc.gauss_rule([sympy.gamma(sympy.S(k + 1) / 2) for k in range(6)]),
    "gauss-enclosed": gauss_rule_of("fermi", 3),
    "radau": gauss_rule_of("interval", 3, fixed=[-1]),
    "lobatto": gauss_rule_of("interval", 4, fixed=[-1, 1]),
    "gauss-product": cubature_on("cube", 2, degree=7),
    "gauss-product-conical": cubature_on("dirichlet", 2, degree=5),
    "gauss-product-ball": cubature_on("ball", 2, degree=5),
    "gauss-product-enclosed": cubature_of("iid-enclosed", degree=5),
    "searched": cubature_on("simplex", 2, degree=5),
    "refined": lambda: sc.refine("radon.txt", on="simplex"),
    "given": lambda: sc.Rule(sc.Ball(2), [(cos(pi / 7), sqrt(1 + sqrt(2)))], [log(2)]),
}
SAVED = {
    **CONSTRUCTIONS,
    **{f"{name}-default": cubature_of(name) for name in [*REGIONS, *MARGINALS, "moments"]},
    **{f"{name}-gauss-3": gauss_rule_of(name, 3) for name in DENSITIES},
    "sympy-cut-gumbel-gauss-2": gauss_rule_of("sympy-cut-gumbel", 2),
    "dirichlet-sparse-inside": lambda: sc.cubature(sc.Dirichlet(4, "1/1000"), inside=True),
    "gauss-swelling": gauss_rule_of("cubic-tail", 8),
    "radau-enclosed": gauss_rule_of("fermi", 4, fixed=[0]),
    "lobatto-enclosed": gauss_rule_of("fermi", 4, fixed=[-5, 0]),
    "searched-cube": cubature_on("cube", 3, degree=5),
    "searched-gaussian": cubature_on("gaussian", 2, degree=5),
    "refined-with-held-entries": lambda: sc.refine(
        "nodes.txt", "simplex", weights="weights.txt", degree=1
    ),
    "refined-on-a-sphere": lambda: sc.refine("disc.txt", on="ball"),
    "to-simplex": lambda: sc.cubature(sc.Simplex(3)).to_simplex(TETRAHEDRON),
    "to-surface": lambda: sc.cubature(sc.Simplex(2)).to_simplex(SLANTED_TRIANGLE),
    "to-box": lambda: sc.cubature(sc.Cube(2), degree=5).to_box([0, 1], [pi, 3]),
    "to-gaussian": lambda: sc.cubature(sc.Gaussian(2)).to_gaussian([1, 2], [[2, 1], [1, 3]]),
    "affine": lambda: sc.cubature(sc.Ball(2)).affine([[2, 1], [0, "1/3"]], [1, -1]),
    "affine-twice": lambda: SAVED["affine"]().affine([[0, 1], [sqrt(2), 0]]),
}
WITH_SYMBOLS = {
    "family": lambda: sc.cubature(sc.Simplex(2), [t, 2 - t]),
    "mapped-family": lambda: sc.cubature(sc.Cube(2)).to_box([0, 0], [t, 1]),
    "gauss-family": lambda: sc.gauss_rule([1, 0, t**2 + 1, 0]),
}
# A search in floats may end at another rule on another machine, so only its saved forms are kept.
SEARCHED_ANEW = {"searched-sector": cubature_on("sector", 2, degree=4)}

SCIPY_FAMILIES = {
    "arcsine": (), "bernoulli": (0.3,), "beta": (2, 5), "betabinom": (5, 2, 3), "binom": (6, 0.25),
    "chi": (3,), "chi2": (4,), "erlang": (3,), "expon": (1, 2), "f": (4, 12), "fisk": (6,),
    "gamma": (2.5,), "genextreme": (0.25,), "genpareto": (0.1,), "geom": (0.4,), "gumbel_l": (),
    "gumbel_r": (), "halfnorm": (), "hypergeom": (20, 7, 5), "invgamma": (6,), "invgauss": (0.5,),
    "invweibull": (6,), "laplace": (), "logistic": (), "lognorm": (0.5,), "loguniform": (1, 3),
    "lomax": (6,), "maxwell": (), "nakagami": (2,), "nbinom": (3, 0.5), "norm": (1, 0.1),
    "pareto": (6,), "poisson": (2,), "powerlaw": (1.5,), "randint": (1, 7), "rayleigh": (),
    "t": (7,), "trapezoid": (0.25, 0.5), "triang": (0.25,), "truncexpon": (2,),
    "truncnorm": (-1, 2), "uniform": (2, 3), "weibull_max": (2,), "weibull_min": (1.5,),
}  # fmt: skip
FEWEST_DIMENSIONS = {
    "simplex": range(1, 11),
    "sector": (2, 4, 6, 7, 8),
    "cube": (2, 5, 6, 9, 12),
    "ball": (3, 6),
    "gaussian": (4,),
}
# A later release may find fewer nodes for these.
FEWEST = {
    **{
        f"{region}-{size}-fewest": cubature_on(region, size, fewest=True)
        for region, sizes in FEWEST_DIMENSIONS.items()
        for size in sizes
    },
    "simplex-2-degree-6-fewest": cubature_on("simplex", 2, degree=6, fewest=True),
    "cube-2-degree-5-fewest": cubature_on("cube", 2, degree=5, fewest=True),
    **{name: CONSTRUCTIONS[name] for name in ("trigonometric", "curve", "curve-with-pi")},
}
DEGREES = {
    **{(region, 1): (1, 2, 3, 4, 7, 12) for region in REGIONS},
    **{(region, 2): range(1, 13) for region in REGIONS},
    **{(region, 3): range(1, 9) for region in REGIONS},
    **{(region, size): (1, 2, 3, 4, 5) for region in REGIONS for size in (4, 5)},
    **{("sector", size): (1, 2, 3) for size in (2, 3, 4, 5)},
}
DEGREES["simplex", 6] = (4, 5)
RULES = {
    **SAVED,
    **WITH_SYMBOLS,
    **FEWEST,
    **{
        f"{region}-{size}-degree-{degree}": cubature_on(region, size, degree=degree)
        for (region, size), degrees in DEGREES.items()
        for degree in degrees
    },
    "simplex-2-degree-13": cubature_on("simplex", 2, degree=13),
    "simplex-3-degree-9": cubature_on("simplex", 3, degree=9),
    **{
        f"{region}-{size}-degree-{degree}-inside": cubature_on(
            region, size, degree=degree, inside=True
        )
        for region in REGIONS
        for size, degree in [(3, 2), (6, 2), (3, 3), (9, 3)]
    },
    **{
        f"{name}-degree-{degree}": cubature_of(name, degree=degree)
        for name in MARGINALS
        for degree in (1, 2, 5)
        if (name, degree) != ("list", 5)
    },
    **{
        f"{name}-inside": cubature_of(name, inside=True)
        for name in MARGINALS
        if name not in ("list", "independent-mixed")
    },
    **{f"{name}-gauss-6": gauss_rule_of(name, 6) for name in DENSITIES},
    **{f"legendre-{m}": gauss_rule_of("interval", m) for m in (1, 2, 5, 12, 40)},
    **{f"radau-{m}": gauss_rule_of("interval", m, fixed=[1]) for m in (2, 5, 12)},
    **{f"lobatto-{m}": gauss_rule_of("interval", m, fixed=[-1, 1]) for m in (2, 3, 7, 12)},
    **{f"scipy.{name}": gauss_rule_of_scipy(name, p) for name, p in SCIPY_FAMILIES.items()},
    "laguerre-radau": lambda: sc.gauss_rule(stats.Exponential("x", 1), nodes=5, fixed=[0]),
    "two-atoms": lambda: sc.gauss_rule([2, 1, 1, 1, 1, 1]),
    "hyperplane": lambda: sc.cubature(sc.Moments(2, seven(2, 1, 1, 0, 1, 0, 0))),
    "float-split": lambda: sc.cubature(sc.Simplex(2), [1.1, 0.9]),
    "family-member": lambda: WITH_SYMBOLS["family"]().subs(t, "11/10"),
    "mapped-searched": lambda: SAVED["searched"]().to_simplex([(0, 0), (2, 0), (1, 3)]),
    "mapped-dirichlet": lambda: SAVED["dirichlet-default"]().to_simplex(TETRAHEDRON),
    "refined-misprint": lambda: sc.refine("misprint.txt", on="cube"),
    "refined-orbits": lambda: sc.refine("orbits.txt", on="simplex"),
    "refined-barycentric": lambda: sc.refine("barycentric.txt", on="simplex"),
    "refined-exact": lambda: sc.refine("midpoints.csv", on="simplex"),
    "refined-hermite": lambda: sc.refine("hermite.txt", on="gaussian"),
    "refined-pair": lambda: sc.refine(
        ([-0.774597, 0, 0.774597], [0.555556, 0.888889, 0.555556]), on="cube"
    ),
}
