"""One-dimensional rules: from moments to Gauss nodes."""
