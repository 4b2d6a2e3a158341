"""The steps of mux-LICOD, on a multiplex whose weights play no part."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from mlnb.algorithms.similarity import co_occurrence
from mlnb.core.errors import InputError
from mlnb.core.matrices import Bools, Floats, Ints, Matrix, entry_rows, from_entries, kernel_arrays, pattern, row_blocks
from mlnb.core.multiplex import Multiplex
from mlnb.core.progress import checkpoint, report
from mlnb.core.threads import thread_map
from mlnb.measures.modularity import layer_modularities

NEIGHBOURHOODS = ("similarity", "union", "intersection", "at_least")
DISTANCES = ("closeness", "entropy")
AGGREGATIONS = ("kemeny", "borda")
JACCARDS = ("closed", "open")
ROUNDING = 1e-12
MAX_PLACES = 10_000_000  # in all nodes' rankings, if they are complete
WORK_BETWEEN_REPORTS = 20_000_000  # places of rankings that are read


@dataclass(frozen=True)
class LicodOptions:
    sigma: float = 0.9
    neighbourhood: str = "similarity"
    min_layers: int = 2
    distance: str = "closeness"
    aggregation: str = "kemeny"
    nearest: int | None = 8
    max_rounds: int = 100
    jaccard: str = "closed"
    break_ties: bool = True


@dataclass(frozen=True)
class LicodRun:
    """One run at one delta."""

    delta: float
    neighbours: Matrix
    leader_groups: Ints  # -1 for a node that is no leader
    rankings: Ints
    favourites: list[Ints]  # each node's first choice before the votes and after each round
    changes: list[int]  # how many rankings each round changed
    settled: bool
    labels: Ints
    modularity: float  # the mean over the layers


def layer_degrees(multiplex: Multiplex) -> Ints:
    return np.column_stack([np.diff(matrix.indptr) for matrix in multiplex.matrices])


def entropy_degrees(degrees: Ints) -> Floats:
    """Equation 3: high for a node whose edges are spread evenly over the layers, 0 if they are in one."""
    shares = degrees / np.maximum(degrees.sum(axis=1, keepdims=True), 1)
    return (-shares * np.log(np.where(shares > 0, shares, 1))).sum(axis=1).round(12) + 0.0


def similarities(multiplex: Multiplex, jaccard: str) -> Floats:
    """For each edge, the Jaccard index of its ends' neighbourhoods. Open ones (equation 5) lack their own node."""
    if jaccard == "closed":
        return multiplex.similarities
    common = multiplex.triangle_counts
    return common / (multiplex.degrees[multiplex.u] + multiplex.degrees[multiplex.v] - common)


def neighbours_of(multiplex: Multiplex, options: LicodOptions, delta: float) -> Matrix:
    if options.neighbourhood == "similarity":
        return multiplex.graph(similarities(multiplex, options.jaccard) >= delta - ROUNDING)
    least = {"union": 1, "intersection": len(multiplex.matrices), "at_least": options.min_layers}
    return multiplex.graph(multiplex.layer_counts >= least[options.neighbourhood])


def find_leaders(multiplex: Multiplex, neighbours: Matrix, options: LicodOptions) -> Bools:
    """The nodes that are at least as central as a share `sigma` of their neighbours, of whom they need one."""
    entropy, total = multiplex.memo.get("degrees", lambda: _centralities(multiplex))
    nodes, others = entry_rows(neighbours), neighbours.indices
    wins_tie = (total[nodes] >= total[others]) | (not options.break_ties)
    leads = (entropy[nodes] > entropy[others]) | ((entropy[nodes] == entropy[others]) & wins_tie)
    counts = np.diff(neighbours.indptr)
    return (counts > 0) & (np.bincount(nodes, leads, multiplex.size) >= options.sigma * counts - ROUNDING)


def group_leaders(multiplex: Multiplex, leaders: Bools, delta: float, jaccard: str) -> Ints:
    """Each leader's group: leaders are joined if their neighbourhoods overlap by a Jaccard index of `delta`."""
    from scipy.sparse.csgraph import connected_components

    chosen = np.flatnonzero(leaders)
    neighbourhoods = (_closed(multiplex.union) if jaccard == "closed" else multiplex.union)[chosen]
    common, sizes = co_occurrence(neighbourhoods, 1), np.diff(neighbourhoods.indptr)
    common.data = common.data / (sizes[entry_rows(common)] + sizes[common.indices] - common.data) >= delta - ROUNDING
    common.eliminate_zeros()
    groups = np.full(multiplex.size, -1, dtype=np.int32)
    groups[chosen] = connected_components(common, directed=False)[1]
    return groups


