"""One-dimensional rules: `gauss_rule` from any number of moments, `two_point` from four."""
