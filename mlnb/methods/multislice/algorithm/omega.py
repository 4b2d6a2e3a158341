"""Estimating the coupling, after Pamfil, Howison, Lambiotte and Porter.

Maximising multislice modularity fits a model in which groups are planted, and each node keeps its group in the next
layer with some chance. So the communities give that model's parameters, those give omega, and omega gives communities.
"""

import numpy as np

from mlnb.core.matrices import Ints, by_label, entry_rows
from mlnb.methods.multislice.algorithm.optimiser import Optimiser
from mlnb.methods.multislice.algorithm.supra import SupraGraph

# From much lower, noise passes for change, and the estimate stays low.
FIRST_OMEGA = 2
# A higher omega hides changes, which raises the next estimate. With faint groups that would go on without end.
MAX_RISES, MAX_STEPS, TOLERANCE = 2, 5, 0.12


def estimated_omega(optimiser: Optimiser) -> float:
    supra = optimiser.supra
    if not supra.couplings.nnz:
        return 0.0
    weights = supra.ties.data[supra.ties.data > 0]
    # The model counts independent ties. Weights vary like counts of ties that each have this weight.
    tie = float(weights @ weights / weights.sum()) if len(weights) else optimiser.unit
    # Where all of a node's states are coupled, they share the worth of the couplings that a chain would have.
    unit = tie * (supra.size - np.count_nonzero(np.diff(supra.by_node.indptr))) / (supra.couplings.nnz / 2)
    omega = FIRST_OMEGA * unit
    for step in range(1, MAX_STEPS + 1):
        if (ratio := _worth_of_staying(supra, optimiser.best(omega, is_quick=True), tie)) is None:
            break
        earlier, omega = omega, ratio * unit
        if abs(omega - earlier) <= TOLERANCE * earlier or (omega > earlier and step >= MAX_RISES):
            break
    return float(f"{omega:.2g}")


def _worth_of_staying(supra: SupraGraph, labels: Ints, tie: float) -> float | None:
    """How much it says that a node stays in its community, over how much it says that a tie lies inside one."""
    ties, totals = supra.ties, (by_label(labels) @ supra.masses).data
    is_positive, is_inside = ties.data > 0, labels[entry_rows(ties)] == labels[ties.indices]
    weight, inside = ties.data[is_positive].sum(), ties.data[is_positive & is_inside].sum()
    expected = totals.real @ np.maximum(totals.imag, 0)
    if not 0 < expected < min(inside, 0.999 * weight):
        return None
    # Half a tie between communities, and half a change, keep the logarithms finite.
    contrast = (inside / expected) / ((weight - inside + tie) / (weight - expected))
    count, changes = weight / expected, (supra.couplings.nnz - supra.kept_couplings(labels) + 1) / supra.couplings.nnz
    persistence = max(1 - changes / (1 - 1 / count), 0)
    return float(np.log1p(count * persistence / (1 - persistence)) / np.log(contrast)) if contrast > 1 else None
