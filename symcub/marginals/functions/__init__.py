"""Formulas in one variable: their values, signs and pieces."""
