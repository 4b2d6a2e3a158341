"""Communities as plain data: what figures, writers and comparisons take in place of a result."""

import copy
import operator
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.matrices import Bools, Floats, Ints, Matrix, entry_rows, masked
from mlnb.core.memberships import Members, community_sizes, hard_labels, with_singletons
from mlnb.core.memo import Memo
from mlnb.core.nodes import concat_frames
from mlnb.core.store import Store
from mlnb.measures.agreement import agreement, agreement_by_type
from mlnb.measures.groups import read_groups
from mlnb.measures.modularity import merged_modularity, negative_inside
from mlnb.measures.prominence import Ranking, rank_members
from mlnb.measures.slices import Slices, truth_by_layer
from mlnb.measures.traits import shared_traits

NAMED_MEMBERS = 3


class Cover:
    """Communities that may overlap and leave nodes out, and what can be said about them.

    A method that finds more than memberships adds its findings in a subclass.
    `layers` holds only those whose ties draw nodes together. The others that were used are `negative_layers`.
    """

    types_apart = False  # whether each community has one node type, so that types are scored one by one
    slices: Slices | None = None  # if a node's community depends on the layer; `members` then has all that ever belong
    has_fixed_tags = True  # whether the summary keeps to `traits`, where there are any
    role = ""  # what the `marked` nodes are, such as "leader"

    def __init__(
        self, store: Store, layers: Sequence[str], members: Members, method: str, given_names: list[str] | None = None
    ) -> None:
        self.store, self.all_layers, self.members, self.method = store, list(layers), members, method
        self.layers = [name for name in layers if not store.layers[name].is_negative]
        self.negative_layers = [name for name in layers if store.layers[name].is_negative]
        self.given_names, self.sizes = given_names, community_sizes(members)
        self.marked: dict[str, Bools] = {}
        self.texts: Mapping[str, Sequence[Hashable]] = {}  # by node type, the attributes that the method read as text
        self.own_names: Mapping[int, str] = {}  # from `rename`
        self.memo = Memo()  # shared with renamed copies

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def coverage(self) -> float:
        covered = sum(np.count_nonzero(matrix.sum(axis=0)) for matrix in self.members.values())
        return float(covered / max(sum(matrix.shape[1] for matrix in self.members.values()), 1))

    @cached_property
    def main_labels(self) -> dict[str, Ints]:
        """Each node's one main community, or -1."""
        return hard_labels(self.members)

    @cached_property
    def labels(self) -> dict[str, Ints]:
        """One label for every node, for the measures that need a partition."""
        return with_singletons(self.main_labels)

    @cached_property
    def rankings(self) -> dict[str, Ranking]:
        return {kind: rank_members(self.store, self.layers, self.members, kind) for kind in self.members}

    @cached_property
    def traits(self) -> dict[str, list[str]]:
        """By node type, what each community's members have in common. Given names and keywords come first."""
        if self.given_names is not None:
            return {next(iter(self.members)): self.given_names}
        if self.keywords is not None:
            return {next(iter(self.members)): [", ".join(words) for words in self.keywords]}
        return {kind: shared_traits(self.store, self.layers, kind, matrix) for kind, matrix in self.subjects.items()}

    @property
    def subjects(self) -> Members:
        """The nodes whose features explain the communities."""
        return self.members

    @property
    def keywords(self) -> list[list[str]] | None:
        """Each community's words, if the method gives some."""
        return None

    @property
    def confidences(self) -> Mapping[str, Floats]:
        """By node type, how firmly each node belongs, if the method says so."""
        return {}

    def in_scope(self, node_type: str) -> Bools:
        """The nodes that the result is about, against which its communities stand out."""
        return np.ones(len(self.store.nodes[node_type]), dtype=bool)

    def leans_on(self, source: str | tuple[str, str]) -> bool:
        """Whether a layer, or the links between two types, drew the communities together."""
        return isinstance(source, tuple) or source in self.layers

    def other_levels(self) -> list["Cover"]:
        """Coarser and finer answers that nest with this one, from coarse to fine."""
        return []

    def walk_shares(self, node_type: str) -> Matrix | None:
        """Nodes by communities: where the method's own random walks from each node end, if it makes any."""
        return None

    def renamed(self, own_names: Mapping[int, str]) -> Self:
        renamed = copy.copy(self)
        renamed.own_names = own_names
        return renamed

    def checked(self, community: Any) -> int:
        if not hasattr(community, "__index__") or not -len(self) <= operator.index(community) < len(self):
            known = f"They are numbered 0 to {len(self) - 1}." if len(self) else "This result has none."
            raise InputError(f"There is no community {community!r}. {known}")
        return operator.index(community) % len(self)

    def ranked(self, node_type: str, community: int) -> Ints:
        """The positions of a community's members, most prominent first."""
        return self.rankings[node_type].nodes[self.rankings[node_type].rows(self.checked(community))]

    def member_names(self, node_type: str, community: int, most: int | None = None) -> list[str]:
        return [self.store.nodes[node_type].names[node] for node in self.ranked(node_type, community)[:most]]

    def marked_nodes(self, community: int) -> list[tuple[str, int]]:
        """Each one's type and position, most prominent first."""
        return [
            (kind, node)
            for kind, is_marked in self.marked.items()
            for node in self.ranked(kind, community).tolist()
            if is_marked[node]
        ]

    def marked_names(self, community: int) -> list[str]:
        return [self.store.nodes[kind].names[node] for kind, node in self.marked_nodes(community)]

    def to_frame(self) -> pd.DataFrame:
        parts = []
        for kind, matrix in self.members.items():
            table, communities = self.store.nodes[kind], entry_rows(matrix)
            nodes = matrix.indices[np.lexsort((table.id_rank[matrix.indices], communities))]
            parts.append(pd.DataFrame({"community": communities, "node_type": kind, "node": table.index[nodes]}))
        return concat_frames(parts).sort_values("community", kind="stable", ignore_index=True)

    def true_members(self, truth: Any) -> Members:
        return read_groups({kind: self.store.nodes[kind] for kind in self.members}, truth, "truth", spare=True).members

    def agreement(self, truth: Any) -> dict[str, float]:
        if truth is None:
            return {}
        if by_layer := self.truths_by_layer(truth):
            return self.agreement_by_layer(by_layer).mean().to_dict()
        if self.types_apart:
            return agreement_by_type(self.members, self.labels, self.true_members(truth)).mean().to_dict()
        return agreement(self.members, self.labels, self.true_members(truth))

    def members_in(self, layer: str) -> Matrix:
        """The communities of the layer's node type, as they are in that layer."""
        return self.members[self.store.layers[layer].node_type]

    def truths_by_layer(self, truth: Any) -> dict[str, Matrix]:
        """If the truth or the result depends on the layer: by layer, the known groups of the nodes with a tie there."""
        given = truth_by_layer(
            truth, self.slices.names if self.slices else [x for x in self.layers if x not in self.members]
        )
        if given:
            tables = {name: {"node": self.store.nodes[self.store.layers[name].node_type]} for name in given}
            found = {
                name: read_groups(tables[name], x, "truth", spare=True).members["node"] for name, x in given.items()
            }
        elif self.slices is not None:
            found = dict.fromkeys(self.slices.names, *self.true_members(truth).values())
        else:
            return {}
        present = {name: masked(x, self._is_present(name)[x.indices]) for name, x in found.items()}
        if not any(groups.nnz for groups in present.values()):
            raise InputError("truth: no node that has a tie has a label.")
        return {name: groups for name, groups in present.items() if groups.nnz}

    def agreement_by_layer(self, truths: Mapping[str, Matrix]) -> pd.DataFrame:
        rows = {}
        for name, groups in truths.items():
            members = {"node": self.members_in(name)}
            rows[name] = agreement(members, with_singletons(hard_labels(members)), {"node": groups})
            rows[name]["truth_coverage"] /= self._is_present(name).mean()
        return pd.DataFrame.from_dict(rows, orient="index")

    def _is_present(self, layer: str) -> Bools:
        return self.store.layers[layer].degrees() > 0

    def modularity(self) -> float:
        return merged_modularity(self.store, self.all_layers, self.labels)

    def quality(self) -> dict[str, float]:
        """The measures that the method itself goes by."""
        found = {"modularity": self.modularity()}
        if self.negative_layers:
            found["negative_inside"] = negative_inside(self.store, self.negative_layers, self.labels)
        return found


def join_by_type(texts: Mapping[str, str]) -> str:
    return "; ".join(f"{kind}: {text}" if len(texts) > 1 else text for kind, text in texts.items() if text)
