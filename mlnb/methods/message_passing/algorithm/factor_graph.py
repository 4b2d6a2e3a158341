"""The factor graph as flat arrays: each node's candidate exemplars, and each biclique's place among them.

Nodes are numbered through all types in turn, each type in order of id.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from mlnb.core import matrices
from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats, Ints, Matrix
from mlnb.core.memo import Memo
from mlnb.core.progress import report
from mlnb.methods.message_passing.algorithm.bicliques import Biclique
from mlnb.methods.message_passing.algorithm.pieces import in_pieces, unsigned, unsigned_arrays
from mlnb.methods.message_passing.algorithm.similarities import Similarity
from mlnb.methods.message_passing.algorithm.slots import Slots, lay_out, shared_candidates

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
        sides = list(chain.from_iterable(bicliques))
        lengths = np.array([len(side.nodes) for side in sides], dtype=int)
        offsets = np.repeat(np.array([self.spans[side.node_type].start for side in sides], dtype=int), lengths)
        members = np.fromiter(chain.from_iterable(side.nodes for side in sides), int) + offsets
        self.sides = matrices.from_entries(
            np.repeat(np.arange(len(sides)), lengths), members, 1, (len(sides), self.size)
        )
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

        blocks, values = zip(*map(of_type, self.similarities), strict=True)
        report("Gathering the candidates", 0.1)
        return sparse.block_diag(blocks, format="csr").sorted_indices(), np.concatenate(values)

    def by_node(self, by_type: Mapping[str, float]) -> Floats:
        return np.concatenate([np.full(span.stop - span.start, by_type[kind]) for kind, span in self.spans.items()])

    @cached_property
    def _shared(self) -> tuple[Ints, Ints]:
        return shared_candidates(self.sides, self.candidates)

    @cached_property
    def inert(self) -> np.ndarray:
        """The bicliques with a side that can never agree, which therefore send no message."""
        return (self._shared[0].reshape(-1, 2) == 0).any(axis=1)

    @cached_property
    def slots(self) -> Slots:
        (widths, shared), is_active = self._shared, ~np.repeat(self.inert, 2)
        _check_size(int((widths * is_active) @ np.diff(self.sides.indptr)), "biclique messages")
        return lay_out(self.sides, self.candidates, widths * is_active, shared[np.repeat(is_active, widths)])

    def needs_more_candidates(self, exemplars: Ints) -> bool:
        """Whether some type's communities are so large beside the lists of candidates that those may limit them."""
        sizes = np.bincount(exemplars)[exemplars]
        return self.nearest is not None and any(
            span.stop - span.start > self.nearest + 1 and np.quantile(sizes[span], 0.6) > CRAMPED * self.nearest
            for span in self.spans.values()
        )

    def satisfied(self, exemplars: Ints) -> np.ndarray:
        """For each biclique, whether each of its sides has one exemplar."""
        from mlnb.methods.message_passing.algorithm.side_kernels import agree

        satisfied = np.empty(len(self.bicliques), dtype=bool)
        agree(*unsigned_arrays(self.sides), unsigned(exemplars), satisfied)
        return satisfied


def _candidate_pairs(similarity: Similarity, sides: Matrix, count: int | None) -> Matrix:
    """Each node with itself, its nearest others, its fellows on any side, and the best that those have between them."""
    size = similarity.size
    _check_size(size * (size if count is None else min(count, size)), "pairs of a node and a candidate")
    if count is None:
        return Matrix(np.ones((size, size)))
    pairs = similarity.nearest(count)
    if sides.nnz and pairs.nnz:
        sides = sides[np.flatnonzero(np.diff(sides.indptr))]
        suggested, sides_of = Matrix(sides + _pooled(similarity, sides, pairs)), Matrix(sides.T)
        blocks, total = [], pairs.nnz
        for rows in matrices.row_blocks(sides_of @ np.diff(suggested.indptr) + 1, MAX_ENTRIES // 10):
            report("Adding the candidates that links suggest", 0.1)
            blocks.append(sides_of[rows] @ suggested)
            _check_size(total := total + blocks[-1].nnz, "or more pairs of a node and a candidate")
        pairs = pairs + sparse.vstack(blocks, format="csr")
    return matrices.pattern(Matrix(pairs + sparse.eye_array(size))).sorted_indices()


def _pooled(similarity: Similarity, sides: Matrix, pairs: Matrix) -> Matrix:
    """Sides by the few nodes that are most similar to their members in sum, among those members' `pairs`."""
    from mlnb.methods.message_passing.algorithm.side_kernels import pool

    values, (starts, members) = similarity.between(pairs), unsigned_arrays(sides)
    rated = (*unsigned_arrays(pairs), values - values.min() + similarity.unit)
    found, costs = np.full((sides.shape[0], POOLED), -1, dtype=np.int32), 3 * (sides @ np.diff(pairs.indptr))
    in_pieces(lambda run: pool(starts[run.start :], members, *rated, found[run]), costs, "Pooling candidates")
    return matrices.from_entries(np.nonzero(found >= 0)[0], found[found >= 0], 1, sides.shape)


def _check_size(count: int, what: str) -> None:
    if count > MAX_ENTRIES:
        cure = "Lower candidates or max_bicliques, or give fewer or smaller bicliques of your own."
        raise InputError(f"This needs {count:,} {what}, and there is room for {MAX_ENTRIES:,}. {cure}")
