"""The degree of a table, and its misprints."""
