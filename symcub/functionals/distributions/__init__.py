"""Probability distributions, and measures that a user gives by their moments or their density."""
