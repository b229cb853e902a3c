"""Weight functions of one variable, with moments that are proved."""
