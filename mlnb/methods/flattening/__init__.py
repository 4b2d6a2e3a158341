"""Differential flattening (Kim, Lee and Lim, 2016)."""
