"""The Leiden method for modularity on a sparse matrix.

igraph has one too, but it cannot split many communities in one call, and its graphs are slow to build from matrices.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from mlnb.algorithms.leiden_kernels import HEAD, TAIL, VISITS, move_locally
from mlnb.core.matrices import Floats, Ints, Matrix, by_label, entry_rows, indicator, kernel_arrays, masked, row_blocks
from mlnb.core.progress import checkpoint

# Late visits move almost no node, and on a graph without structure they would go on for long.
MAX_VISITS, QUICK_VISITS = 12, 3
MAX_SHUFFLED = 10_000
WORK_A_CALL = 5_000_000  # entries that are read between two checkpoints, in well under half a second


def leiden(
    graph: Matrix, rng: np.random.Generator, resolution: float = 1, start: Ints | None = None, iterations: int = 2
) -> Ints:
    """A community for each node of a symmetric matrix, numbered from 0."""
    masses = _masses(graph, resolution)
    labels = np.arange(graph.shape[0]) if start is None else renumbered(start)
    for _ in range(iterations):
        labels = leiden_round(graph, masses, labels, partial(_moved, rng=rng))
    return labels


def leiden_round(graph: Matrix, masses: Any, labels: Ints, moved: Callable[..., Ints]) -> Ints:
    """Nodes move, each community is cut into well-tied parts, and those move in turn, until no part grows.

    `masses` has a row a node, and stands for the null model. `moved` is the local moving that understands it.
    """
    places: Ints = np.arange(len(labels))
    while True:
        labels = moved(graph, masses, labels)
        parts = moved(graph, masses, np.arange(len(labels)), bounds=labels)
        if parts.max() + 1 == len(parts):
            return labels[places]
        coarse = np.empty(parts.max() + 1, dtype=int)
        coarse[parts] = labels
        graph, masses = contracted(graph, parts), by_label(parts) @ masses
        labels, places = coarse, parts[places]


def louvain(graph: Matrix, rng: np.random.Generator, resolution: float = 1, inside: Ints | None = None) -> Ints:
    """A quicker and slightly worse relative of `leiden`, whose nodes move again on the way back from each level.

    If `inside` labels groups that no edge joins, each of them is split as if it were a graph of its own.
    """

    def solved(level: Matrix, masses: Floats) -> Ints:
        parts = _moved(level, masses, np.arange(len(masses)), rng, visits=QUICK_VISITS)
        if parts.max() + 1 == len(parts):
            return parts
        labels = solved(contracted(level, parts), by_label(parts) @ masses)[parts]
        return _moved(level, masses, labels, rng, visits=QUICK_VISITS)

    return solved(graph, _masses(graph, resolution, inside))


def move_nodes(graph: Matrix, labels: Ints, rng: np.random.Generator, resolution: float = 1) -> Ints:
    """Each node moves to the neighbouring community where it adds most modularity. No new community opens."""
    return _moved(graph, _masses(graph, resolution), renumbered(labels), rng, may_open=False)


def contracted(graph: Matrix, labels: Ints) -> Matrix:
    """Communities by communities: the weight between them. The diagonal counts each inner edge twice."""
    members = indicator(labels)
    groups, blocks = Matrix(members.T), []
    if graph.nnz <= WORK_A_CALL:
        return Matrix(groups @ graph @ members)
    for rows in row_blocks(groups @ np.diff(graph.indptr), WORK_A_CALL):
        checkpoint()
        blocks.append(groups[rows] @ graph @ members)
    return Matrix(sparse.vstack(blocks, format="csr"))


def edges_inside(graph: Matrix, labels: Ints) -> Matrix:
    return masked(graph, labels[entry_rows(graph)] == labels[graph.indices])


def renumbered(labels: Ints) -> Ints:
    """Labels of 0 or more, in the same order and without gaps."""
    return (np.cumsum(np.bincount(labels) > 0) - 1)[labels]


def visiting_order(size: int, rng: np.random.Generator) -> Ints:
    """Random, but in a large graph by runs of consecutive nodes, whose edges lie together in memory."""
    run = size // MAX_SHUFFLED + 1
    order = (rng.permutation(-(-size // run))[:, None] * run + np.arange(run)).ravel()
    return order[order < size].astype(np.int32)


def work_off_queue(move: Callable[[Ints], None], size: int, visits: int) -> None:
    """Call a kernel with a cursor into its queue of nodes until that is empty, or each had `visits` on average."""
    cursor = np.array([0, size, 0, visits * size, WORK_A_CALL])
    while cursor[HEAD] < min(cursor[TAIL], cursor[VISITS]):
        checkpoint()
        move(cursor)


def _masses(graph: Matrix, resolution: float, inside: Ints | None = None) -> Floats:
    """Strengths, scaled so that the product of two is the weight that modularity expects between the nodes."""
    strengths = graph.sum(axis=1)
    totals = strengths.sum() if inside is None else np.bincount(inside, strengths)[inside]
    return strengths * np.sqrt(resolution / np.maximum(totals, 1e-300))


def _moved(
    graph: Matrix,
    masses: Floats,
    labels: Ints,
    rng: np.random.Generator,
    bounds: Ints | None = None,
    may_open: bool = True,
    visits: int = MAX_VISITS,
) -> Ints:
    moved, queue = labels.astype(np.int32), visiting_order(len(labels), rng)
    limits = np.zeros(0, np.int32) if bounds is None else bounds.astype(np.int32)
    totals, sizes = np.bincount(moved, masses, len(moved)), np.bincount(moved, minlength=len(moved))
    # The kernel's arrays are made here, so that numba has less to compile.
    work = totals, sizes, np.zeros(len(moved)), np.zeros(len(moved), np.int32), np.ones(len(moved), bool)
    arrays = (*kernel_arrays(graph), graph.data)
    work_off_queue(partial(move_locally, arrays, masses, moved, limits, may_open, queue, work), len(moved), visits)
    return renumbered(moved)
