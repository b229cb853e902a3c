"""Polynomials and their real roots."""
