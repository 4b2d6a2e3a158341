"""A network as one list of nodes and one of ties, which is what other programs' formats hold."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import IO, Any

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.core.batches import batches, checked
from mlnb.core.errors import InputError
from mlnb.core.progress import checkpoint
from mlnb.core.store import DEFAULT_TYPE, Store

TIE_COLUMNS = ["source", "target", "layer", "weight", "source_type", "target_type"]
LAYER_DIRECTION = "layer_direction"  # the edge attribute that tells an undirected layer in a directed graph
LINES_AT_ONCE = 20_000
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class FlatNetwork:
    """Nodes are known by keys: their ids as text, after their type if `prefixed` and there are several.

    The ties of a negative layer have weights below 0, so that no other program takes them for closeness.
    """

    def __init__(self, store: Store, *, prefixed: bool = True) -> None:
        self.store = store
        self.directed = store.marked_layers().get("directed", [])
        self.is_typed = list(store.nodes) not in ([], [DEFAULT_TYPE])
        prefix = "{}:" if prefixed and len(store.nodes) > 1 else ""
        self.keys = {kind: [prefix.format(kind) + str(x) for x in table.ids] for kind, table in store.nodes.items()}
        for kind, keys in self.keys.items():
            for key, count in Counter(key.strip() for key in checked(keys)).items():
                if count > 1 or not key:
                    fault = "ids that differ only in data type or padding" if key else "an empty id"
                    cure = "This format cannot hold that. Rename the node, or use save."
                    raise InputError(f"Type {kind!r} has {fault}: {key!r}. {cure}")
        self.link_names = {pair: _free(f"{pair[0]}-{pair[1]} links", store.layers) for pair in store.links}

        parts = []
        for kind, table in store.nodes.items():
            attributes = table.attributes.reindex(range(len(table)))
            names = [_free(str(x), ["id", "node_type"]) for x in attributes]
            whole = {x: "Int64" for x, dtype in zip(names, attributes.dtypes, strict=True) if dtype.kind == "i"}
            part = attributes.set_axis(names, axis=1).set_axis(self.keys[kind]).astype(whole)
            parts.append(part.assign(node_type=kind) if self.is_typed else part)
        self.nodes = pd.concat(parts) if parts else pd.DataFrame()

        self._key_arrays = {kind: np.array(keys, dtype=object) for kind, keys in self.keys.items()}
        layers = store.layers.items()
        blocks = [self._block(name, x.node_type, x.node_type, x.sign * x.ties()) for name, x in layers]
        blocks += [self._block(self.link_names[pair], *pair, links) for pair, links in store.links.items()]
        self.ties = pd.concat(blocks, ignore_index=True) if blocks else pd.DataFrame(columns=TIE_COLUMNS)

    def graph_ties(self) -> pd.DataFrame:
        """For formats in which all edges are directed or none: beside directed layers, other ties go both ways."""
        if not self.directed:
            return self.ties
        back = self.ties[~self.ties["layer"].isin(self.directed)]
        back = back.rename(columns={"source": "target", "target": "source"})
        return pd.concat([self.ties, back]).sort_index(kind="stable", ignore_index=True)

    def layer_texts(self, layers: pd.Series) -> pd.Series:
        """Each layer's text, on its first row only."""
        return layers.map({name: layer.text for name, layer in self.store.layers.items()}).mask(layers.duplicated())

    def _block(self, name: str, left: str, right: str, matrix: Any) -> pd.DataFrame:
        checkpoint()
        entries = sparse.coo_array(matrix)
        texts = [self._key_arrays[left][entries.row], self._key_arrays[right][entries.col], name, left, right]
        # As objects, which spares pandas a look at every cell.
        columns = [pd.Series(column, pd.RangeIndex(entries.nnz), object, copy=False) for column in texts]
        return pd.DataFrame(dict(zip(TIE_COLUMNS, [*columns[:3], entries.data, *columns[3:]], strict=True)), copy=False)


def rows_of(ties: pd.DataFrame) -> Iterator[tuple[str, str, str, float]]:
    """Each tie's source, target, layer and weight, with progress reports."""
    for rows in batches(len(ties), LINES_AT_ONCE, "Writing the edges"):
        yield from zip(*(ties[name].iloc[rows].tolist() for name in TIE_COLUMNS[:4]), strict=True)


def write_lines(file: IO[bytes], lines: Iterable[str]) -> None:
    lines = iter(lines)
    while batch := list(islice(lines, LINES_AT_ONCE)):
        checkpoint()
        file.write("\n".join([*batch, ""]).encode(errors="replace"))


def xml_text(value: Any) -> str:
    return NOT_IN_XML.sub("\ufffd", str(value))


def _free(name: str, taken: Any) -> str:
    return _free(f"{name}_", taken) if name in taken else name
