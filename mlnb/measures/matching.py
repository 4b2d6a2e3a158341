"""Maximum-weight matching in a sparse bipartite graph."""

import numpy as np

from mlnb.core.matrices import Bools, Floats, Ints, entry_rows, from_entries


def heaviest_matching(left: Ints, right: Ints, gains: Floats) -> Bools:
    """A mask of the edges, no two with an end in common, whose gains (all above 0) add up to most."""
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    rows, columns = (np.unique(ends, return_inverse=True)[1] for ends in (left, right))
    if rows.max() > columns.max():
        rows, columns = columns, rows
    height, width = int(rows.max()) + 1, int(columns.max()) + 1
    # scipy matches every row, so each row gets a spare column that stands for staying unpaired.
    # It also reads a cost of 0 as no edge, hence an offset: the smallest gain, which drowns none.
    spare, offset = np.arange(height), gains.min()
    all_rows, all_columns = np.concatenate([rows, spare]), np.concatenate([columns, width + spare])
    all_gains = np.concatenate([gains + offset, np.full(height, offset)])
    costs = from_entries(all_rows, all_columns, -all_gains, (height, width + height))
    return min_weight_full_bipartite_matching(costs)[1][rows] == columns


def align_labels(labels: Ints, reference: Ints) -> Ints:
    """The labels renumbered so that each takes the number of the reference label that it overlaps most."""
    both = (labels >= 0) & (reference >= 0)
    numbers = np.full(labels.max() + 2, -1)  # the extra entry keeps -1 as it is
    if both.any():
        common = from_entries(labels[both], reference[both], 1, (labels.max() + 1, reference.max() + 1))
        chosen = heaviest_matching(entry_rows(common), common.indices, common.data)
        numbers[entry_rows(common)[chosen]] = common.indices[chosen]
    unmatched = np.setdiff1d(labels[numbers[labels] < 0], [-1])
    numbers[unmatched] = reference.max() + 1 + np.arange(len(unmatched))
    return numbers[labels]
