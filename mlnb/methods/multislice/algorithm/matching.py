"""Giving the same number to communities of different layers that hold the same nodes."""

from itertools import pairwise

import numpy as np

from mlnb.core.matrices import Ints, entry_rows, from_entries
from mlnb.core.progress import checkpoint
from mlnb.measures.matching import heaviest_matching
from mlnb.methods.multislice.algorithm.supra import SupraGraph


def matched(supra: SupraGraph, labels: Ints) -> Ints:
    """The same groups within each slice, numbered so that as many couplings as possible lie inside a community.

    Slice after slice takes the numbers of the earlier ones, after Bazzi, Porter, Williams, McDonald, Fenn and Howison.
    """
    found, free = np.zeros(supra.size, dtype=int), 0
    bounds = np.searchsorted(supra.slices, np.arange(supra.slice_count + 1)).tolist()
    for start, stop in pairwise(bounds):
        checkpoint()
        groups = np.unique(labels[start:stop], return_inverse=True)[1]
        numbers, back = free + np.arange(groups.max(initial=-1) + 1), supra.couplings[start:stop]
        if (is_back := back.indices < start).any():
            common = from_entries(
                groups[entry_rows(back)[is_back]], found[back.indices[is_back]], 1, (len(numbers), free)
            )
            chosen = heaviest_matching(entry_rows(common), common.indices, common.data)
            numbers[entry_rows(common)[chosen]] = common.indices[chosen]
        found[start:stop], free = numbers[groups], free + len(numbers)
    is_better = supra.kept_couplings(found) >= supra.kept_couplings(labels)
    return np.unique(found, return_inverse=True)[1] if is_better else labels
