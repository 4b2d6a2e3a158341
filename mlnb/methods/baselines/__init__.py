"""The multiplex methods that the papers compare themselves with."""
