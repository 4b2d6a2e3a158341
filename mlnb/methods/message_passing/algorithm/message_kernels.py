"""Affinity propagation's messages, in arrays that run beside a sparse matrix's `indptr` and `candidates`.

`evidence` is a candidate's similarity plus all that the bicliques broadcast about it. A call is for the nodes from
`first` up to `last`, which are whole node types, so that calls for other types can run beside it.
"""

import numpy as np

from mlnb.core.compiling import kernel
from mlnb.core.matrices import Floats, Ints

NO_RIVAL = -1e100


@kernel
def respond(
    first: int,
    last: int,
    indptr: Ints,
    candidates: Ints,
    own: Ints,
    evidence: Floats,
    responsibility: Floats,
    availability: Floats,
    damping: float,
) -> None:
    """Update the responsibilities (equation 3), then the availabilities (equation 4)."""
    support, fresh = np.zeros(len(own)), 1 - damping
    for node in range(first, last):
        start, stop = indptr[node], indptr[node + 1]
        best, second, winner = NO_RIVAL, NO_RIVAL, start
        for entry in range(start, stop):
            belief = evidence[entry] + availability[entry]
            if belief > best:
                second, best, winner = best, belief, entry
            elif belief > second:
                second = belief
        for entry in range(start, stop):
            value = damping * responsibility[entry] + fresh * (evidence[entry] - (second if entry == winner else best))
            responsibility[entry] = value
            support[candidates[entry]] += 0.0 if entry == own[node] else max(value, 0.0)
    standing = np.empty(len(own))
    for node in range(first, last):
        standing[node] = support[node] + responsibility[own[node]]
    for node in range(first, last):
        before = availability[own[node]]
        for entry in range(indptr[node], indptr[node + 1]):
            value = min(standing[candidates[entry]] - max(responsibility[entry], 0.0), 0.0)
            value = damping * availability[entry] + fresh * value
            # Left to decay, a value would become subnormal, on which processors are many times slower.
            availability[entry] = value if value < -1e-200 else 0.0
        availability[own[node]] = damping * before + fresh * support[node]


@kernel
def decide(
    first: int,
    last: int,
    indptr: Ints,
    candidates: Ints,
    own: Ints,
    evidence: Floats,
    availability: Floats,
    choices: Ints,
    valid: Ints,
) -> int:
    """Set each node's `choices` to its best entry (equation 7), and return how many changed.

    `valid` gets the same, made consistent: a node whose choice is no exemplar takes its best one, or else itself.
    """
    changed = 0
    for node in range(first, last):
        best, winner = NO_RIVAL, own[node]
        for entry in range(indptr[node], indptr[node + 1]):
            if evidence[entry] + availability[entry] > best:
                best, winner = evidence[entry] + availability[entry], entry
        changed += winner != choices[node]
        choices[node] = winner
    for node in range(first, last):
        valid[node] = choices[node]
        if choices[candidates[choices[node]]] != own[candidates[choices[node]]]:
            best, valid[node] = NO_RIVAL, own[node]
            for entry in range(indptr[node], indptr[node + 1]):
                if evidence[entry] > best and choices[candidates[entry]] == own[candidates[entry]]:
                    best, valid[node] = evidence[entry], entry
    return changed
