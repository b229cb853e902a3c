"""Meng and Luo's decomposition.

`levels` has its formulas, and `axes` has them for independent variables. `split` makes a rule
from either, and `least` finds from their `chords` the splits that stay inside. `derivation` shows
the steps, and `proof` checks them.
"""
