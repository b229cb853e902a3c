"""Exact real numbers: arithmetic, signs and correct rounding.

A number is a gmpy2 rational or one of three kinds, each built on those before it:

    Ratio       a rational function of constants and symbols, such as (4 - π)/(π - 2)
    Surd        a + b√ρ
    Algebraic   a rational function of a real root of a polynomial

They mix freely under + - * / and **. Sympy expressions are made only for users.
"""
