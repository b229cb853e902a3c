"""Use and output: integration, LaTeX, files, source code and plots."""
