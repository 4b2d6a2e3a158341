"""Modularity with negative ties (Gómez, Jensen and Arenas, 2009), by the Leiden method.

leidenalg takes negative layers too, but it only joins nodes that are tied, unless it tries every community for each.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mlnb.algorithms.embedding.vectors import unit_rows
from mlnb.algorithms.leiden import edges_inside, leiden, renumbered
from mlnb.algorithms.signed_kernels import move_signed
from mlnb.core.matrices import Floats, Ints, Matrix, entry_rows, from_entries, kernel_arrays, masked, row_shares
from mlnb.core.progress import checkpoint

MAX_SWEEPS, TRIED_COMMUNITIES = 20, 12
MAX_FACTIONS, TURNS, KMEANS_STEPS = 8, 60, 5
Masses = tuple[Floats, Floats]


class Term(NamedTuple):
    """A graph, from row to column, whose modularity counts `factor` times its total weight. Below 0 it repels."""

    matrix: Matrix
    factor: float
    resolution: float = 1


class SignedModularity:
    """The sum, over the pairs in one community, of `graph` less the product of their `own` and `given` masses."""

    def __init__(self, terms: Sequence[Term]) -> None:
        terms = [term for term in terms if term.matrix.nnz and term.factor]
        unit = sum(abs(x.factor) * x.matrix.sum() for x in terms) / sum(x.matrix.nnz for x in terms)
        one_way = Matrix(sum(term.matrix * (term.factor / unit) for term in terms))
        self.graph, own, given = Matrix((one_way + one_way.T) / 2), [], []
        for matrix, factor, resolution in terms:
            leaving, arriving = matrix.sum(axis=1), matrix.sum(axis=0)
            ways = (
                [(leaving, leaving)]
                if np.allclose(leaving, arriving, atol=0)
                else [(leaving, arriving), (arriving, leaving)]
            )
            own += [first * (factor / unit * resolution / len(ways)) for first, _ in ways]
            given += [second / leaving.sum() for _, second in ways]
        self.own, self.given = np.column_stack(own), np.column_stack(given)

    def value(self, labels: Ints) -> float:
        count, graph = labels.max() + 1, self.graph
        inside = graph.data @ (labels[entry_rows(graph)] == labels[graph.indices])
        return float(inside - (_sums(labels, self.own, count) * _sums(labels, self.given, count)).sum())

    def best_labels(self, rng: np.random.Generator, starts: Sequence[Ints] | None = None) -> Ints:
        """The best of a run from each start; by default those of `starting_points`, and single nodes."""
        if starts is None:
            graph = self.graph
            friends, enemies = masked(graph, graph.data > 0), -masked(graph, graph.data < 0)
            starts = [np.arange(len(self.own)), *starting_points(friends, enemies, rng)]
        best = max((self._improved(self._merged(start, rng), rng) for start in starts), key=self.value)
        return self._improved(best, rng)

    def _merged(self, parts: Ints, rng: np.random.Generator) -> Ints:
        """The parts move whole first. Single nodes would leave the small pieces of a faction for those of another."""
        graph, masses = _contracted(self.graph, (self.own, self.given), parts)
        return _moved(graph, masses, np.arange(graph.shape[0]), rng)[parts]

    def _improved(self, labels: Ints, rng: np.random.Generator) -> Ints:
        """One round of the Leiden method."""
        graph, masses = self.graph, (self.own, self.given)
        places: Ints = np.arange(len(labels))
        while (labels := _moved(graph, masses, labels, rng)).max() + 1 < len(labels):
            parts = _moved(graph, masses, np.arange(len(labels)), rng, bounds=labels)
            # A faction without inner ties has no parts, and moves as a whole.
            parts = labels if parts.max() + 1 > 0.9 * len(parts) else parts
            coarse = np.empty(parts.max() + 1, dtype=int)
            coarse[parts] = labels
            graph, masses = _contracted(graph, masses, parts)
            labels, places = coarse, parts[places]
        return labels[places]


def starting_points(friends: Matrix, enemies: Matrix, rng: np.random.Generator, resolution: float = 1) -> list[Ints]:
    """The communities of the positive ties; the factions inside those; and the factions of the whole network.

    Moving single nodes seldom finds factions in a large network, as every region picks its own sides.
    """
    base, whole = leiden(friends, rng, resolution), np.zeros(friends.shape[0], dtype=int)
    return [base, faction_pieces(edges_inside(enemies, base), base, rng), faction_pieces(enemies, whole, rng)]


def faction_pieces(enemies: Matrix, groups: Ints, rng: np.random.Generator) -> Ints:
    """Each node has a vector, which turns away from its enemies' ones. k-means on those then splits each group."""
    vectors, walk = rng.standard_normal((len(groups), MAX_FACTIONS), dtype=np.float32), row_shares(enemies)
    for _ in range(TURNS):
        checkpoint()
        vectors = unit_rows(0.3 * vectors - walk @ vectors)
    first, places = groups * MAX_FACTIONS, vectors.argmax(axis=1)
    for _ in range(KMEANS_STEPS):
        checkpoint()
        centres = unit_rows(_sums(first + places, vectors, first.max() + MAX_FACTIONS))
        places = np.argmax([np.einsum("ij,ij->i", vectors, centres[first + at]) for at in range(MAX_FACTIONS)], axis=0)
    return renumbered(first + places)


def _contracted(graph: Matrix, masses: Masses, parts: Ints) -> tuple[Matrix, Masses]:
    count = parts.max() + 1
    between = from_entries(parts[entry_rows(graph)], parts[graph.indices], graph.data, (count, count))
    return between, (_sums(parts, masses[0], count), _sums(parts, masses[1], count))


def _sums(labels: Ints, rows: Floats, count: int) -> Floats:
    return np.column_stack([np.bincount(labels, column, count) for column in rows.T])


def _moved(graph: Matrix, masses: Masses, labels: Ints, rng: np.random.Generator, bounds: Ints | None = None) -> Ints:
    moved, size, nothing = labels.astype(np.int32), len(labels), np.zeros(0, np.int32)
    totals, sizes = _sums(moved, masses[1], size), np.bincount(moved, minlength=size)
    work = totals, sizes, np.zeros(size), np.zeros(size, np.int32), np.zeros(size, bool)
    arrays, limits = (*kernel_arrays(graph), graph.data), nothing if bounds is None else bounds.astype(np.int32)
    for _ in range(MAX_SWEEPS if bounds is None else 1):
        checkpoint()
        largest = (
            np.argsort(-totals.sum(axis=1), kind="stable")[:TRIED_COMMUNITIES].astype(np.int32)
            if bounds is None
            else nothing
        )
        if move_signed(arrays, masses, moved, limits, largest, rng.permutation(size), work) <= size // 1000:
            break
    return renumbered(moved)
