"""The inner loop of the factorisation. The ties come as a sparse matrix's `indptr`, `indices` and `shares`."""

import numpy as np

from mlnb.core.compiling import kernel
from mlnb.core.matrices import Floats, Ints


@kernel
def share_out(
    first: int, last: int, indptr: Ints, indices: Ints, shares: Floats, roots: Floats, pulls: Floats
) -> float:
    """For the ties in the rows from `first` up to `last`, add each end's `roots` to the other's `pulls`.

    The model gives a tie the dot product of its ends' `roots`, and the tie counts by its share over that.
    Returns the sum of share times the logarithm of the model's value.
    """
    likelihood = 0.0
    for node in range(first, last):
        for tie in range(indptr[node], indptr[node + 1]):
            other, expected = indices[tie], 0.0
            for factor in range(roots.shape[1]):
                expected += roots[node, factor] * roots[other, factor]
            ratio = shares[tie] / expected
            likelihood += shares[tie] * np.log(expected)
            for factor in range(roots.shape[1]):
                pulls[node, factor] += ratio * roots[other, factor]
                pulls[other, factor] += ratio * roots[node, factor]
    return likelihood
