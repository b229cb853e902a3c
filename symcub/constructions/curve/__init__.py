"""A rule of degree 3 whose 2n nodes lie on a rational curve, and so can stay inside.

It serves a skewed integral whose n variables may be permuted, such as the simplex for n = 4 to 6,
where the 2n nodes of Meng and Luo's decomposition cannot all be inside the region.

    construction  the attempt, and the other answers that a construction must give
    formulas      the exact rule, from a choice of 2n - 1 rationals
    estimate      the same rule in floats, and how far inside it is
    search        finds a good choice
    stored        keeps the choices that a long search found for the regions
    proof         checks the formulas by computer algebra
    recipe        how the formulas are printed
"""
