"""Affinity propagation with biclique factors, for heterogeneous multi-relational networks."""
