"""Rules of degree 3 in n variables, with about 3n nodes that all lie inside the region.

They serve where the 2n nodes of Meng and Luo's decomposition cannot all be inside.

A *frame* takes the signs of its nodes from the rows of a Hadamard matrix. Each node then moves a
little along every axis, and not far along one, so it stays near the mean.

    hadamard        the matrices
    balanced_frame  for any measure whose variables may be permuted
    simplex_frame   for the simplex and the Dirichlet distributions
    axis_frame      for independent variables, each with its own distribution
"""
