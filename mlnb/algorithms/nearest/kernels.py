"""The inner loops of the searches.

A row's best neighbours so far are a heap of `values` and `ranks`, with the worst first. Of equal values the lower rank
is better. A rank is a neighbour's place when counting outwards from the row's `origin`, so it also names the neighbour.
Positions are cast to unsigned numbers in the innermost loops, which spares numba's check for negative ones.
"""

import numpy as np

from mlnb.core.compiling import inlined_kernel, kernel
from mlnb.core.matrices import Floats, Ints

# Bounds are worked out in single precision, so they get this much room.
SLACK, SLACK_A_DIMENSION = 1e-5, 2.0**-23
RUN = 64
Rows = tuple[Ints, Ints, Floats]  # a sparse matrix's indptr, indices and data
Heaps = tuple[Floats, Ints, Ints, float]  # values and ranks, a row a query; each one's origin; the scale of rounding


@inlined_kernel
def _push(values: Floats, ranks: Ints, value: float, rank: int) -> None:
    if value > values[0] or (value == values[0] and rank < ranks[0]):
        place, child = 0, 1
        while child < len(values):
            other = min(child + 1, len(values) - 1)
            if values[other] < values[child] or (values[other] == values[child] and ranks[other] > ranks[child]):
                child = other
            if value < values[child] or (value == values[child] and rank > ranks[child]):
                break
            values[place], ranks[place] = values[child], ranks[child]
            place, child = child, 2 * child + 1
        values[place], ranks[place] = value, rank


@kernel
def _offer(heaps: Heaps, query: int, other: int, cosine: float) -> float:
    """Returns the value that the next one has to reach. Rounding makes ties the same on every machine."""
    values, ranks, origins, scale = heaps
    rank = 2 * abs(other - origins[query]) + (other > origins[query])
    _push(values[query], ranks[query], np.rint(cosine * scale) / scale, rank)
    return values[query, 0]


