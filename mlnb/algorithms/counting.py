"""A number of communities, for the methods that need one when the user gives none."""

from typing import Any

import numpy as np

from mlnb.algorithms.detectors import detect_labels
from mlnb.core.errors import InputError, check_int
from mlnb.core.matrices import Matrix
from mlnb.core.progress import report

MIN_SHARE = 0.01  # a sparse network has hundreds of tiny components, and each would count as a community


def community_count(k: Any, graph: Matrix, seed: int) -> int:
    """Check `k`. For "auto", count Leiden's communities that hold at least 1% of the nodes with a tie."""
    tied = np.flatnonzero(np.diff(graph.indptr))
    if isinstance(k, str) and k == "auto":
        report("Choosing the number of communities", 0)
        sizes = np.bincount(detect_labels(graph, "leiden", seed)[tied])
        return max(int(np.count_nonzero(sizes >= MIN_SHARE * len(tied))), 1)
    if (k := check_int("k, unless 'auto',", k, minimum=1)) > len(tied):
        raise InputError(f"k is {k:,}, but only {len(tied):,} nodes have a tie.")
    return k
