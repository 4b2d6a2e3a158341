"""One level of the nested communities, and what there is to say about it."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats, by_label, entry_rows
from mlnb.core.store import Store
from mlnb.core.wording import counted, listing
from mlnb.measures.prominence import Ranking
from mlnb.measures.traits import shared_traits
from mlnb.methods.detect.algorithm.assessed import AssessedCover
from mlnb.methods.detect.algorithm.solution import Solution, confidence, cut, inside
from mlnb.text.columns import text_source_name, word_vectors_of

KEYWORDS = 4
LOW_WEIGHT, LOW_AGREEMENT = 0.15, 0.6
# One community is too large if it has most nodes, and this many times an even share of them.
LOPSIDED = 1.6
# The calls that led from the result of `detect` to this one, such as ("at", 8) and ("split", 3).
Steps = Sequence[tuple[str, int]]


class NestedCover(AssessedCover):
    """`whole` is the solution for all nodes, and `texts` names the grouped type's attributes that gave words."""

    def __init__(
        self, store: Store, layers: Sequence[str], whole: Solution, texts: Sequence[Hashable], steps: Steps = ()
    ) -> None:
        self.whole, self.texts, self.steps, self.node_type = whole, texts, steps, whole.node_type
        self.solution, self.count = whole, whole.chosen
        for call, number in steps:
            self.solution = inside(self.solution, number, self.count) if call == "split" else self.solution
            self.count = self.solution.chosen if call == "split" else number
        self.assigned = cut(self.solution, self.count)
        members = {kind: by_label(labels, self.count) for kind, labels in self.assigned.items()}
        super().__init__(store, layers, members, "detect")

    def at(self, count: int) -> "NestedCover":
        if count > (most := self.solution.max_communities):
            raise InputError(
                f"The finest level has {counted(most, 'community', 'communities')}, so there is none with {count:,}. "
                f"For smaller groups than those, run detect with k={count}."
            )
        steps = self.steps[:-1] if self.steps and self.steps[-1][0] == "at" else self.steps
        steps = steps if count == self.solution.chosen else [*steps, ("at", count)]
        return NestedCover(self.store, self.layers, self.whole, self.texts, steps)

    def split(self, community: int) -> "NestedCover":
        steps = [*self.steps, ("split", self.checked(community))]
        return NestedCover(self.store, self.layers, self.whole, self.texts, steps)

    @cached_property
    def confidences(self) -> Mapping[str, Floats]:
        found = confidence(self.solution, self.count)
        return {kind: np.where(self.assigned[kind] >= 0, values, np.nan) for kind, values in found.items()}

    def mean_confidence(self) -> float:
        return float(np.nanmean(self.confidences[self.node_type]))

    @cached_property
    def rankings(self) -> dict[str, Ranking]:
        """The grouped type's firmer half comes first. By links alone, a community would show its least typical hubs."""
        rankings = super().rankings
        own = rankings[self.node_type]
        communities, values = entry_rows(self.members[self.node_type]), self.confidences[self.node_type][own.nodes]
        is_loose = values < pd.Series(values).groupby(communities).transform("median").to_numpy()
        order = np.lexsort((is_loose, communities))
        return rankings | {self.node_type: Ranking(own.starts, own.nodes[order], own.links[order], own.edges[order])}

    @cached_property
    def traits(self) -> dict[str, list[str]]:
        """Of the grouped type only, and with the words that each community uses more than the others, if they count."""
        members = self.members[self.node_type]
        traits = shared_traits(self.store, self.layers, self.node_type, members)
        if self.texts and self.whole.weights[text_source_name(self.texts)] >= LOW_WEIGHT:
            words = word_vectors_of(self.store, self.node_type, self.texts).distinctive(members, KEYWORDS)
            traits = [", ".join(filter(None, [*own, tags])) for own, tags in zip(words, traits, strict=True)]
        return {self.node_type: traits}

    def trust(self) -> pd.Series:
        return pd.Series(self.whole.weights, name="trust", dtype=float).rename_axis("layer")

    def quality(self) -> dict[str, float]:
        return {**super().quality(), "resample_agreement": self.whole.agreement}

    def account(self) -> str:
        grouped = counted(np.count_nonzero(self.assigned[self.node_type] >= 0), "node")
        sentences = [
            f"{grouped} of type {self.node_type!r} were grouped, using {counted(len(self.whole.weights), 'source')}."
        ]
        if joined := [kind for kind, matrix in self.members.items() if matrix.nnz and kind != self.node_type]:
            sentences.append(f"The nodes of {listing(joined)} then joined the community that fits them.")
        if self.whole.is_significant:
            sentences.append(f"The structure is stronger than chance. {self._evidence()}")
        return " ".join(sentences)

    def notes(self) -> list[str]:
        """A warning on the size of the largest community belongs to this level; the others hold for all levels."""
        whole, sizes = self.whole, np.diff(self.members[self.node_type].indptr)
        notes, share = [], sizes.max() / sizes.sum()
        if weak := [name for name, weight in whole.weights.items() if weight < LOW_WEIGHT]:
            notes.append(f"Given little weight, for not fitting the communities: {listing(weak)}.")
        if whole.is_significant is False:
            notes.append(f"These communities are no clearer than chance could make them. {self._evidence()}")
        if whole.agreement < LOW_AGREEMENT:
            notes.append(
                f"Runs on slightly different samples of the data disagree a lot: they agree "
                f"by {whole.agreement:.2f}, where 1 is perfect. Other groupings may fit about as well."
            )
        if share > max(0.5, LOPSIDED / self.count):
            notes.append(f"One community holds {share:.0%} of the nodes. Look inside it, or ask for more communities.")
        if self.count == 1 == self.solution.max_communities and self.steps:
            notes.append("This community is one of the finest level, and has no parts.")
        return notes + self._notes_on_strays()

    def _notes_on_strays(self) -> list[str]:
        strays = {kind: np.count_nonzero(labels < 0) for kind, labels in self.whole.finest.items()}
        apart = [kind for kind, count in strays.items() if 0 < count == len(self.store.nodes[kind])]
        notes = [
            f"No link leads from {self.node_type!r} to {kind!r}. To group its nodes, pass node_type={kind!r}."
            for kind in apart
        ]
        count = sum(count for kind, count in strays.items() if kind not in apart)
        if count and self.solution is self.whole:
            notes.append(
                f"In no community, for having no ties or only a tiny component of their own: {counted(count, 'node')}."
            )
        return notes

    def _evidence(self) -> str:
        return (
            f"Of the ties or words that were hidden as a test, {self.whole.observed:.0%} fall inside a community; "
            f"in a randomised network with the same degrees, {self.whole.randomised:.0%} would."
        )
