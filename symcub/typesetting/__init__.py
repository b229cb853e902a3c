"""Results for people to read: LaTeX, notebook display, plain text and plots.

Typesetting a subject, such as a rule or a proof, takes two steps.

1. The subject is turned into *blocks*, which are sentences, displays and tables. This is done in a
   `Style`, which knows the width of a line and the notation of formulas: LaTeX or plain text.
2. The blocks are laid out: for a paper, for a notebook, or for a terminal.

`latex.latex` is the place to start reading.
"""
