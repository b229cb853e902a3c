"""Things for people to look at: LaTeX, notebook display, plain text and plots."""
