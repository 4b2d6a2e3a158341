"""Agreement with known labels."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mlnb.errors import InputError, check_choice
from mlnb.measures.membership import Labels
from mlnb.network.grouping import by_value
from mlnb.network.matrices import Ints
from mlnb.network.store import Store


def known_labels(store: Store, node_types: Sequence[str], truth: Any) -> Ints:
    """The true label of each node of these types in turn, or -1.

    `truth` is an attribute's name, labels by id, or one of those for each node type.
    """
    tables = {kind: store.nodes[kind] for kind in node_types}
    if not isinstance(truth, Mapping | pd.Series):
        check_choice("attribute", truth, [name for table in tables.values() for name in table.attributes])
        truth = {
            kind: table.attributes[truth].set_axis(table.index)
            for kind, table in tables.items()
            if truth in table.attributes
        }
    elif not (isinstance(truth, Mapping) and all(isinstance(x, Mapping | pd.Series) for x in truth.values())):
        if len(tables) > 1:
            raise InputError(f"truth: give the labels by node type, as in {{{node_types[0]!r}: labels}}.")
        truth = {node_types[0]: truth}
    for kind in truth:
        check_choice("node type", kind, tables)
    values = pd.concat([table.aligned(truth.get(kind, {}), "truth") for kind, table in tables.items()])
    labels = by_value(values, "truth")[0]
    if (labels < 0).all():
        raise InputError("truth: no node has a label.")
    return labels


def agreement(store: Store, labels: Labels, truth: Any) -> dict[str, float]:
    """NMI and ARI on the nodes that `truth` labels, and what share of the nodes those are."""
    from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score

    known = known_labels(store, list(labels), truth)
    labelled = known >= 0
    pair = known[labelled], np.concatenate(list(labels.values()))[labelled]
    return {
        "nmi": normalized_mutual_info_score(*pair),
        "ari": adjusted_rand_score(*pair),
        "truth_coverage": float(labelled.mean()),
    }
