"""The nodes and weights of integration rules, in forms that programs read.

`export` gives any of them as text. `rule_file` saves and loads the exact rule as JSON, by way of
`encoding` and `decoding`. `csv` and `source` write CSV and source code, `disk` reads and writes
files safely, and `old_pickles` opens the pickles of an earlier release.
"""
