"""Rules that a search in floats found, and that intervals prove each time they are used.

stored    the seeds that come with the package, each with the search that found it
attempts  the two constructions: from a stored seed, and from a new search
remake    the command that searches again, and rewrites seeds.json
"""
