"""How well one node would serve as another's exemplar: from a layer's graph, or from the user's matrix.

Nodes are in order of id. A similarity of minus infinity rules a pair out.
"""

import hashlib
from functools import cached_property, partial
from typing import Any, Protocol

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.core import matrices
from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats, Ints, Matrix
from mlnb.core.nodes import NodeTable
from mlnb.methods.message_passing.algorithm.pieces import in_pieces, unsigned_arrays

REACH = 3
TIE_NOISE, MIN_NOISE = 1e-3, 1e-9
SAMPLED_SOURCES, SAMPLED_TARGETS = 256, 256


class Similarity(Protocol):
    size: int

    @property
    def unit(self) -> float:
        """The size of a difference that matters, by which noise and reinforcement are scaled."""

    @property
    def noise(self) -> float:
        """How much noise it takes to break the ties, on which messages would oscillate."""

    @property
    def preference(self) -> float:
        """The default: the median over the pairs of different nodes that are not ruled out."""

    def nearest(self, count: int) -> Matrix:
        """A 0/1 matrix of each node's most similar others."""

    def between(self, pairs: Matrix) -> Floats:
        """The similarity for each entry of a matrix."""


class GraphSimilarity:
    """Minus the hops between two nodes, plus, if asked for, the weighted Jaccard index of their neighbourhoods."""

    unit, noise = 1.0, TIE_NOISE

    def __init__(self, graph: Matrix, with_jaccard: bool) -> None:
        from scipy.sparse.csgraph import connected_components

        self.size: int = graph.shape[0]
        # A node is in its own neighbourhood, as heavily as its closest neighbour.
        heaviest = graph.max(axis=1).toarray().ravel()
        closed = Matrix(graph + sparse.diags_array(np.where(heaviest > 0, heaviest, 1))).sorted_indices()
        self._neighbourhoods, self._totals = _without_twins(closed), closed.sum(axis=1)
        self._with_jaccard, self._components = with_jaccard, connected_components(graph, directed=False)[1]
        self._adjacent = matrices.pattern(closed)

    @cached_property
    def preference(self) -> float:
        rng, active = np.random.default_rng(0), np.flatnonzero(np.diff(self._adjacent.indptr) > 1)
        sources = rng.permutation(active)[:SAMPLED_SOURCES]
        targets = [rng.choice(active, min(SAMPLED_TARGETS, len(active)), replace=False) for _ in sources]
        if not targets:
            return 0.0
        shape = (self.size, self.size)
        pairs = matrices.from_entries(np.repeat(sources, len(targets[0])), np.concatenate(targets), 1, shape)
        # Among many tiny components, few random pairs are connected.
        for sample in (pairs, self._adjacent):
            values = self.between(sample)[matrices.entry_rows(sample) != sample.indices]
            if np.isfinite(values).sum() >= 30:
                break
        return _middle(values[np.isfinite(values)], self.unit)

    def nearest(self, count: int) -> Matrix:
        from mlnb.methods.message_passing.algorithm import path_kernels

        found = np.full((self.size, min(count, self.size)), -1, dtype=np.int32)
        holders = Matrix(self._neighbourhoods.T)
        graph = (*unsigned_arrays(self._adjacent), _weighted(self._neighbourhoods), _weighted(holders), self._totals)
        costs = matrices.pattern(self._neighbourhoods) @ np.diff(holders.indptr) + 100 * count
        activity = "Finding each node's nearest others"
        in_pieces(lambda run: path_kernels.nearest(*graph, REACH, run.start, found[run]), costs, activity)
        return matrices.from_entries(np.nonzero(found >= 0)[0], found[found >= 0], 1, (self.size, self.size))

    def between(self, pairs: Matrix) -> Floats:
        from mlnb.methods.message_passing.algorithm import path_kernels

        rows, overlap = matrices.entry_rows(pairs), np.zeros(pairs.nnz)
        wanted, nodes = unsigned_arrays(pairs), np.arange(self.size)
        compare = partial(path_kernels.jaccard, _weighted(self._neighbourhoods), self._totals, *wanted)
        costs = np.bincount(rows, np.diff(self._neighbourhoods.indptr)[pairs.indices], self.size)
        in_pieces(lambda run: compare(nodes[run], overlap), costs, "Comparing neighbourhoods")
        # Nodes with an acquaintance in common are two hops apart at most, so most pairs need no search.
        adjacent = matrices.values_at(self._adjacent, rows, pairs.indices)
        hops = np.where(overlap > 0, 2 - adjacent - (rows == pairs.indices), -1)
        hops[self._components[rows] != self._components[pairs.indices]] = np.inf
        sources = np.flatnonzero(np.bincount(rows[hops < 0]))
        search = partial(path_kernels.hops, *unsigned_arrays(self._adjacent), *wanted)
        costs = np.full(-(-len(sources) // 64), 4 * self._adjacent.nnz)  # of 64 searches at once
        in_pieces(lambda run: search(sources[64 * run.start : 64 * run.stop], hops), costs, "Counting hops")
        return self._with_jaccard * overlap - hops


class GivenSimilarity:
    """The user's matrix; its diagonal is ignored. In a sparse one, a pair that is not stored is ruled out."""

    def __init__(self, given: Any, table: NodeTable, where: str) -> None:
        self.size = len(table)
        if isinstance(given, pd.DataFrame):
            rows, columns = (np.argsort(table.locate_once(ids, where)) for ids in (given.index, given.columns))
            given = given.iloc[rows, columns]
        try:
            matrix = Matrix(given, dtype=float) if sparse.issparse(given) else np.asarray(given, dtype=float)
        except (TypeError, ValueError):
            raise InputError(f"{where} must be 'jaccard', 'hops' or a matrix of numbers.") from None
        if matrix.shape != (self.size, self.size):
            raise InputError(f"{where} has shape {matrix.shape}, but there are {self.size:,} nodes.")
        ordered: Any = matrix[table.by_id][:, table.by_id]
        if sparse.issparse(ordered):
            entries = ordered.sorted_indices().tocoo()
            rows, columns, values = entries.row, entries.col, entries.data
        else:
            (rows, columns), values = np.indices(ordered.shape, dtype=np.int32).reshape(2, -1), ordered.ravel()
        kept = (rows != columns) & (values != -np.inf)
        if not np.isfinite(values[kept]).all():
            raise InputError(f"{where} has a missing or infinite value. Use -inf to rule a pair out.")
        self._allowed = matrices.from_entries(rows[kept], columns[kept], 1, matrix.shape)
        self._values = matrices.with_values(self._allowed, values[kept])
        parts = (self._values.data, self._values.indices, self._values.indptr)
        self.fingerprint = hashlib.blake2b(b"".join(part.tobytes() for part in parts)).hexdigest()

    @cached_property
    def preference(self) -> float:
        return _middle(self._values.data, self.unit) if self._values.nnz else 0.0

    @cached_property
    def unit(self) -> float:
        spreads = (self._best.max() - self._best.min()).to_numpy()
        if spreads.any():
            return float(np.median(spreads[spreads > 0]))
        return float(np.abs(self._values.data).max(initial=0)) or 1.0

    @cached_property
    def noise(self) -> float:
        return self.unit * (TIE_NOISE if (self._best.nunique() < self._best.size()).any() else MIN_NOISE)

    @cached_property
    def _best(self) -> Any:
        """Each node's ten greatest similarities."""
        best = self.nearest(10)
        return pd.Series(self.between(best)).groupby(matrices.entry_rows(best))

    def nearest(self, count: int) -> Matrix:
        blocks = matrices.row_blocks(np.diff(self._values.indptr) + 1, 2_000_000)
        best = [matrices.pattern(matrices.best_in_rows(self._values[rows], count)) for rows in blocks]
        return sparse.vstack(best, format="csr")

    def between(self, pairs: Matrix) -> Floats:
        rows, columns = matrices.entry_rows(pairs), pairs.indices
        is_allowed = matrices.values_at(self._allowed, rows, columns) > 0
        return np.where(is_allowed, matrices.values_at(self._values, rows, columns), -np.inf)


def _without_twins(closed: Matrix) -> Matrix:
    """The matrix with equal columns added up into one, which changes no Jaccard index and makes a clique cheap."""
    fingerprints = closed.T @ np.random.default_rng(0).random((closed.shape[0], 2))
    _, firsts, twins = np.unique(fingerprints.view(complex).ravel(), return_index=True, return_inverse=True)
    return Matrix(closed @ matrices.indicator(firsts[twins], closed.shape[0])).sorted_indices()


def _weighted(matrix: Matrix) -> tuple[Ints, Ints, Floats]:
    return *unsigned_arrays(matrix), matrix.data


def _middle(values: Floats, unit: float) -> float:
    """The median, lowered if nothing beats it: in a clique, standing alone would otherwise tie with joining."""
    median = float(np.median(values))
    return median - unit if median >= values.max() - 1e-9 * unit else median
