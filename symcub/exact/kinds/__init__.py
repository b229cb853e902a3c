"""The kinds of exact number."""
