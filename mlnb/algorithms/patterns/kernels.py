"""The inner loops of the pattern search.

A table is a sparse matrix as (starts, columns, values), with memberships in thousandths and each row's columns in
order. A pattern is known by its rows. Work is counted in entries visited.
"""

import numpy as np

from mlnb.algorithms.patterns import FULL
from mlnb.core.compiling import kernel
from mlnb.core.matrices import Ints

Table = tuple[Ints, Ints, Ints]
# The kept patterns as a linked list for each row: its first entry, each entry's next and owner, each pattern's size.
Kept = tuple[Ints, Ints, Ints, Ints]
# The rows of a tally: by column, how many members it has, their sum and their least value; then the columns met.
COUNT, TOTAL, LEAST, MET = range(4)


@kernel
def _tally(rows: Ints, table: Table, tally: Ints) -> tuple[Ints, int]:
    """Fill in the tally, whose counts must be 0. Returns the columns met and the work."""
    starts, columns, values = table
    count, total, least, met = tally[COUNT], tally[TOTAL], tally[LEAST], tally[MET]
    found = work = 0
    for row in rows:
        work += 1 + starts[row + 1] - starts[row]
        for entry in range(starts[row], starts[row + 1]):
            column, value = columns[entry], values[entry]
            if count[column] == 0:
                met[found], total[column], least[column] = column, 0, FULL
                found += 1
            count[column] += 1
            total[column] += value
            least[column] = min(least[column], value)
    return met[:found], work + 2 * found


@kernel
def _clear(tally: Ints, met: Ints) -> None:
    for column in met:
        tally[COUNT, column] = 0


@kernel
def largest_diverse(rows: Ints, kept: Kept, delta: float) -> int:
    """No more of the rows than this have a Jaccard index below delta with every kept pattern. All, if they have."""
    first, following, owners, sizes = kept
    shared = np.zeros(len(sizes), np.int64)
    for row in rows:
        entry = first[row]
        while entry >= 0:
            shared[owners[entry]] += 1
            entry = following[entry]
    largest = len(rows)
    for pattern in range(len(sizes)):
        if shared[pattern]:
            outside = len(rows) - shared[pattern]
            union = sizes[pattern] + outside
            inside = min(shared[pattern], int(delta * union) + 1)
            while inside / union >= delta:
                inside -= 1
            largest = min(largest, outside + inside)
    return largest


@kernel
def _bounds(tally: Ints, met: Ints, size: int, index: int, sigma: int) -> Ints:
    """For each smaller size, the most Q that a descendant of that size can have.

    It has only columns that are common already, or come later and have that many members. A column gives no more
    than 1 a member, nor more than its sum less its least value for each member left out. Both are lines in the size.
    """
    slopes, offsets = np.zeros(size + 2, np.int64), np.zeros(size + 2, np.int64)
    for column in met:
        count, least = tally[COUNT, column], tally[LEAST, column]
        if count >= sigma and (count == size or column >= index):
            excess = tally[TOTAL, column] - count * least
            crossing = excess // (FULL - least) if least < FULL else count
            slopes[0] += FULL
            slopes[crossing + 1] += least - FULL
            offsets[crossing + 1] += excess
            slopes[count + 1] -= least
            offsets[count + 1] -= excess
    slope = offset = 0
    for members in range(size):
        slope, offset = slope + slopes[members], offset + offsets[members]
        offsets[members] = slope * members + offset
    return offsets[:size]


@kernel
def _best(bounds: Ints, sigma: int, largest: int) -> int:
    best = 0
    for members in range(sigma, min(largest + 1, len(bounds))):
        best = max(best, bounds[members])
    return best


@kernel
def _restricted(rows: Ints, table: Table, places: Ints, entries: int) -> Table:
    """The table of these rows, with each column at its place less 1; a column whose place is 0 is left out."""
    starts, columns, values = table
    new_starts = np.zeros(len(rows) + 1, np.int32)
    new_columns, new_values = np.empty(entries, np.int32), np.empty(entries, np.int32)
    filled = 0
    for number in range(len(rows)):
        for entry in range(starts[rows[number]], starts[rows[number] + 1]):
            if places[columns[entry]]:
                new_columns[filled], new_values[filled] = places[columns[entry]] - 1, values[entry]
                filled += 1
        new_starts[number + 1] = filled
    return new_starts, new_columns, new_values


@kernel
def _transposed(table: Table, counts: Ints) -> Table:
    starts, columns, values = table
    new_starts = np.zeros(len(counts) + 1, np.int32)
    for column in range(len(counts)):
        new_starts[column + 1] = new_starts[column] + counts[column]
    free, rows, new_values = new_starts.copy(), np.empty_like(columns), np.empty_like(values)
    for row in range(len(starts) - 1):
        for entry in range(starts[row], starts[row + 1]):
            rows[free[columns[entry]]], new_values[free[columns[entry]]] = row, values[entry]
            free[columns[entry]] += 1
    return new_starts, rows, new_values


@kernel
def _cap_by_rows(bounds: Ints, table: Table, floors: Ints, first_later: int) -> None:
    """A descendant of s rows has no more columns than the row with the s-th most that it could use."""
    starts, columns, _ = table
    having = np.zeros(len(floors) + 1, np.int64)
    for row in range(len(starts) - 1):
        usable = 0
        for entry in range(starts[row], starts[row + 1]):
            usable += columns[entry] >= first_later or floors[columns[entry]] > 0
        having[usable] += 1
    width, rows = len(floors), having[-1]
    for members in range(len(bounds)):
        while rows < members:
            width -= 1
            rows += having[width]
        bounds[members] = min(bounds[members], FULL * members * width)


