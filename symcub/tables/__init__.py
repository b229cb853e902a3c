"""Other people's tables: reading them, and judging them."""
