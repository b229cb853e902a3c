"""Rules with positive weights and every node inside. Each file makes one `Construction`."""
