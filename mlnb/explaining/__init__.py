"""What sets each community apart, its name, and why a node is in it."""
