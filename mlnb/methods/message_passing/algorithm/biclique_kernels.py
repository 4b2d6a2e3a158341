"""One step of the search for maximal bicliques. The links come as a sparse matrix's `indptr` and sorted `indices`."""

import numpy as np

from mlnb.core.compiling import kernel
from mlnb.core.matrices import Ints


@kernel
def extend(
    indptr: Ints, indices: Ints, rows: Ints, last: int, fewest: int, counts: Ints, ends: Ints
) -> tuple[Ints, Ints, Ints]:
    """The columns that all `rows` have, and the subsets of `rows` at which the search goes on.

    A subset is the holders of one more column beyond `last`, if they are at least `fewest` and have no earlier new
    column in common. The second array has a line (column, start, stop) for each, which points into the third.
    `counts` and `ends` are working space, one place a column; `counts` is all 0 before and after.
    """
    total = 0
    for row in rows:
        total += indptr[row + 1] - indptr[row]
    met, holders, count = np.empty(total, np.int32), np.empty(total, np.int32), 0
    for row in rows:
        for edge in range(indptr[row], indptr[row + 1]):
            if not counts[indices[edge]]:
                met[count] = indices[edge]
                count += 1
            counts[indices[edge]] += 1
    common, subsets = np.empty(count, np.int32), np.empty((count, 3), np.int32)
    shared = found = filled = 0
    for column in met[:count]:
        ends[column] = filled
        filled += counts[column]
    for row in rows:
        for edge in range(indptr[row], indptr[row + 1]):
            holders[ends[indices[edge]]] = row
            ends[indices[edge]] += 1
    for column in met[:count]:
        start, stop = ends[column] - counts[column], ends[column]
        if counts[column] == len(rows):
            common[shared] = column
            shared += 1
        elif column > last and counts[column] >= fewest:
            edge = indptr[holders[start]]
            while indices[edge] < column:
                earlier, matched = indices[edge], start
                if counts[column] <= counts[earlier] < len(rows):
                    for place in range(ends[earlier] - counts[earlier], ends[earlier]):
                        if matched == stop or holders[place] > holders[matched]:
                            break
                        matched += holders[place] == holders[matched]
                if matched == stop:
                    break
                edge += 1
            if indices[edge] == column:
                subsets[found, 0], subsets[found, 1], subsets[found, 2] = column, start, stop
                found += 1
    for column in met[:count]:
        counts[column] = 0
    return common[:shared], subsets[:found], holders
