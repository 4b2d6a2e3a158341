"""A vector for each node, from its ties and its content together."""
