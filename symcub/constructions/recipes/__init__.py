"""The recipes of constructions. Each file has `has_recipe` and `recipe`."""
