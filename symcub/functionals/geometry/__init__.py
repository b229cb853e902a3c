"""The terms in which a measure describes itself. Nothing here knows any particular region.

points       points stored as runs of equal coordinates
support      where the measure lives, and whether a point is inside
symmetry     groups that permute coordinates and change their signs
bases        polynomial bases in which the moment equations are well conditioned
product_map  the map from a product of intervals, which gives rules of any degree
cells        the reference cells on which other people publish their tables
outline      the lines that draw a region
affine       affine maps, and the moments of an image
"""
