"""Communities, or known groups, that differ from layer to layer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mlnb.core.matrices import Floats, Ints, Matrix, from_entries


@dataclass(frozen=True, eq=False)
class Slices:
    """A state is a node in a layer in which it has a tie. The three arrays have an entry a state, layer by layer."""

    names: list[str]
    is_ordered: bool
    layers: Ints
    nodes: Ints
    labels: Ints

    def span(self, layer: int) -> slice:
        return slice(*np.searchsorted(self.layers, [layer, layer + 1]).tolist())

    def labels_in(self, name: str, size: int) -> Ints:
        """For each of `size` nodes, its community in this layer; -1 if it is absent."""
        labels, span = np.full(size, -1), self.span(self.names.index(name))
        labels[self.nodes[span]] = self.labels[span]
        return labels

    def counts(self, size: int) -> Matrix:
        """Communities by nodes: in how many layers the node is a member."""
        return from_entries(self.labels, self.nodes, 1, (int(self.labels.max(initial=-1)) + 1, size))

    def steps(self) -> tuple[Ints, Ints]:
        """Each state that has an earlier one of its node, beside the last such."""
        order = np.argsort(self.nodes, kind="stable")
        is_next = np.diff(self.nodes[order]) == 0
        return order[1:][is_next], order[:-1][is_next]

    def flexibility(self, size: int) -> Floats:
        """For each node, the share of its couplings across which it changes community."""
        present = np.bincount(self.nodes, minlength=size)
        if self.is_ordered:
            later, earlier = self.steps()
            changes = np.bincount(self.nodes[later], self.labels[later] != self.labels[earlier], size)
            chances = present - 1
        else:
            changes, chances = present**2 - self.counts(size).power(2).sum(axis=0), present * (present - 1)
        return np.where(present > 1, changes / np.maximum(chances, 1), np.nan)


def truth_by_layer(truth: Any, layers: Sequence[str]) -> dict[str, Any]:
    """Known groups for some of the layers, if they are given by layer; otherwise nothing.

    That is a dict by layer, a table with a column for each layer, or a result or table with a `layer` column.
    """
    table = truth.to_frame() if hasattr(truth, "to_frame") and not isinstance(truth, pd.Series | pd.Index) else truth
    if isinstance(table, pd.DataFrame) and {"layer", "node", "community"} <= set(table.columns):
        parts = {name: rows.set_index("node")["community"] for name, rows in table.groupby("layer", sort=False)}
    elif isinstance(truth, pd.DataFrame) and "community" not in truth:
        parts = dict(truth.items())
    elif isinstance(truth, Mapping) and all(map(_holds_groups, truth.values())):
        parts = dict(truth)
    else:
        return {}
    named = {str(name): groups for name, groups in parts.items()}
    return {name: named[name] for name in layers if name in named}


def _holds_groups(value: Any) -> bool:
    """A list of ids would be one group, which may well be called like a layer."""
    is_list_of_sets = isinstance(value, list) and all(isinstance(item, set | frozenset | list) for item in value)
    return is_list_of_sets or isinstance(value, Mapping | pd.Series)
