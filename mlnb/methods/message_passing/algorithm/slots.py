"""Where the bicliques' messages are kept: one for each member of a side and each candidate that the side shares."""

from typing import NamedTuple

import numpy as np

from mlnb.core.matrices import Ints, Matrix, entry_rows
from mlnb.methods.message_passing.algorithm.pieces import in_pieces, unsigned, unsigned_arrays

ACTIVITY = "Finding the candidates that linked nodes share"


class Slots(NamedTuple):
    """A seat is a node's membership of one side, and a slot is one of a seat's messages."""

    seats: Ints  # where each node's seats start
    sides: Ints  # each seat's side
    starts: Ints  # where each seat's slots start
    places: Ints  # each slot's candidate, by its place in the node's row
    columns: Ints  # where each side starts in an array of one value for each of its shared candidates

    def entries(self, candidates: Matrix) -> Ints:
        """Each slot's entry in the matrix of candidates."""
        return np.repeat(candidates.indptr[:-1], np.diff(self.starts[self.seats])) + self.places


def shared_candidates(sides: Matrix, candidates: Matrix) -> tuple[Ints, Ints]:
    """How many candidates all the members of each side have, and those candidates, side after side."""
    from mlnb.methods.message_passing.algorithm.side_kernels import intersect

    (starts, members), arrays = unsigned_arrays(sides), unsigned_arrays(candidates)
    widths, costs = np.zeros(sides.shape[0], dtype=int), 3 * (sides @ np.diff(candidates.indptr))
    found = in_pieces(lambda run: intersect(starts[run.start :], members, *arrays, widths[run]), costs, ACTIVITY)
    return widths, np.concatenate([np.empty(0, np.uint32), *found])


def lay_out(sides: Matrix, candidates: Matrix, widths: Ints, shared: Ints) -> Slots:
    """From `shared_candidates`. A side whose width is 0 gets no seats."""
    from mlnb.methods.message_passing.algorithm.side_kernels import locate

    seated = Matrix(sides.T).sorted_indices()
    is_kept = widths[seated.indices] > 0
    seats = _starts(np.bincount(entry_rows(seated)[is_kept], minlength=seated.shape[0]))
    starts = _starts(widths[seated.indices[is_kept]])
    slots = Slots(seats, unsigned(seated.indices[is_kept]), starts, np.empty(starts[-1], np.uint32), _starts(widths))
    arrays, costs = unsigned_arrays(candidates), np.diff(starts[seats]) + np.diff(candidates.indptr)
    in_pieces(lambda run: locate(run.start, run.stop, *arrays, shared, tuple(slots)), costs, ACTIVITY)
    return slots


def _starts(lengths: Ints) -> Ints:
    return unsigned(np.append(0, np.cumsum(lengths)))
