"""Rules with positive weights and every node inside: the least split, and frames."""
