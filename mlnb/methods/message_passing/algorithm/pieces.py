"""Handing long work to the kernels in pieces, between which it reports and can be cancelled."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from mlnb.core.matrices import Ints, Matrix, row_blocks
from mlnb.core.progress import report
from mlnb.core.threads import thread_map

T = TypeVar("T")
STEPS_A_PIECE = 10_000_000  # a few hundredths of a second


def in_pieces(work: Callable[[slice], T], costs: NDArray[Any], activity: str) -> list[T]:
    """Do `work` for runs of items, on all cores. `costs` are the steps of an inner loop that each item takes."""
    done = []
    for piece in thread_map(work, row_blocks(costs.astype(np.int64) + 1, STEPS_A_PIECE)):
        report(f"{activity}; the first run compiles for a few seconds", 0.1)
        done.append(piece)
    return done


def unsigned(positions: Ints) -> Ints:
    """numba tests every signed index for counting from the end."""
    return positions.astype(np.int32, copy=False).view(np.uint32)


def unsigned_arrays(matrix: Matrix) -> tuple[Ints, Ints]:
    return unsigned(matrix.indptr), unsigned(matrix.indices)
