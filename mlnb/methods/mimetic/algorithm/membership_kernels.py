"""The inner loop that leads from similarities to memberships."""

import numpy as np

from mlnb.core.compiling import kernel
from mlnb.core.matrices import Ints


@kernel
def greatest_reached(
    starts: Ints, layers: Ints, similar: tuple[Ints, Ints, Ints], ends: Ints, columns: Ints, values: Ints, most: int
) -> int:
    """For each node, the greatest value that any of its layers has in each column of `similar`.

    Returns the number of entries, and stops when that passes `most`. With empty `columns` it only counts.
    """
    best, filled = np.zeros(len(similar[0]), np.int32), 0
    met = np.empty(len(best), np.int32)
    for node in range(len(starts) - 1):
        found = 0
        for layer in layers[starts[node] : starts[node + 1]]:
            for entry in range(similar[0][layer], similar[0][layer + 1]):
                column = similar[1][entry]
                if best[column] == 0:
                    met[found] = column
                    found += 1
                best[column] = max(best[column], similar[2][entry])
        for column in met[:found]:
            if len(columns):
                columns[filled], values[filled] = column, best[column]
            best[column], filled = 0, filled + 1
        ends[node + 1] = filled
        if filled > most:
            break
    return filled
