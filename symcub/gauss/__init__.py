"""One-dimensional rules: `gauss_rule` from any number of moments, `two_point` from four.

`recurrence` goes from moments to a Jacobi matrix in any arithmetic. `closed` takes that to exact
nodes, and `enclosed` to enclosed ones, where exact numbers would swell or there are none.
`product` multiplies such rules, for a box, a simplex or a ball.
"""
