"""Agreement with known groups, which may overlap and need not cover every node."""

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.core import matrices
from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats, Ints, Matrix
from mlnb.core.memberships import Labels, Members, hard_labels
from mlnb.measures.matching import heaviest_matching

BLOCK_CELLS = 2_000_000


def agreement(members: Members, labels: Labels, truth: Members) -> dict[str, float]:
    """All measures, on the nodes that `truth` holds. `labels` is `members` as one label for every node."""
    true_labels = np.concatenate(list(hard_labels(truth).values()))
    known = np.flatnonzero(true_labels >= 0)
    if not len(known):
        raise InputError("truth: no node has a label.")
    found, true = (sparse.hstack(list(side.values()), format="csr")[:, known] for side in (members, truth))
    found, true = (side[np.flatnonzero(np.diff(side.indptr))] for side in (found, true))
    return {
        **_between_partitions(np.concatenate(list(labels.values()))[known], true_labels[known]),
        **_best_matches(found, true),
        "omega": _omega(found, true),
        "truth_coverage": len(known) / len(true_labels),
    }


def agreement_by_type(members: Members, labels: Labels, truth: Members) -> pd.DataFrame:
    """A row of `agreement` for each node type that has a labelled node."""
    labelled = [kind for kind in members if truth[kind].nnz] or list(members)
    rows = [agreement({kind: members[kind]}, {kind: labels[kind]}, {kind: truth[kind]}) for kind in labelled]
    return pd.DataFrame(rows, index=labelled)


def _between_partitions(found: Ints, true: Ints) -> dict[str, float]:
    from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score

    table = matrices.from_entries(found, true, 1, (int(found.max()) + 1, int(true.max()) + 1))
    joint, of_found, of_true = _entropy(table.data), _entropy(table.sum(axis=1)), _entropy(table.sum(axis=0))
    bits = max(2 * joint - of_found - of_true, 0)
    return {
        "nmi": normalized_mutual_info_score(true, found),
        "ari": adjusted_rand_score(true, found),
        "vi": bits,
        "vi_nats": bits * np.log(2),
        "accuracy": table.data[heaviest_matching(matrices.entry_rows(table), table.indices, table.data)].sum()
        / len(found),
        "label_entropy": max(joint - of_found, 0),
    }


def nmi(first: Ints, second: Ints) -> float:
    """Normalised, for labels from 0. A sweep needs thousands, and scikit-learn's checks cost ten times the sums."""
    joint = np.unique(first.astype(np.int64) * (int(second.max()) + 1) + second, return_counts=True)[1]
    apart = _entropy(np.bincount(first)) + _entropy(np.bincount(second))
    return round(2 - 2 * _entropy(joint) / apart, 12) if apart else 1.0


def _entropy(counts: Floats | Ints) -> float:
    shares = counts[counts > 0] / counts.sum()
    return float(-(shares * np.log2(shares)).sum())


def _best_matches(found: Matrix, true: Matrix) -> dict[str, float]:
    """Each community against its most similar on the other side; the two sides' means count alike."""
    if not found.shape[0]:
        return {"f1": 0, "jaccard": 0}
    common = Matrix(found @ true.T)
    sizes = np.diff(found.indptr)[matrices.entry_rows(common)] + np.diff(true.indptr)[common.indices]
    scores = {}
    for name, values in [("f1", 2 * common.data / sizes), ("jaccard", common.data / (sizes - common.data))]:
        similar = matrices.with_values(common, values)
        scores[name] = (similar.max(axis=0).toarray().mean() + similar.max(axis=1).toarray().mean()) / 2
    return scores


def _omega(found: Matrix, true: Matrix) -> float:
    """How often two nodes share equally many communities on both sides, corrected for chance."""
    size = found.shape[1]
    pairs = size * (size - 1) / 2
    if not pairs:
        return 1
    sides = [Matrix(found.T), Matrix(true.T)]
    most = max(int(np.diff(side.indptr).max()) for side in sides)
    table = _shared_counts(sides, most + 1) if most > 1 else _shared_in_partitions(*sides)
    table[0, 0] = pairs - table.sum()
    observed, expected = np.trace(table) / pairs, table.sum(axis=0) @ table.sum(axis=1) / pairs**2
    return 1 if expected >= 1 else float((observed - expected) / (1 - expected))


def _shared_in_partitions(found: Matrix, true: Matrix) -> Floats:
    """As `_shared_counts`, from community sizes alone."""
    sizes = (found.T @ true).data, found.sum(axis=0), true.sum(axis=0)
    both, first, second = ((size * (size - 1) / 2).sum() for size in sizes)
    return np.array([[0, second - both], [first - both, both]])


def _shared_counts(sides: list[Matrix], width: int) -> Floats:
    """Pairs of nodes by how many communities they share on each side; those that share none are left out."""
    # Nodes with the same memberships are handled as one, with a weight.
    together = sparse.hstack(sides, format="csr").sorted_indices()
    alike: dict[bytes, list[int]] = {}
    for node in range(together.shape[0]):
        alike.setdefault(matrices.row_of(together, node).tobytes(), []).append(node)
    kinds, counts = [nodes[0] for nodes in alike.values()], np.array([len(nodes) for nodes in alike.values()], float)
    together, table = together[kinds], np.zeros(width * width)
    # One product gives both counts, as the two digits of a number in base `width`.
    digits = Matrix(sparse.hstack([sides[0] * width, sides[1]], format="csr")[kinds].T)
    for rows in matrices.row_blocks(together @ matrices.pattern(digits).sum(axis=1), BLOCK_CELLS):
        shared = (together[rows] @ digits).tocoo()
        first = shared.row + rows.start
        pairs = counts[first] * (counts[shared.col] - (first == shared.col)) / 2
        table += np.bincount(shared.data.astype(int), pairs, width**2)
    return table.reshape(width, width)
