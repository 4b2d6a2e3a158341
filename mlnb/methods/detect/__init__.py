"""`detect`: a consensus that needs no parameters."""
