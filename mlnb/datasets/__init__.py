"""Sample networks that ship with mlnb, and generators of synthetic ones with known groups."""

from mlnb.datasets.drifting import drifting_groups
from mlnb.datasets.lfr import sliced_lfr
from mlnb.datasets.linked import linked_blocks, uneven_linked_blocks
from mlnb.datasets.planted import planted_multiplex
from mlnb.datasets.samples import catalog, load, table
from mlnb.datasets.slicing import slice_layer
from mlnb.datasets.topics import planted_topics

__all__ = [
    "catalog",
    "drifting_groups",
    "linked_blocks",
    "load",
    "planted_multiplex",
    "planted_topics",
    "slice_layer",
    "sliced_lfr",
    "table",
    "uneven_linked_blocks",
]


def __dir__() -> list[str]:
    return list(__all__)
