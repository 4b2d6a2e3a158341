"""The inner loops that lead from similarities to memberships."""

import numpy as np

from mlnb.core.compiling import kernel
from mlnb.core.matrices import Floats, Ints


@kernel
def nearest_in_rows(cosines: Floats, first_row: int, nearest: Ints, values: Floats) -> None:
    """Fill in each row's columns of greatest positive cosine, besides its own. Places left over keep the value 0.

    Columns are visited outwards from the row's own and the first of equals stays. Many copies of one text so pair
    up with their neighbours, where the lowest columns winning would leave all but a few without a partner.
    """
    last = nearest.shape[1] - 1
    for row in range(len(cosines)):
        own = first_row + row
        for distance in range(1, max(own + 1, cosines.shape[1] - own)):
            for column in (own - distance, own + distance):
                if 0 <= column < cosines.shape[1] and cosines[row, column] > values[row, last]:
                    # Rounded, as a product's last digits depend on where in a block it falls.
                    value, place = np.rint(cosines[row, column] * 1e9) / 1e9, last
                    if value > values[row, last]:
                        while place and value > values[row, place - 1]:
                            values[row, place], nearest[row, place] = values[row, place - 1], nearest[row, place - 1]
                            place -= 1
                        values[row, place], nearest[row, place] = value, column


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
