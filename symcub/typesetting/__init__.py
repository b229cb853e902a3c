"""Results for people to read: LaTeX, notebook display, plain text and plots.

A subject becomes `blocks` (sentences, displays and tables) in some `Style`, whose `notation` writes
the formulas. `page`, `screen` and `text` then set those for a paper, a notebook and a terminal.
"""
