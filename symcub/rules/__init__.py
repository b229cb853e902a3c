"""The `Rule` value, its evaluation and its verification."""
