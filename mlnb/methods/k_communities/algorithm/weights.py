"""The community bipartite graph of two layers, and the weights of its edges."""

import math
import numbers
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from mlnb.algorithms.partitions import Partition
from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats, Ints, Matrix, pattern, values_at
from mlnb.core.progress import checkpoint

Weight = str | Callable[[Any], float]
WEIGHTS = ("edges", "density", "hubs")


def bipartite_table(links: Matrix, left: Partition, right: Partition, lefts: Ints, rights: Ints) -> pd.DataFrame:
    """A row for each two of the communities `lefts` and `rights` that have a link between them."""
    members_left, members_right, present = left.members[lefts], right.members[rights], pattern(links)
    reach_left, reach_right = members_left @ present, members_right @ present.T
    counts = Matrix(reach_left @ members_right.T).sorted_indices().tocoo()
    rows, columns = counts.row, counts.col
    hubs_left, hubs_right = left.hubs[lefts], right.hubs[rights]
    linked_left = values_at(hubs_left @ pattern(reach_right).T, rows, columns)
    linked_right = values_at(hubs_right @ pattern(reach_left).T, columns, rows)
    columns_by_name = {
        "left": lefts[rows],
        "right": rights[columns],
        "links": counts.data.astype(int),
        "link_weight": values_at(members_left @ links @ members_right.T, rows, columns),
        "left_size": left.sizes[lefts[rows]],
        "right_size": right.sizes[rights[columns]],
        "left_density": left.densities[lefts[rows]],
        "right_density": right.densities[rights[columns]],
        "left_hub_share": linked_left / np.diff(hubs_left.indptr)[rows],
        "right_hub_share": linked_right / np.diff(hubs_right.indptr)[columns],
    }
    return pd.DataFrame(columns_by_name)


def pair_weights(table: pd.DataFrame, weight: Weight, left: str, right: str) -> Floats:
    if not isinstance(weight, str):
        return _called_weights(table, weight, left, right)
    if weight == "edges":
        return (table["links"] / table["links"].max()).to_numpy(dtype=float)
    factor = "density" if weight == "density" else "hub_share"
    link_share = table["links"] / (table["left_size"] * table["right_size"])
    return (table[f"left_{factor}"] * table[f"right_{factor}"] * link_share).to_numpy(dtype=float)


def _called_weights(table: pd.DataFrame, weight: Callable[[Any], float], left: str, right: str) -> Floats:
    """The user's function on each row of the table."""
    weights: list[float] = []
    for pair in table.itertuples(index=False, name="Pair"):
        checkpoint()
        value = weight(pair)
        if not isinstance(value, numbers.Real | np.bool_) or not 0 <= float(value) < math.inf:
            raise InputError(
                f"The weight function gave {value!r:.60} for community {pair.left} of {left!r} and community "
                f"{pair.right} of {right!r}. A weight must be a finite number, and not negative."
            )
        weights.append(float(value))
    return np.array(weights, dtype=float)
