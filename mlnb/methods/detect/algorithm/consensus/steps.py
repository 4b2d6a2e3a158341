"""The steps of the consensus. Values by edge are in the order of the multiplex's union graph."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.special import xlogy

from mlnb.algorithms.libraries import EdgeList, igraph_labels
from mlnb.core.matrices import Floats, Ints, Matrix, from_entries, indicator
from mlnb.core.multiplex import Multiplex
from mlnb.core.processes import in_worker
from mlnb.core.progress import report
from mlnb.core.threads import thread_map

RUNS, KEPT_SHARE = 16, 0.9
# Modularity at 1 tends to join small groups, and pieces are easier to join again than to tell apart.
RESOLUTIONS = (1, 1.15, 1.3, 1.5)
TRIAL_ROUNDS, TRIALS, FOLDS = 2, 4, 8
MIN_TRUST = 0.02
# Two communities may merge only if the runs agree on the edges between them this often, relative to those inside.
MIN_CONFUSION = 0.3
SETTLING_ROUNDS = 12
Run = tuple[Floats, float, int]  # the edges' weights, a resolution and a seed


class Runs:
    """Leiden on one graph, under changing weights."""

    def __init__(self, graph: Multiplex, rng: np.random.Generator, has_types: bool) -> None:
        self._graph, self._rng = graph, rng
        # Each slice's weights are scaled to a mean of `units`, so that their own unit has no effect.
        counts = np.bincount(graph.weights.indices)
        self.units, self._levelling = np.ones(len(counts)), counts.mean() / counts
        if has_types:
            # Each slice pulls alike on the nodes that it has, or a dense layer would drown the links.
            active = np.array([np.count_nonzero(np.diff(matrix.indptr)) for matrix in graph.matrices])
            self.units, self._levelling = active / counts * counts.sum() / active.sum(), self.units
        self._totals = counts * self.units
        self.weights = Matrix(graph.weights @ sparse.diags_array(self._totals / graph.weights.sum(axis=0)))

    def trust(self, rivals: Ints) -> Floats:
        """For each slice, how far above chance its edges fall inside communities that were found without them.

        On edges that a run has seen, even pure noise would seem to fit. The best of each set of `rivals` gets 1.
        """
        trust = np.ones(len(self.units))
        for number in range(TRIAL_ROUNDS if len(set(rivals.tolist())) < len(rivals) else 0):
            report("Weighing the layers", 0.3 * number / TRIAL_ROUNDS)
            folds = self._rng.integers(FOLDS, size=len(self._graph.u))
            runs = [self._run((self.weights @ trust) * (folds != fold)) for fold in range(TRIALS)]
            found = enumerate(thread_map(self._leiden, runs))
            excess, room = np.sum([self._trial(folds == fold, labels) for fold, labels in found], axis=0)
            # A slice too small to have been tested keeps its place.
            shares = np.divide(excess, room, out=np.full(len(trust), np.nan), where=room > 1e-9).clip(0, 1)
            best = np.zeros(rivals.max() + 1)
            np.fmax.at(best, rivals, shares)
            is_known = np.isfinite(shares) & (best[rivals] > 0)
            trust = np.divide(shares, best[rivals], out=trust, where=is_known).clip(MIN_TRUST, 1)
        return trust

    def agreement(self, trust: Floats) -> tuple[Floats, list[int]]:
        """For each edge the share of the runs that put its ends together, and each run's number of communities."""
        together, counts = np.zeros(len(self._graph.u)), []
        report(f"Run 1 of {RUNS}", 0.3)
        for run, labels in enumerate(thread_map(self._leiden, self._resampled_runs(trust)), start=1):
            report(f"Run {min(run + 1, RUNS)} of {RUNS}", 0.3 + 0.6 * run / RUNS)
            together += labels[self._graph.u] == labels[self._graph.v]
            counts.append(int(np.count_nonzero(np.bincount(labels) > 1)))
        return together / RUNS, counts

    def _resampled_runs(self, trust: Floats) -> Iterator[Run]:
        for run in range(RUNS):
            # In a multiplex, in turn, every slice counts alike, and every edge does.
            scale = trust * (1 if run % 2 else self._levelling)
            kept = self._rng.random(len(self._graph.u)) < KEPT_SHARE
            yield self._run((self.weights @ scale) * kept, RESOLUTIONS[run // 2 % len(RESOLUTIONS)])

    def _trial(self, held_out: np.ndarray, labels: Ints) -> tuple[Floats, Floats]:
        is_inside, volumes = labels[self._graph.u] == labels[self._graph.v], self._graph.volumes(labels, self.weights)
        tested = held_out @ self.weights
        by_chance = tested * volumes.power(2).sum(axis=0) / (2 * self._totals) ** 2
        return (held_out & is_inside) @ self.weights - by_chance, tested - by_chance

    def _run(self, weights: Floats, resolution: float = 1) -> Run:
        """Seeds are drawn here, in turn, so that the answer does not depend on which run ends first."""
        return weights, resolution, int(self._rng.integers(2**31)) if weights.any() else 0

    def _leiden(self, run: Run) -> Ints:
        (weights, resolution, seed), graph = run, self._graph
        if not weights.any():
            return np.arange(graph.size)
        return in_worker(igraph_labels, EdgeList(graph.size, graph.u, graph.v, weights), "leiden", resolution, seed)


def merge_fragments(graph: Multiplex, weights: Floats, agreement: Floats, labels: Ints, fullest: float) -> Ints:
    """Join the pieces into which the runs cut a large, even community, and let their nodes settle.

    `fullest` is the weight of a pair that has an ordinary edge in every slice.
    """
    adjacency, moving = graph.graph(weights), np.zeros(graph.size, dtype=bool)
    while (targets := _merges(graph, weights, agreement, labels, fullest)) is not None:
        moving |= (np.bincount(targets) > 1)[targets][labels]
        labels = _move_nodes(adjacency, targets[labels], np.flatnonzero(moving))
    return labels


def _merges(graph: Multiplex, weights: Floats, agreement: Floats, labels: Ints, fullest: float) -> Ints | None:
    """Each community's new label, or None if no two are to merge.

    Two merge if the runs confuse them, and if telling them apart gains a degree-corrected block model less
    likelihood than it takes to say which node is in which.
    """
    count, sizes = int(labels.max()) + 1, np.bincount(labels)

    def between(values: Floats) -> Matrix:
        one_way = from_entries(labels[graph.u], labels[graph.v], values, (count, count))
        return Matrix(one_way + one_way.T)

    ties, agreed = between(weights), between(weights * agreement)
    pairs = sparse.triu(ties, k=1, format="coo")
    if not pairs.nnz:
        return None
    a, b, across, inside, volumes = pairs.row, pairs.col, pairs.data, ties.diagonal(), ties.sum(axis=1)
    own, both = xlogy(inside, inside / np.maximum(volumes, 1e-12) ** 2), inside[a] + inside[b] + 2 * across
    gain = (own[a] + own[b] - xlogy(both, both / (volumes[a] + volumes[b]) ** 2)) / 2
    gain += xlogy(across, across / (volumes[a] * volumes[b]))
    # That model lets a pair have any number of edges, and so underrates the evidence where most pairs have one.
    gain /= 1 - np.minimum(both / (sizes[a] + sizes[b]) ** 2 / fullest, 0.9)
    cost = -sum(xlogy(sizes[x], sizes[x] / (sizes[a] + sizes[b])) for x in (a, b))
    agreed_inside = (agreed.diagonal()[a] + agreed.diagonal()[b]) / np.maximum(inside[a] + inside[b], 1e-12)
    wanted = np.flatnonzero((gain < cost) & (agreed[a, b] / across > MIN_CONFUSION * agreed_inside))
    targets, is_taken = np.arange(count), np.zeros(count, dtype=bool)
    for pair in wanted[np.argsort((gain / cost)[wanted].round(9), kind="stable")]:
        if not is_taken[a[pair]] and not is_taken[b[pair]]:
            targets[b[pair]], is_taken[[a[pair], b[pair]]] = a[pair], True
    return targets if len(wanted) else None


def _move_nodes(adjacency: Matrix, labels: Ints, moving: Ints) -> Ints:
    """Each moving node goes where it gives most modularity; half of them at a time, lest they swap."""
    strengths, labels = adjacency.sum(axis=1), labels.copy()
    for turn in range(SETTLING_ROUNDS):
        if len(nodes := moving[turn % 2 :: 2]):
            pulls, volumes = (adjacency[nodes] @ indicator(labels)).tocoo(), np.bincount(labels, strengths)
            own = strengths[nodes[pulls.row]]
            others = volumes[pulls.col] - own * (labels[nodes[pulls.row]] == pulls.col)
            order = np.lexsort((pulls.col, (pulls.data - own * others / strengths.sum()).round(9), pulls.row))
            labels[nodes[pulls.row[order]]] = pulls.col[order]  # the last, and best, of each node stays
    return np.unique(labels, return_inverse=True)[1]


def confidences(graph: Multiplex, weights: Floats, agreement: Floats, labels: Ints) -> Floats:
    """Of the neighbours that the answer or a run puts with a node, the share that both do. NaN if there is none."""
    is_inside = labels[graph.u] == labels[graph.v]
    both, either = (
        graph.graph(weights * x).sum(axis=1) for x in (agreement * is_inside, np.maximum(agreement, is_inside))
    )
    return np.divide(both, either, out=np.full(graph.size, np.nan), where=either > 0)
