"""scikit-learn's spectral co-clustering, on links that may leave nodes out and fall into parts."""

import warnings
from functools import partial

import numpy as np
from scipy import sparse

from mlnb.core.errors import InputError
from mlnb.core.matrices import Bools, Ints, Matrix
from mlnb.core.memberships import relabel_by_size
from mlnb.core.progress import report
from mlnb.core.threads import interruptibly
from mlnb.core.wording import counted


def bipartite_graph(links: Matrix) -> Matrix:
    """The rows, then the columns, as the nodes of one graph."""
    return sparse.block_array([[None, links], [links.T, None]], format="csr")


def connected_parts(graph: Matrix) -> Ints:
    """Each node's part, the largest first, or -1 if it has no link."""
    from scipy.sparse.csgraph import connected_components

    parts = relabel_by_size(connected_components(graph, directed=False)[1])
    return np.where(np.diff(graph.indptr) > 0, parts, -1)


def cocluster(links: Matrix, is_used: Bools, k: int, seed: int) -> Ints:
    """A label for each row and then each column, or -1 for those that are not used."""
    from sklearn.cluster import SpectralCoclustering
    from sklearn.exceptions import ConvergenceWarning

    rows, columns = map(np.flatnonzero, np.split(is_used, [links.shape[0]]))
    labels = np.where(is_used, 0, -1)
    if k > (most := min(len(rows), len(columns))):
        raise InputError(f"k is {k:,}, but one of the two types has only {counted(most, 'linked node')} to group.")
    if k > 1:
        report("Co-clustering", 0.2)
        model, matrix = SpectralCoclustering(k, random_state=seed % 2**32), links[rows][:, columns]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # fewer clusters than k, which the result's note says
            interruptibly(partial(model.fit, sparse.csr_matrix(matrix / matrix.max())))
        labels[is_used] = relabel_by_size(np.concatenate([model.row_labels_, model.column_labels_]))
    return labels
