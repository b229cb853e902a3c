"""Polynomials and their real roots.

`univariate` has polynomials in one variable with exact coefficients. `roots` isolates their real
roots, `newton` refines a root and proves the result, and `radicals` writes it with square roots
where it can. `multivariate` has integer polynomials in constants and symbols, such as π² - 3n.
"""