def first_rankings(multiplex: Multiplex, leader_groups: Ints, options: LicodOptions, done: float) -> Ints:
    """Each node's nearest leader groups, by its hops in each layer to the group's nearest leader."""
    from mlnb.algorithms import licod_kernels as kernels

    shape = (multiplex.size, int(leader_groups.max()) + 1)
    length = options.nearest or max(shape[1], 1)
    if options.nearest is None and multiplex.size * length > MAX_PLACES:
        raise InputError(
            f"{multiplex.size:,} nodes cannot each rank all {length:,} groups of leaders, as the rankings would have "
            f"over {MAX_PLACES:,} entries. Set nearest=16, or to another small number."
        )

    def search(graph: Matrix) -> tuple[Matrix, tuple[Ints, Ints, Floats]]:
        """One more than the hops to each group, and as entries the number of shortest paths."""
        groups = np.full((multiplex.size, length), -1, dtype=np.int32)
        hops, paths = np.zeros_like(groups), np.ones(groups.shape)
        groups[:, 0] = leader_groups
        report("Finding the way to the leaders", done)
        level, arrays = 0, kernel_arrays(graph)
        while level := kernels.spread(*arrays, groups, hops, paths, shape[1], level, WORK_BETWEEN_REPORTS):
            checkpoint()
        found = groups >= 0
        places = (np.nonzero(found)[0], groups[found])
        return from_entries(*places, hops[found] + 1, shape), (*places, paths[found])

    # The union graph breaks ties, and reaches nodes that no single layer connects to a leader.
    steps, (nodes, reached, path_counts) = search(multiplex.union)
    # Having few paths costs less than a hop, so it only decides between groups that are equally near.
    scores = 1e-5 * Matrix(steps + from_entries(nodes, reached, 1 / (2 + np.log(path_counts)), shape)).power(-1)
    by_layer = (search(matrix)[0] for matrix in multiplex.matrices)
    if options.distance == "closeness":
        scores = sum((steps.power(-1) for steps in by_layer), scores)
    else:
        scores = scores + _entropy_scores(list(by_layer))
    rankings = np.full((multiplex.size, length), -1, dtype=np.int32)
    kernels.rank_rows(*kernel_arrays(scores), scores.data.round(13), rankings, shape[1])
    return rankings


def run_licod(multiplex: Multiplex, options: LicodOptions, delta: float, done: float = 0.3) -> LicodRun:
    """`done` is the share of the caller's work to report meanwhile."""
    from scipy.sparse.csgraph import connected_components

    from mlnb.algorithms import licod_kernels as kernels

    neighbours = neighbours_of(multiplex, options, delta)
    leader_groups = group_leaders(multiplex, find_leaders(multiplex, neighbours, options), delta, options.jaccard)
    count = int(leader_groups.max()) + 1
    rankings = first_rankings(multiplex, leader_groups, options, done)
    voters, stale = kernel_arrays(_closed(neighbours)), np.ones(multiplex.size, dtype=bool)
    favourites = [rankings[:, 0].copy()]
    changes: list[int] = []
    blocks = list(row_blocks(np.diff(voters[0]).astype(np.int64) * rankings.shape[1], WORK_BETWEEN_REPORTS // 10))
    kemeny = options.aggregation == "kemeny"
    while stale.any() and len(changes) < options.max_rounds:
        changes.append(0)
        for nodes in blocks:
            report("Voting", done)
            changes[-1] += kernels.vote(*voters, rankings, stale, count, kemeny, nodes.start, nodes.stop)
        same = np.array_equal(favourites[-1], rankings[:, 0])
        favourites.append(favourites[-1] if same else rankings[:, 0].copy())
    components = multiplex.memo.get("components", lambda: connected_components(multiplex.union, directed=False)[1])
    labels = np.where(rankings[:, 0] >= 0, rankings[:, 0], count + components)
    modularity = float(layer_modularities(multiplex, labels).mean())
    settled = not stale.any()
    return LicodRun(delta, neighbours, leader_groups, rankings, favourites, changes, settled, labels, modularity)


def best_licod_run(multiplex: Multiplex, options: LicodOptions) -> LicodRun:
    """The run with the best modularity, over the deciles of the edges' similarity as delta."""
    deltas = tried_deltas(multiplex, options.jaccard)

    def run(number: int) -> LicodRun:
        return run_licod(multiplex, options, deltas[number], 0.1 + 0.9 * number / len(deltas))

    def runs() -> Iterator[LicodRun]:
        report("Finding leaders; the first run compiles for a few seconds", 0.1)
        # Two at a time, as each run holds its own searches in memory.
        for number, found in enumerate(thread_map(run, range(len(deltas)), most=2), 1):
            report(f"Tried a least likeness (δ) of {found.delta:.3g}", 0.1 + 0.9 * number / len(deltas))
            yield found

    return max(runs(), key=lambda found: round(found.modularity, 12))


def tried_deltas(multiplex: Multiplex, jaccard: str) -> list[float]:
    deciles = np.quantile(similarities(multiplex, jaccard), np.arange(10) / 10, method="lower")
    # Where under a tenth of the edges run between communities, the right delta lies below the first decile.
    deciles = np.append(deciles, deciles[:2].mean())
    # Cut to a few digits, downwards, so that a delta reads well and still admits the edge that it came from.
    return sorted({float(np.floor(decile * 1e4 + 1e-8) / 1e4) for decile in deciles})


def _centralities(multiplex: Multiplex) -> tuple[Floats, Ints]:
    degrees = layer_degrees(multiplex)
    return entropy_degrees(degrees), degrees.sum(axis=1)


def _entropy_scores(by_layer: list[Matrix]) -> Matrix:
    """Equation 6 over the layers that reach the group, turned so that less entropy scores higher."""
    reached = pattern(Matrix(sum(by_layer[1:], by_layer[0])))
    totals, weighted = Matrix(reached.shape), Matrix(reached.shape)
    for steps in by_layer:
        hops = Matrix(steps - pattern(steps))
        totals = totals + hops
        hops.data *= np.log(hops.data)
        weighted = weighted + hops
    entropies = Matrix(totals, copy=True)
    entropies.data = np.log(totals.data)
    return reached * (1 + np.log(len(by_layer))) - (entropies - weighted.multiply(totals.power(-1)))


def _closed(graph: Matrix) -> Matrix:
    return Matrix(graph + sparse.eye_array(graph.shape[0]))
