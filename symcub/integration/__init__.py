"""Applying a rule. `integrate` chooses among `exactly`, `floats` and `precise`."""
