"""The Leiden method for a modularity in which each layer has its own null model, given as `masses`."""

from functools import partial
from typing import Any

import numpy as np

from mlnb.algorithms.layered_kernels import move_states
from mlnb.algorithms.leiden import MAX_VISITS, leiden_round, renumbered, visiting_order, work_off_queue
from mlnb.algorithms.null_model import weights_inside
from mlnb.core.matrices import Ints, Matrix, kernel_arrays
from mlnb.core.progress import report
from mlnb.core.threads import thread_map

STARTS = 2
MIN_ROUNDS, MAX_ROUNDS, MIN_GAIN = 3, 8, 2e-4


def layered_leiden(ties: Matrix, masses: Matrix, rng: np.random.Generator) -> Ints:
    """A community for each node, from the best of several starts. Each has its own generator, and may have a core.

    The symmetric `ties` should weigh about 1 each, to suit the margins for rounding.
    """
    return max(thread_map(partial(_one_run, ties, masses), rng.spawn(STARTS)), key=lambda run: run[0])[1]


def _one_run(ties: Matrix, masses: Matrix, rng: np.random.Generator) -> tuple[float, Ints]:
    labels: Ints = np.arange(ties.shape[0])
    value, total = -np.inf, np.abs(ties.data).sum()
    for done in range(MAX_ROUNDS):
        report("Raising the modularity", done / MAX_ROUNDS)
        labels = leiden_round(ties, masses, labels, partial(moved_nodes, rng=rng))
        earlier, value = value, np.subtract(*weights_inside(ties, masses, labels))
        if done + 1 >= MIN_ROUNDS and value - earlier <= MIN_GAIN * total:
            break
    return value, labels


def moved_nodes(
    graph: Matrix, masses: Matrix, labels: Ints, bounds: Ints | None = None, *, rng: np.random.Generator
) -> Ints:
    """Local moving for `leiden_round`."""
    moved, size = labels.astype(np.int32), len(labels)
    work = empty_totals(masses), empty_tally(size), np.bincount(moved, minlength=size), np.ones(size, bool)
    limits, repels = moved[:0] if bounds is None else bounds.astype(np.int32), bool((masses.data.imag < 0).any())
    given = (graph_arrays(graph), mass_arrays(masses), moved, limits, repels, visiting_order(size, rng), work)
    work_off_queue(partial(move_states, *given), size, MAX_VISITS)
    return renumbered(moved)


def graph_arrays(graph: Matrix) -> Any:
    return (*kernel_arrays(graph), graph.data)


def mass_arrays(masses: Matrix) -> Any:
    return (*kernel_arrays(masses), masses.data.real.copy(), masses.data.imag.copy())


def empty_totals(masses: Matrix) -> Any:
    """The hash table, marked as full so that the kernel fills it."""
    room = 1 << (3 * masses.nnz + 8).bit_length()
    return np.empty(room, np.int64), np.empty(room), np.array([room])


def empty_tally(size: int) -> Any:
    return np.zeros(size, np.int32), np.zeros(size), np.zeros(size, np.int32)
