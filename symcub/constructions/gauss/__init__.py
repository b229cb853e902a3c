"""Gauss rules in one variable, as a construction. The mathematics is in the part `gauss`.

gauss_rule    the public function, which reads what a user gives
construction  the choice between closed forms and intervals, and the formulas that are printed
"""
