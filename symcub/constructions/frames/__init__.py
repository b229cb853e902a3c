"""Rules of degree 3 from Hadamard matrices."""
