"""A layer for each period from timed links: authors are joined by the papers that they share in it."""

from collections.abc import Sequence

import numpy as np

from mlnb.algorithms.similarity import co_occurrence
from mlnb.core.limits import check_limit
from mlnb.core.matrices import Ints, Matrix, from_entries
from mlnb.io.times.period_layers import check_places


def shared_matrices(
    nodes: Ints, items: Ints, periods: Ints, size: int, names: Sequence[str], at_least: int = 1
) -> list[Matrix]:
    """Each link has one of `size` nodes, an item, and a position in `names` or -1."""
    check_places(len(names), size)
    order = np.argsort(periods, kind="stable")
    bounds = np.searchsorted(periods[order], np.arange(len(names) + 1))
    matrices, edges = [], 0
    for name, start, stop in zip(names, bounds, bounds[1:], strict=False):
        rows = order[start:stop]
        present, columns = np.unique(items[rows], return_inverse=True)
        links = from_entries(nodes[rows], columns, 1, (size, len(present)))
        matrices.append(co_occurrence(links, at_least, f"Layer {name!r}") if len(rows) else Matrix((size, size)))
        edges += matrices[-1].nnz // 2
        check_limit("edges", edges, f"The periods up to {name!r} have {{}} edges")
    return matrices
