"""Spectral co-clustering (Dhillon, 2001): the baseline that uses one set of links and no layer."""
