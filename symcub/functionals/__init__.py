"""Functionals: the moments and the support of each region or distribution.

Users hold a `Functional`, such as those of `regions` and `measures`. Other parts work with its
`Measure`, which `measure_of` gives: exact moments, a `Support`, and any affine map.
"""