@kernel
def _dense_dot(first: Floats, second: Floats) -> float:
    """In double precision and a fixed order. Four sums keep the processor busy."""
    a = b = c = d = 0.0
    for at in range(len(first) // 4):
        a += np.float64(first[4 * at]) * second[4 * at]
        b += np.float64(first[4 * at + 1]) * second[4 * at + 1]
        c += np.float64(first[4 * at + 2]) * second[4 * at + 2]
        d += np.float64(first[4 * at + 3]) * second[4 * at + 3]
    for at in range(len(first) // 4 * 4, len(first)):
        a += np.float64(first[at]) * second[at]
    return a + b + c + d


@kernel
def offer_copies(heaps: Heaps, queries: Ints, copies: Ints, starts: Ints, stops: Ints) -> None:
    """Each query's neighbours among its own copies, which are `copies[start:stop]` in rising order."""
    width = heaps[0].shape[1]
    for query in range(len(queries)):
        own = copies[starts[query] : stops[query]]
        at = np.searchsorted(own, heaps[2][query])
        for other in own[max(at - width, 0) : at + width + 1]:
            if other != queries[query]:
                _offer(heaps, query, other, 1.0)


@kernel
def offer_products(
    heaps: Heaps, queries: Ints, chosen: Ints, members: Ints, products: Floats, vectors: Floats, lengths: Floats
) -> None:
    """`products` has rough cosines of the `chosen` queries with `members`. Those that may count are worked out anew."""
    slack = SLACK + vectors.shape[1] * SLACK_A_DIMENSION
    for at in range(len(chosen)):
        query, rough = chosen[at], products[at]
        row, least = queries[query], np.float32(heaps[0][query, 0] - slack)
        for start in range(0, len(members), RUN):
            run, hits = rough[start : start + RUN], 0
            for place in range(len(run)):  # without a branch, this compiles to vector instructions
                hits += run[place] >= least
            for place in range(len(run) if hits else 0):
                if run[place] >= least and run[place] != 0 and members[start + place] != row:
                    other = members[start + place]
                    cosine = _dense_dot(vectors[row], vectors[other]) / (lengths[row] * lengths[other])
                    least = np.float32(_offer(heaps, query, other, cosine) - slack)


@kernel
def dot_products(vectors: Floats, rows: Ints, others: Ints, products: Floats) -> None:
    for at in range(len(rows)):
        products[at] = _dense_dot(vectors[rows[at]], vectors[others[at]])


@kernel
def tails(rows: Rows) -> tuple[Floats, Ints]:
    """For each entry, the length of the rest of its row, and a bit for each column there, modulo 64."""
    lengths, marks = np.zeros(len(rows[1]), np.float32), np.zeros(len(rows[1]), np.int64)
    for row in range(len(rows[0]) - 1):
        squares, bits = 0.0, 0
        for entry in range(rows[0][row + 1] - 1, rows[0][row] - 1, -1):
            lengths[entry], marks[entry] = np.sqrt(squares), bits
            squares, bits = squares + rows[2][entry] ** 2, bits | (1 << (rows[1][entry] & 63))
    return lengths, marks


@kernel
def search_pruned(
    heaps: Heaps, queries: Ints, rows: Rows, own_tails: tuple[Floats, Ints], index: Rows, listed: tuple[Floats, Ints]
) -> None:
    """Columns run from rare to common. Two rows' cosine is bounded by what they hold from their first shared column on.

    A column of `index` lists its rows by that length, falling, and `listed` has their `tails`.
    """
    (ends, columns, data), (starts, others, weights), (rests, marks) = rows, index, listed
    own, seen = np.zeros(len(starts) - 1), np.zeros(len(ends) - 1, np.int32)
    passed = np.empty(RUN + 1, np.uint32)
    for query in range(len(queries)):
        row, least = queries[query], heaps[0][query, 0] - SLACK
        first, last = np.uint32(ends[row]), np.uint32(ends[row + 1])
        seen[row] = query + 1
        for entry in range(first, last):
            own[columns[entry]] = data[entry]
        for entry in range(first, last):
            weight, rest, bits = np.float32(data[entry]), own_tails[0][entry], own_tails[1][entry]
            start, stop = starts[columns[entry]], starts[columns[entry] + 1]
            while start < stop and np.sqrt((weight**2 + rest**2) * (weights[start] ** 2 + rests[start] ** 2)) >= least:
                count = 0  # a run is sifted without branches, which the processor could not predict
                for at in range(np.uint32(start), np.uint32(min(start + RUN, stop))):
                    passed[np.uint32(count)] = at
                    count += weight * weights[at] + rest * rests[at] * np.float32(bits & marks[at] != 0) >= least
                start, count, sifted = start + RUN, 0, count
                for place in range(sifted):
                    at, squares = passed[place], 0.0
                    for later in range(np.uint32(entry + 1), last):
                        squares += data[later] ** 2 * ((marks[at] >> (columns[later] & 63)) & 1)
                    passed[np.uint32(count)] = others[at]
                    count += weight * weights[at] + np.sqrt(squares) * rests[at] >= least
                for place in range(count):
                    other, cosine = passed[place], 0.0
                    if seen[other] != query + 1:
                        seen[other] = query + 1
                        for held in range(np.uint32(ends[other]), np.uint32(ends[other + 1])):
                            cosine += own[np.uint32(columns[held])] * data[held]
                        if cosine >= least:
                            least = _offer(heaps, query, np.int64(other), cosine) - SLACK
        for entry in range(first, last):
            own[columns[entry]] = 0


@kernel
def search_summed(heaps: Heaps, queries: Ints, rows: Rows, index: Rows, smallest: float, shortlist: int) -> None:
    """Add up each query's products with the rows in its columns, which `index` lists by falling size of weight.

    With `smallest` above 0, smaller products are left out, and the `shortlist` best sums are then made whole.
    """
    (starts, others, weights), size = index, len(rows[0]) - 1
    own, sums, met = np.zeros(len(starts) - 1), np.zeros(size), np.empty(size + 1, np.int32)
    is_met, best, listed = np.zeros(size, np.bool_), np.empty(shortlist), np.empty(shortlist, np.int64)
    for query in range(len(queries)):
        row, count = queries[query], 0
        for entry in range(rows[0][row], rows[0][row + 1]):
            column, weight = rows[1][entry], rows[2][entry]
            own[column] = weight
            for at in range(np.uint64(starts[column]), np.uint64(starts[column + 1])):
                other, product = np.uint32(others[at]), weight * weights[at]
                if abs(product) < smallest:
                    break
                sums[other] += product
                met[count] = other
                count += not is_met[other]
                is_met[other] = True
        sums[row], least = 0, heaps[0][query, 0] - SLACK
        for place in range(shortlist):
            best[place], listed[place] = 0, -1
        for other in met[:count]:
            if smallest > 0:
                if sums[other] > best[0]:
                    _push(best, listed, sums[other], other)
            elif sums[other] >= least:
                least = _offer(heaps, query, other, sums[other]) - SLACK
            sums[other], is_met[other] = 0, False
        for candidate in listed:
            if candidate >= 0:
                cosine = 0.0
                for held in range(np.uint32(rows[0][candidate]), np.uint32(rows[0][candidate + 1])):
                    cosine += own[np.uint32(rows[1][held])] * rows[2][held]
                if cosine >= least:
                    least = _offer(heaps, query, candidate, cosine) - SLACK
        for entry in range(rows[0][row], rows[0][row + 1]):
            own[rows[1][entry]] = 0


@kernel
def greatest_in_rows(similarities: Floats, start: int, found: Ints) -> None:
    """The columns of each row's greatest entries, besides its own. Of equals the next ones on win, to avoid hubs."""
    size, values = similarities.shape[1], np.empty(found.shape[1], similarities.dtype)
    for row in range(len(similarities)):
        own, ranks = start + row, found[start + row]
        for place in range(len(values)):
            values[place] = -np.inf
        for offset in range(own + 1, own + size):
            value = similarities[row, offset if offset < size else offset - size]
            if value > values[0]:
                _push(values, ranks, value, offset)
        for place in range(len(values)):
            ranks[place] %= size
