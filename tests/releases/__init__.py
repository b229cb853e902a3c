"""The promise that a later release gives the same results, and opens what an earlier one saved.

`rules.py`, `results.py`, `refusals.py` and `texts.py` list calls of the public interface, by name.
`record.py` runs them and writes a folder of tests/data, which is never rewritten. A call may be
added, but a recorded one is never changed or taken away.

Values may never change. Wording may improve: `test_wording.py` says how to accept a new text.
"""
