"""Meng and Luo's decomposition.

`levels` has its formulas, `split` makes a rule from them, and `least` finds the splits that stay
inside. `derivation` shows the steps, and `proof` checks them.
"""
