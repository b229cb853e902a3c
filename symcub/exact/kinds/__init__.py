"""The kinds of exact number. Each of the first five may have those above it as coefficients.

    ratio       a rational function of atoms, such as (4 - π)/(π - 2)
    surd        a + b√ρ
    algebraic   a rational function of a real root of a polynomial
    cosines     a sum of cosines of rational multiples of π
    sums        a long sum that is left as its terms

An `atom` is a symbol or a constant that is treated as an unknown. Two special sorts of atom are an
`enclosed` number, which is known through intervals, and an `unexpanded` product. `factor_balls` and
`erf_tails` evaluate the factors of a ratio. A `formula` is a number that remembers how it was made.
"""
