"""Modularity's null model for several layers, each with its own.

It is a matrix of masses, with a row a node and a column for each layer, or two if that is directed. The
weight that it expects between nodes i and j is the real part of row i times the imaginary part of row j. As complex
numbers, the two parts stay side by side when rows are added up.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from mlnb.core.matrices import Floats, Ints, Matrix, by_label, entry_rows


def null_model(blocks: Sequence[tuple[int, Matrix, float, bool]], size: int) -> Matrix:
    """The masses at resolution 1. A block has a layer's first row, weights and factor, and if it is directed."""
    columns = []
    for start, matrix, factor, is_directed in blocks:
        out, into, share = matrix.sum(axis=1), matrix.sum(axis=0), factor / matrix.sum()
        own = [out + 0.5j * share * into, into + 0.5j * share * out] if is_directed else [out + 1j * share * out]
        tied = np.flatnonzero(out + into)
        columns += [(values[tied], start + tied) for values in own]
    values, rows = map(np.concatenate, zip(*columns, strict=True))
    starts = np.cumsum([0, *(len(own) for own, _ in columns)])
    return Matrix(sparse.csc_array((values, rows, starts), shape=(size, len(columns))))


def weights_inside(ties: Matrix, masses: Matrix, labels: Ints) -> tuple[float, float]:
    """Inside the communities: the ties' weight, and what the null model expects of it."""
    totals: Floats = (by_label(labels) @ masses).data
    return float(ties.data[labels[entry_rows(ties)] == labels[ties.indices]].sum()), float(totals.real @ totals.imag)
