"""One folder a method. No method imports another."""
