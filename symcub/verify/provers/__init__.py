"""The ways to prove a degree. All but the last are shortcuts for rules of some structure.

systems         enclosed numbers, which are the proved solution of the moment equations
tensor_product  products of short rules for independent variables
trigonometric   equal weights, and coordinates that are cosines of the node's number
residues        nodes on a rational curve
differences     any rule for variables that may be permuted; `conjugates` helps it to sum
offsets         any rule for independent variables
direct          any rule at all, one monomial at a time
"""
