"""One level of the nested communities, and what there is to say about it."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from mlnb.algorithms.embedding.sources import link_name
from mlnb.algorithms.layer_choice import direction_notes
from mlnb.core.errors import InputError
from mlnb.core.matrices import Bools, Floats, Matrix, by_label, entry_rows
from mlnb.core.memberships import Members
from mlnb.core.store import Store
from mlnb.core.wording import counted, listing
from mlnb.measures.cover import Cover
from mlnb.measures.prominence import Ranking
from mlnb.methods.detect.algorithm.assessed import AssessedCover
from mlnb.methods.detect.algorithm.solution import Solution, confidence, cut, inside, vote_shares

LOW_WEIGHT, LOW_AGREEMENT, MANY_STRAYS = 0.15, 0.6, 0.1
# One community is too large if it has most nodes, and this many times an even share of them.
LOPSIDED = 1.6
UNTESTED_PARTS = (
    "These parts were not tested against chance, and even a uniform community can be cut into parts. "
    "To test them, run detect on that community's subnetwork."
)
# The calls that led from the result of `detect` to this one, such as ("at", 8) and ("split", 3).
Steps = Sequence[tuple[str, int]]


class NestedCover(AssessedCover):
    """`whole` is the solution for all nodes, and `texts` names the grouped type's attributes that gave words."""

    has_fixed_tags = False

    def __init__(
        self, store: Store, layers: Sequence[str], whole: Solution, texts: Sequence[Hashable], steps: Steps = ()
    ) -> None:
        self.whole, self.steps, self.node_type = whole, steps, whole.node_type
        self.solution, self.count = whole, whole.chosen
        self.is_inside = any(call == "split" for call, _ in steps)
        for call, number in steps:
            self.solution = inside(self.solution, number, self.count) if call == "split" else self.solution
            self.count = self.solution.chosen if call == "split" else number
        self.assigned = cut(self.solution, self.count)
        members = {kind: by_label(labels, self.count) for kind, labels in self.assigned.items()}
        super().__init__(store, layers, members, "detect")
        self.texts = {self.node_type: texts}

    def at(self, count: int) -> "NestedCover":
        if count > (most := self.solution.max_communities):
            where = " on this community's subnetwork" * self.is_inside
            raise InputError(
                f"The finest level has {counted(most, 'community', 'communities')}, so there is none with {count:,}. "
                f"For smaller groups than those, run detect{where} with k={count}."
            )
        steps = self.steps[:-1] if self.steps and self.steps[-1][0] == "at" else self.steps
        steps = steps if count == self.solution.chosen else [*steps, ("at", count)]
        return NestedCover(self.store, self.all_layers, self.whole, self.texts[self.node_type], steps)

    def split(self, community: int) -> "NestedCover":
        steps = [*self.steps, ("split", self.checked(community))]
        return NestedCover(self.store, self.all_layers, self.whole, self.texts[self.node_type], steps)

    @cached_property
    def confidences(self) -> Mapping[str, Floats]:
        found = confidence(self.solution, self.count)
        return {kind: np.where(self.assigned[kind] >= 0, values, np.nan) for kind, values in found.items()}

    def mean_confidence(self) -> float:
        return float(np.nanmean(np.concatenate([self.confidences[kind] for kind in self.whole.grouped])))

    @cached_property
    def rankings(self) -> dict[str, Ranking]:
        """The grouped type's firmer half comes first. By links alone, a community would show its least typical hubs."""
        rankings = dict(super().rankings)
        for kind in self.whole.grouped:
            own, communities = rankings[kind], entry_rows(self.members[kind])
            values = self.confidences[kind][own.nodes]
            is_loose = values < pd.Series(values).groupby(communities).transform("median").to_numpy()
            order = np.lexsort((is_loose, communities))
            rankings[kind] = Ranking(own.starts, own.nodes[order], own.links[order], own.edges[order])
        return rankings

    @property
    def subjects(self) -> Members:
        """The other types only joined afterwards."""
        return {kind: self.members[kind] for kind in self.whole.grouped}

    def in_scope(self, node_type: str) -> Bools:
        """The parts of one community are told apart from each other, not from the rest of the network."""
        is_part = self.is_inside and self.count > 1 and node_type in self.assigned
        return self.assigned[node_type] >= 0 if is_part else super().in_scope(node_type)

    def leans_on(self, source: str | tuple[str, str]) -> bool:
        name = link_name((min(source), max(source))) if isinstance(source, tuple) else source
        return self.whole.weights.get(name, 0) >= LOW_WEIGHT and source not in self.negative_layers

    def other_levels(self) -> list[Cover]:
        return [self.at(count) for count in self.solution.levels if count != self.count]

    def walk_shares(self, node_type: str) -> Matrix:
        return vote_shares(self.solution, node_type, self.count)

    def trust(self) -> pd.Series:
        return pd.Series(self.whole.weights, name="trust", dtype=float).rename_axis("layer")

    def quality(self) -> dict[str, float]:
        """The resamples were compared at the chosen level only."""
        return super().quality() | ({} if self.steps else {"resample_agreement": self.whole.agreement})

    def account(self) -> str:
        grouped, sources = self.whole.grouped, counted(len(self.whole.weights), "source")
        nodes = counted(sum(self.members[kind].nnz for kind in grouped), "node")
        sentences = [f"{nodes} of type {listing(grouped)} were grouped, using {sources}."]
        if joined := [kind for kind, matrix in self.members.items() if matrix.nnz and kind not in grouped]:
            sentences.append(f"The nodes of {listing(joined)} then joined the community that fits them.")
        if self.whole.is_significant is None:
            sentences.append("There were no ties or words to hide, so the structure was not tested against chance.")
        elif self.whole.is_significant and not self.is_inside:
            level = f", as tested with {self.whole.chosen:,} communities" * bool(self.steps)
            sentences.append(f"The structure is stronger than chance{level}. {self._evidence()}")
        return " ".join(sentences)

    def notes(self) -> list[str]:
        if self.is_inside:
            return [UNTESTED_PARTS if self.solution.max_communities > 1 else "This community has no smaller parts."]
        weak = [name for name, weight in self.whole.weights.items() if 0 < weight < LOW_WEIGHT]
        notes = [f"Given little weight, for not fitting the communities: {listing(weak)}."] if weak else []
        if idle := [
            name for name in self.negative_layers if self.store.layers[name].node_type not in self.whole.grouped
        ]:
            notes.append(f"Left out, as negative ties count only among the grouped nodes: {listing(idle)}.")
        return notes + direction_notes(self.store, self.all_layers) + self._doubts() + self._notes_on_strays()

    def _doubts(self) -> list[str]:
        """A warning on the size of the largest community belongs to this level; the others hold for all levels."""
        whole, notes = self.whole, []
        if self.count == whole.chosen == 1:
            return ["One community holds all the nodes. If you did not ask for one, no clear groups were found."]
        if whole.is_significant is False:
            luck = " With so few of them, that difference may be luck." * (whole.observed > whole.randomised + 0.05)
            notes.append(f"These communities are no clearer than chance could make them. {self._evidence()}{luck}")
        if whole.agreement < LOW_AGREEMENT:
            notes.append(
                f"Runs on slightly different samples of the data disagree a lot: they agree "
                f"by {whole.agreement:.2f}, where 1 is perfect. Other groupings may fit about as well."
            )
        sizes = np.sum([np.diff(self.members[kind].indptr) for kind in whole.grouped], axis=0)
        if (share := sizes.max() / sizes.sum()) > max(0.5, LOPSIDED / self.count):
            notes.append(f"One community holds {share:.0%} of the nodes. Look inside it, or ask for more communities.")
        return notes

    def _notes_on_strays(self) -> list[str]:
        strays = {kind: np.count_nonzero(labels < 0) for kind, labels in self.whole.finest.items()}
        apart = [kind for kind, count in strays.items() if 0 < count == len(self.store.nodes[kind])]
        notes = [
            f"No link leads from {self.node_type!r} to {kind!r}. To group its nodes, pass node_type={kind!r}."
            for kind in apart
        ]
        count = sum(count for kind, count in strays.items() if kind not in apart)
        if count:
            nodes = counted(count, "node")
            note = f"In no community, for having no ties or only a tiny component of their own: {nodes}."
            are_many = count > MANY_STRAYS * sum(map(len, self.whole.finest.values()))
            notes.append(f"{note} To put them in communities too, pass method='consensus'." if are_many else note)
        return notes

    def _evidence(self) -> str:
        is_signed = any(self.whole.weights.get(name) for name in self.negative_layers)
        where = "inside a community" + ", or between two if they are negative" * is_signed
        return (
            f"Of the ties or words that were hidden as a test, {self.whole.observed:.0%} fall {where}; "
            f"in a randomised network with the same degrees, {self.whole.randomised:.0%} would."
        )
