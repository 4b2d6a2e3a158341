"""What happens to communities from one layer to the next."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from mlnb.core.matrices import Ints
from mlnb.measures.slices import Slices

MIN_FLOW = 2  # nodes
COLUMNS = ["layer", "event", "community", "others", "size"]
Event = tuple[str, int, list[int]]


def events_of(slices: Slices, size: int) -> pd.DataFrame:
    """Between each two layers that follow each other, leaving out empty ones. Without an order there are none."""
    rows = []
    spans = pd.Series(slices.layers).groupby(slices.labels).agg(["min", "max"])
    for before, after in pairwise(np.unique(slices.layers).tolist() if slices.is_ordered else []):
        old, new = (slices.labels_in(slices.names[layer], size) for layer in (before, after))
        merges, splits = list(_gatherings("merge", old, new)), list(_gatherings("split", new, old))
        # A community that begins in a split, or ends in a merge, is told of once.
        born = set(spans.index[spans["min"] == after]) - {x for _, _, parts in splits for x in parts}
        dead = set(spans.index[spans["max"] == before]) - {x for _, _, parts in merges for x in parts}
        births: list[Event] = [("birth", x, []) for x in sorted(born - {x for _, x, _ in merges})]
        deaths: list[Event] = [("death", x, []) for x in sorted(dead - {x for _, x, _ in splits})]
        for events, labels in [(births + merges, new), (splits + deaths, old)]:
            sizes = np.bincount(labels[labels >= 0])
            rows += [
                (slices.names[after], kind, x, [y for y in parts if y != x], sizes[x]) for kind, x, parts in events
            ]
    return pd.DataFrame(rows, columns=COLUMNS).astype({"community": int, "size": int})


def _gatherings(kind: str, parts: Ints, wholes: Ints) -> Iterator[Event]:
    """Each whole that holds most of two or more parts. Only nodes that are present on both sides count."""
    flows = pd.DataFrame({"part": parts, "whole": wholes}).query("part >= 0 and whole >= 0").value_counts().sort_index()
    main = flows[(2 * flows > flows.groupby("part").transform("sum")) & (flows >= MIN_FLOW)].reset_index()
    for whole, own in main[main.duplicated("whole", keep=False)].groupby("whole")["part"]:
        yield kind, int(whole), own.tolist()
