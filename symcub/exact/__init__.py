"""Exact real numbers: arithmetic, signs, correct rounding, and conversion.

An `Exact` is a gmpy2 rational or one of three kinds of `Number`, each built on those before it:

    Ratio       a rational function of constants and symbols, such as (4 - π)/(π - 2)
    Surd        a + b√ρ
    Algebraic   a rational function of a real root of a polynomial

A number with no closed form, or too long a one, is `enclosed`: it is a constant of a Ratio.

They mix freely under + - * / and **. `number` has their signs and enclosures, `rounding` their
digits, and `matrices` their linear algebra. `Reader` takes them from users; `to_sympy` and
`to_text` give them back.
"""
