"""Sensible layers to build for a method that needs more than the network has."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from pandas.api.types import infer_dtype

from mlnb.app.recipes import Step
from mlnb.core.layers import EdgeLayer
from mlnb.core.matrices import Matrix, from_entries, pattern
from mlnb.core.nodes import NodeTable
from mlnb.core.store import Store
from mlnb.evaluation.comparing import unused_name
from mlnb.text.columns import evident_texts

Layer = tuple[Step, ...]  # the last step makes the layer, from links that an earlier one may make
MAX_MEAN_DEGREE, MAX_DENSITY = 60, 0.3  # above these, nearly everything is tied to everything
MIN_REACH = 0.1  # the share of the nodes that must get a tie
SAMPLED_NODES, MAX_PRODUCTS = 200, 300_000_000
MAX_TYPES, MAX_LAYERS = 3, 4


class Suggestions:
    """`node_type` is what the user wants to group."""

    def __init__(self, store: Store, node_type: str | None) -> None:
        self._store, self._layers_over = store, cache(self._find_layers)
        first = node_type or next(iter(store.nodes), None)
        others = [] if first is None else sorted(store.linked_types(first), key=lambda kind: -len(store.nodes[kind]))
        self._types = [] if first is None else [first, *others]

    def steps_for(self, obstacle: Callable[[Store], str | None]) -> list[Step]:
        """The first plan that removes a method's obstacle. Empty if there is none."""
        for plan in self._plans():
            if plan and not obstacle(self._as_if_built(plan)):
                return [step for layer in plan for step in layer]
        return []

    def _plans(self) -> Iterator[Sequence[Layer]]:
        """First a layer over each kind of node, and then several layers over one kind."""
        layered = self._store.types_of(self._store.layers_with_edges())
        bare = (layer for kind in self._types if kind not in layered for layer in self._layers_over(kind)[:1])
        yield [layer for layer, _ in zip(bare, range(MAX_TYPES), strict=False)]
        yield from map(self._layers_over, self._types)

    def _as_if_built(self, plan: Sequence[Layer]) -> Store:
        store = self._store
        for *_, step in plan:
            size = len(store.nodes[kind := step.options["node_type"]])
            one_edge = from_entries(np.array([0, 1]), np.array([1, 0]), np.ones(2), (size, size))
            store = store.with_layer(step.arguments[0], EdgeLayer(kind, None, one_edge))
        return store

    def _find_layers(self, kind: str) -> list[Layer]:
        """The best first. Weaker evidence is used only until there are two."""
        store, table = self._store, self._store.nodes[kind]
        if len(table) < 3:
            return []
        linked = sorted(store.linked_types(kind), key=lambda other: -len(store.nodes[other]))
        shared = (_sharing(kind, other, store.link_matrix(kind, other)) for other in linked)
        found: list[Layer] = [(step,) for step in shared if step]
        del found[MAX_LAYERS:]
        weaker = self._weaker_layers(kind)
        while len(found) + len(store.layers_over(kind, store.layers_with_edges())) < 2 and (
            layer := next(weaker, None)
        ):
            found.append(layer)
        return [(*first, replace(x, arguments=(unused_name(x.arguments[0], store.layers),))) for *first, x in found]

    def _weaker_layers(self, kind: str) -> Iterator[Layer]:
        store, table = self._store, self._store.nodes[kind]
        for near in store.linked_types(kind):
            for far in (x for x in store.linked_types(near) if x != kind and x not in store.linked_types(kind)):
                there, on = pattern(store.link_matrix(kind, near)), pattern(store.link_matrix(near, far))
                if (there @ on.sum(axis=1)).sum() < MAX_PRODUCTS / 30 and (step := _sharing(kind, far, there @ on)):
                    yield Step("add_links_through", (kind, far), {"through": near}), step
        for column in sorted(evident_texts(table), key=lambda x: -table.attributes[x].str.len().mean())[:1]:
            yield (Step("add_text_layer", (f"{kind} with similar {column}",), {"node_type": kind, "by": column}),)
        for column in sorted(groupings(table), key=lambda x: -table.attributes[x].nunique()):
            sizes = table.attributes[column].value_counts().to_numpy()
            if (sizes * (sizes - 1)).sum() <= MAX_MEAN_DEGREE * len(table):
                yield (Step("add_group_layer", (f"{kind} with the same {column}",), {"node_type": kind, "by": column}),)


def groupings(table: NodeTable) -> list[str]:
    """The attributes that divide the nodes into groups."""
    return [
        name
        for name, column in table.attributes.items()
        if isinstance(name, str)
        and infer_dtype(column) in ("string", "integer", "boolean", "categorical")
        and 1 < column.nunique() <= len(column) / 2
    ]


def _sharing(kind: str, other: str, links: Matrix) -> Step | None:
    """With the least number in common that keeps the layer sparse, as a sample of the nodes shows."""
    links, size = pattern(Matrix(links)), links.shape[0]
    if (links.sum(axis=0) ** 2).sum() > MAX_PRODUCTS:
        return None
    sample = np.unique(np.linspace(0, size - 1, SAMPLED_NODES).astype(int))
    shared = (links[sample] @ links.T).tocoo()
    is_other = sample[shared.row] != shared.col
    rows, counts = shared.row[is_other], shared.data[is_other].astype(int)
    degrees = np.cumsum(np.bincount(counts, minlength=1)[::-1])[::-1] / len(sample)  # if that many must be in common
    least = max(int((degrees > min(MAX_MEAN_DEGREE, max(MAX_DENSITY * size, 4))).sum()), 1)
    if len(np.unique(rows[counts >= least])) < MIN_REACH * len(sample):
        return None
    options = {"node_type": kind, "shared": other} | ({"at_least": least} if least > 1 else {})
    return Step("add_shared_layer", (f"{kind} sharing {other}",), options)
