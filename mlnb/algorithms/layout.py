"""Node positions for drawings."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from mlnb.algorithms.detectors import edge_list
from mlnb.algorithms.libraries import fruchterman_reingold
from mlnb.core.matrices import Floats, Ints, Matrix, entry_rows, pattern
from mlnb.core.processes import in_worker

MAX_SNAPPED = 120
MIN_CELL, LINE_HEIGHT, LETTER_WIDTH = 46, 26, 6.8


def force_layout(weights: Matrix) -> Floats:
    """A force-directed layout with nine tenths of the nodes between -1 and 1."""
    size = weights.shape[0]
    if size < 2:
        return np.zeros((size, 2))
    edges = edge_list(weights / weights.data.mean() if weights.nnz else weights)
    points = in_worker(fruchterman_reingold, edges, 300 if size < 500 else 100)
    points -= np.median(points, axis=0)
    return points / np.maximum(np.quantile(np.abs(points), 0.9, axis=0), 1e-9)


def favour_communities(graph: Matrix, labels: Ints) -> Matrix:
    """The graph with edges inside a community pulling harder than the others."""
    pulls = pattern(graph)
    pulls.data[labels[entry_rows(pulls)] == labels[pulls.indices]] = 8
    return pulls


def positions(weights: Matrix, labels: list[str]) -> Floats:
    """A layout in pixels. In a small graph each node moves to a grid cell, so that no two labels overlap."""
    points, size = force_layout(weights), len(labels)
    if size < 2:
        return points
    if size > MAX_SNAPPED:
        return points * 28 * size**0.5
    width = 12 + LETTER_WIDTH * max(len(line) for label in labels for line in label.split("\n"))
    height = MIN_CELL + LINE_HEIGHT * max(label.count("\n") for label in labels)
    return _snapped(np.clip(points, -1.1, 1.1), max(MIN_CELL, width), height)


def _snapped(points: Floats, cell_width: float, cell_height: float) -> Floats:
    cells = 1.2 * len(points) + 2
    across = max(round((1.1 * cells * cell_height / cell_width) ** 0.5), 2)
    columns, rows = np.divmod(np.arange(across * int(np.ceil(cells / across))), int(np.ceil(cells / across)))
    # Staggered, and slightly bowed, so that an edge seldom runs through the nodes between its ends.
    grid = np.column_stack([(columns + 0.5 * (rows % 2)) * cell_width, rows * cell_height]).astype(float)
    grid -= grid.mean(axis=0)
    half = np.abs(grid).max(axis=0)
    grid += 18 * (grid / half)[:, ::-1] ** 2
    distances = (((points * half)[:, None] - grid[None]) ** 2).sum(axis=2)
    return grid[linear_sum_assignment(distances)[1]]
