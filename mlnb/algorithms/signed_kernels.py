"""The inner loop of the Leiden method for signed modularity."""

from typing import Any

import numpy as np

from mlnb.core.compiling import kernel
from mlnb.core.matrices import Ints


@kernel
def move_signed(graph: Any, masses: Any, labels: Ints, bounds: Ints, largest: Ints, order: Ints, work: Any) -> int:
    """One sweep of local moving, or of refinement if there are `bounds`. Returns how many nodes moved.

    Nodes with the same enemies belong together even without a tie, so the `largest` communities are always tried.
    """
    (indptr, indices, weights), (own_masses, given_masses), (totals, sizes, pulls, seen, is_seen) = graph, masses, work
    is_refining, moves, spare = len(bounds) > 0, 0, 0
    for node in order:
        own = labels[node]
        if is_refining and sizes[own] > 1:
            continue
        seen[0], is_seen[own], count = own, True, 1
        for entry in range(indptr[node], indptr[node + 1]):
            other = indices[entry]
            if other != node and not (is_refining and bounds[other] != bounds[node]):
                label = labels[other]
                if not is_seen[label]:
                    seen[count], is_seen[label], count = label, True, count + 1
                pulls[label] += weights[entry]
        for label in largest:
            if not is_seen[label] and sizes[label] > 0:
                seen[count], is_seen[label], count = label, True, count + 1
        sizes[own] -= 1
        for term in range(totals.shape[1]):
            totals[own, term] -= given_masses[node, term]
        best, best_gain = own, -np.inf
        for place in range(count):
            label = seen[place]
            gain = pulls[label]
            for term in range(totals.shape[1]):
                gain -= own_masses[node, term] * totals[label, term]
            if gain > best_gain + 1e-9:  # rounding must not decide between equals
                best, best_gain = label, gain
            pulls[label], is_seen[label] = 0, False
        if best_gain < -1e-9 and sizes[own] > 0:
            while sizes[spare] > 0:
                spare = (spare + 1) % len(sizes)
            best = spare
        labels[node], sizes[best], moves = best, sizes[best] + 1, moves + (best != own)
        for term in range(totals.shape[1]):
            totals[best, term] += given_masses[node, term]
    return moves
