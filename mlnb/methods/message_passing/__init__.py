"""Affinity propagation with biclique factors, for heterogeneous networks (Qiao, Yu, Bian and Tao, 2020)."""