@kernel
def expand(
    rows: Ints, index: int, table: Table, tally: Ints, kept: Kept, sigma: int, delta: float, rival: int, budget: int
) -> tuple[int, Ints, int]:
    """A pattern's canonical children, each of which raises the lower end of one interval from `index` on.

    Returns the pattern's own bound, the children and the work. There are no children if the bound is below `rival`,
    and not all if the work is above `budget`. A child is (column, the value that its members exceed there, its Q
    or 0 if it is too like a kept pattern, its bound).
    """
    met, work = _tally(rows, table, tally)
    bounds = _bounds(tally, met, len(rows), index, sigma)
    met.sort()
    viable, counts, floors = np.empty(len(met), np.int64), np.empty(len(met), np.int64), np.empty(len(met), np.int64)
    width = entries = first_later = 0
    for column in met:
        count, tally[COUNT, column] = tally[COUNT, column], 0
        if count >= sigma:
            viable[width], counts[width] = column, count
            floors[width] = tally[LEAST, column] if count == len(rows) else 0
            width, entries, first_later = width + 1, entries + count, first_later + (column < index)
            tally[COUNT, column] = width
    local = _restricted(rows, table, tally[COUNT], entries)
    work = 3 * work + 10 * len(met)
    _clear(tally, met)
    _cap_by_rows(bounds, local, floors[:width], first_later)
    bound = _best(bounds, sigma, largest_diverse(rows, kept, delta))
    children, found = np.empty((width, 4), np.int64), 0
    if bound == 0 or bound < rival:
        return bound, children[:0], work

    starts, holders, values = _transposed(local, counts[:width])
    members, originals = np.empty(len(rows), np.int32), np.empty(len(rows), np.int32)
    for column in range(first_later, width):
        size = 0
        for entry in range(starts[column], starts[column + 1]):
            if values[entry] > floors[column]:
                members[size], originals[size] = holders[entry], rows[holders[entry]]
                size += 1
        largest = largest_diverse(originals[:size], kept, delta)
        work += 4 * counts[column] + len(kept[3])
        if largest < sigma:
            continue
        met, spent = _tally(members[:size], local, tally)
        quality, canonical = 0, True
        for other in met:
            if tally[COUNT, other] == size:
                quality += tally[TOTAL, other]
                canonical &= other >= column or tally[LEAST, other] == floors[other]
        if canonical:
            below = min(bound, _best(_bounds(tally, met, size, column, sigma), sigma, largest))
            children[found, 0], children[found, 1] = viable[column], floors[column]
            children[found, 2], children[found, 3] = quality if largest == size else 0, below
            found += 1
        _clear(tally, met)
        work += spent
        if work > budget:
            break
    return bound, children[:found], work


@kernel
def above(rows: Ints, table: Table, column: int, floor: int) -> Ints:
    """Those of the rows whose value in a column exceeds `floor`."""
    starts, columns, values = table
    chosen, size = np.empty_like(rows), 0
    for row in rows:
        low, high = starts[row], starts[row + 1]
        while low < high:
            middle = low + (high - low) // 2
            if columns[middle] < column:
                low = middle + 1
            else:
                high = middle
        if low < starts[row + 1] and columns[low] == column and values[low] > floor:
            chosen[size] = row
            size += 1
    return chosen[:size].copy()


@kernel
def chain(
    rows: Ints, table: Table, transposed: Table, tally: Ints, fewest: int, budget: int
) -> tuple[Ints, Ints, Ints, int]:
    """Narrow the rows step by step, each time to the column in which they have the greatest sum.

    Returns the rows, the columns, the steps and the work. A step is (how many of those rows remain, how many of those
    columns they all have, Q). On the transposed table, this grows a pattern node by node.
    """
    starts, columns, values = table
    count, total = tally[COUNT], tally[TOTAL]
    met, work = _tally(rows, table, tally)
    rows, size, candidates, open_count = rows.copy(), len(rows), met.copy(), len(met)
    common, shared = np.empty(len(met), np.int32), 0
    steps, taken = np.empty((min(size, len(met)) + 1, 3), np.int64), 0
    while True:
        best, remaining = -1, 0
        for column in candidates[:open_count]:
            if count[column] == size:
                common[shared] = column
                shared += 1
            elif count[column] >= fewest:
                candidates[remaining] = column
                remaining += 1
                if best < 0 or total[column] > total[best]:
                    best = column
        steps[taken, 0], steps[taken, 1], steps[taken, 2] = size, shared, 0
        for column in common[:shared]:
            steps[taken, 2] += total[column]
        taken, work, open_count = taken + 1, work + open_count + shared + 8 * size, remaining
        if best < 0 or work > budget:
            break
        holders = transposed[1][transposed[0][best] : transposed[0][best + 1]]
        for place in range(size - 1, -1, -1):
            row = rows[place]
            at = np.searchsorted(holders, row)
            if at == len(holders) or holders[at] != row:
                size -= 1
                rows[place], rows[size] = rows[size], row
                work += starts[row + 1] - starts[row]
                for entry in range(starts[row], starts[row + 1]):
                    count[columns[entry]] -= 1
                    total[columns[entry]] -= values[entry]
    _clear(tally, met)
    return rows, common[:shared].copy(), steps[:taken], work
