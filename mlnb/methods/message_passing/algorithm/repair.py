"""A last look at broken bicliques, as tied messages can leave members with different, equally good exemplars."""

import numpy as np

from mlnb.core.matrices import Floats, Ints, row_of
from mlnb.core.progress import report
from mlnb.methods.message_passing.algorithm.factor_graph import FactorGraph

MAX_TRIED = 300


def repair_bicliques(graph: FactorGraph, similarity: Floats, entries: Ints, penalty: float) -> Ints:
    """The nodes' chosen entries, after satisfying each broken biclique for which that raises the objective."""
    keys = graph.owners * graph.size + graph.candidates.indices  # rising, so that an entry is found by halving
    satisfied = graph.satisfied(graph.candidates.indices[entries])
    for biclique in np.flatnonzero(~satisfied & ~graph.inert)[:MAX_TRIED].tolist():
        if satisfied[biclique]:
            continue
        report("Repairing broken bicliques", 0.99)
        trial = entries.copy()
        if not all(_unite(graph, keys, similarity, trial, 2 * biclique + half) for half in (0, 1)):
            continue
        moved = np.flatnonzero(trial != entries)
        loss = (similarity[entries[moved]] - similarity[trial[moved]]).sum()
        if loss < penalty:
            after = graph.satisfied(graph.candidates.indices[trial])
            if penalty * (int(after.sum()) - int(satisfied.sum())) > loss + 1e-9 * penalty:
                entries, satisfied = trial, after
    return entries


def _unite(graph: FactorGraph, keys: Ints, similarity: Floats, entries: Ints, side: int) -> bool:
    """Move a side to the best of its exemplars and first members, if one can take it.

    An exemplar that moves brings its community; whoever cannot follow stands alone.
    """
    exemplars, members = graph.candidates.indices[entries], row_of(graph.sides, side)
    followers, options = np.flatnonzero(np.isin(exemplars, members, kind="table")), []
    for target in np.union1d(exemplars[members], members[:2]).tolist():
        leaving = members[exemplars[members] != target]
        movers = np.union1d(leaving, followers[np.isin(exemplars[followers], leaving)])
        wanted = movers * graph.size + target
        found = np.searchsorted(keys, wanted)
        can_follow = keys.take(found, mode="clip") == wanted
        if can_follow[np.searchsorted(movers, leaving)].all():
            found = np.where(can_follow, found, graph.own[movers])
            options.append(((similarity[found] - similarity[entries[movers]]).sum(), movers, found))
    if options:
        _, movers, found = max(options, key=lambda option: option[0])
        entries[movers] = found
    return bool(options)
