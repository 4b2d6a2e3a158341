"""The factor graph as flat arrays: each node's candidate exemplars, and each biclique's place among them.

Nodes are numbered through all types in turn, each type in order of id.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from mlnb.core import matrices
from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats, Ints, Matrix
from mlnb.core.memo import Memo
from mlnb.core.progress import report
from mlnb.core.threads import thread_map
from mlnb.methods.message_passing.algorithm.bicliques import Biclique
from mlnb.methods.message_passing.algorithm.similarities import Similarity

POOLED, CRAMPED = 10, 0.6
MAX_ENTRIES = 50_000_000


class Scale(NamedTuple):
    """What is still needed of a similarity once the candidates are known."""

    size: int
    unit: float
    noise: float


class FactorGraph:
    def __init__(
        self,
        similarities: Mapping[str, Any],
        bicliques: Sequence[Biclique],
        candidates: int | None,
        cut_off: bool = False,
        known: tuple[Matrix, Floats] | None = None,
    ) -> None:
        """With `known` candidates and values, a `Scale` serves for each `Similarity`."""
        self.similarities, self.bicliques, self.memo = similarities, bicliques, Memo()
        self.nearest, self.cut_off = candidates, cut_off
        bounds = np.cumsum([0, *(similarity.size for similarity in similarities.values())]).tolist()
        self.spans = {kind: slice(*bounds[i : i + 2]) for i, kind in enumerate(similarities)}
        self.size: int = bounds[-1]
        # Row 2b and row 2b + 1 are the sides of biclique b.
        sides = [np.add(side.nodes, self.spans[side.node_type].start) for biclique in bicliques for side in biclique]
        self.sides = matrices.from_rows(sides, self.size)
        # The values stand beside candidates.indices; a node's own entry awaits its preference.
        self.candidates, self.values = known or self._find_candidates()
        self.owners = matrices.entry_rows(self.candidates)
        self.own = np.flatnonzero(self.owners == self.candidates.indices)

    def _find_candidates(self) -> tuple[Matrix, Floats]:
        def of_type(kind: str) -> tuple[Matrix, Floats]:
            similarity = self.similarities[kind]
            pairs = _candidate_pairs(similarity, self.sides[:, self.spans[kind]], self.nearest)
            found = np.where(matrices.entry_rows(pairs) == pairs.indices, 0, similarity.between(pairs))
            pairs.data[:] = np.isfinite(found)
            pairs.eliminate_zeros()
            return pairs, found[np.isfinite(found)]

        report("Finding each node's candidates; the first run compiles for a few seconds", 0.1)
        blocks, values = zip(*thread_map(of_type, self.similarities, most=2), strict=True)
        return sparse.block_diag(blocks, format="csr").sorted_indices(), np.concatenate(values)

    def by_node(self, by_type: Mapping[str, float]) -> Floats:
        return np.concatenate([np.full(span.stop - span.start, by_type[kind]) for kind, span in self.spans.items()])

    @cached_property
    def shared(self) -> Matrix:
        """Sides by the candidates that all their members have."""
        counts = Matrix(self.sides @ self.candidates)
        counts.data[:] = counts.data == np.diff(self.sides.indptr)[matrices.entry_rows(counts)]
        counts.eliminate_zeros()
        return counts.sorted_indices()

    @cached_property
    def inert(self) -> np.ndarray:
        """The bicliques with a side that can never agree, which therefore send no message."""
        return (np.diff(self.shared.indptr).reshape(-1, 2) == 0).any(axis=1)

    @cached_property
    def slots(self) -> tuple[Ints, Ints]:
        """Where each side's messages start, and their entries in `candidates`: member by member, shared one by one."""
        widths = np.diff(self.shared.indptr) * ~np.repeat(self.inert, 2)
        lengths = widths[matrices.entry_rows(self.sides)]
        _check_size(int(lengths.sum()), "biclique messages")
        member = np.repeat(np.arange(self.sides.nnz), lengths)
        nth = np.arange(len(member)) - (np.cumsum(lengths) - lengths)[member]
        wanted = self.shared.indices[self.shared.indptr[matrices.entry_rows(self.sides)[member]] + nth]
        places = matrices.with_values(self.candidates, np.arange(self.candidates.nnz, dtype=float))
        starts = np.cumsum([0, *(widths * np.diff(self.sides.indptr))])
        return starts.astype(np.int32), matrices.values_at(places, self.sides.indices[member], wanted).astype(np.int32)

    def needs_more_candidates(self, exemplars: Ints) -> bool:
        """Whether some type's communities are so large beside the lists of candidates that those may limit them."""
        sizes = np.bincount(exemplars)[exemplars]
        return self.nearest is not None and any(
            span.stop - span.start > self.nearest + 1 and np.quantile(sizes[span], 0.6) > CRAMPED * self.nearest
            for span in self.spans.values()
        )

    def satisfied(self, exemplars: Ints) -> np.ndarray:
        """For each biclique, whether each of its sides has one exemplar."""
        chosen, firsts = exemplars[self.sides.indices], self.sides.indptr[:-1]
        agreed = np.minimum.reduceat(chosen, firsts) == np.maximum.reduceat(chosen, firsts)
        return agreed.reshape(-1, 2).all(axis=1)


def _candidate_pairs(similarity: Similarity, sides: Matrix, count: int | None) -> Matrix:
    """Each node with itself, its nearest others, its fellows on any side, and the best that those have between them."""
    size = similarity.size
    _check_size(size * (size if count is None else min(count, size)), "pairs of a node and a candidate")
    if count is None:
        return Matrix(np.ones((size, size)))
    pairs = similarity.nearest(count)
    if sides.nnz and pairs.nnz:
        values = similarity.between(pairs)
        pooled = Matrix(sides @ matrices.with_values(pairs, values - values.min() + similarity.unit))
        pooled.data = pooled.data.round(9)
        suggested, sides_of = Matrix(sides + matrices.pattern(matrices.best_in_rows(pooled, POOLED))), Matrix(sides.T)
        blocks, total = [], pairs.nnz
        for rows in matrices.row_blocks(sides_of @ np.diff(suggested.indptr) + 1, MAX_ENTRIES // 10):
            blocks.append(sides_of[rows] @ suggested)
            _check_size(total := total + blocks[-1].nnz, "or more pairs of a node and a candidate")
        pairs = pairs + sparse.vstack(blocks, format="csr")
    return matrices.pattern(Matrix(pairs + sparse.eye_array(size))).sorted_indices()


def _check_size(count: int, what: str) -> None:
    if count > MAX_ENTRIES:
        cure = "Lower candidates or max_bicliques, or give fewer or smaller bicliques of your own."
        raise InputError(f"This needs {count:,} {what}, and there is room for {MAX_ENTRIES:,}. {cure}")
