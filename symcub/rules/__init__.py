"""The `Rule` value, its maps and its verification.

Users hold a `Rule`. Other parts work with its `Scheme`, which has the exact numbers: `scheme_of`
and `rule_of` go between the two.
"""
