"""The four messages. Arrays of one value a candidate run beside a sparse matrix's `indptr` and `candidates`.

`evidence` is a candidate's similarity plus all that the bicliques broadcast about it.
"""

import numpy as np

from mlnb.core.compiling import kernel
from mlnb.core.matrices import Floats, Ints

NO_RIVAL = -1e100


@kernel
def respond(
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
    for node in range(len(own)):
        start, stop = indptr[node], indptr[node + 1]
        best, second, winner = NO_RIVAL, NO_RIVAL, start
        for entry in range(start, stop):
            belief = evidence[entry] + availability[entry]
            second = max(second, min(best, belief))
            if belief > best:
                best, winner = belief, entry
        for entry in range(start, stop):
            value = damping * responsibility[entry] + fresh * (evidence[entry] - (second if entry == winner else best))
            responsibility[entry] = value
            support[candidates[entry]] += 0.0 if entry == own[node] else max(value, 0.0)
    standing = support + responsibility[own]
    for node in range(len(own)):
        before = availability[own[node]]
        for entry in range(indptr[node], indptr[node + 1]):
            value = min(standing[candidates[entry]] - max(responsibility[entry], 0.0), 0.0)
            value = damping * availability[entry] + fresh * value
            # Left to decay, a value would become subnormal, on which processors are many times slower.
            availability[entry] = value if value < -1e-200 else 0.0
        availability[own[node]] = damping * before + fresh * support[node]


@kernel
def believe(indptr: Ints, nodes: Ints, evidence: Floats, availability: Floats, beliefs: Floats, leading: Ints) -> None:
    """Fill in these nodes' beliefs, and their two entries of greatest belief; one twice if there is no other."""
    for node in nodes:
        best, runner_up, first, second = NO_RIVAL, NO_RIVAL, indptr[node], indptr[node]
        for entry in range(indptr[node], indptr[node + 1]):
            beliefs[entry] = belief = evidence[entry] + availability[entry]
            if belief > best:
                first, second, best, runner_up = entry, first, belief, best
            elif belief > runner_up:
                second, runner_up = entry, belief
        leading[node, 0], leading[node, 1] = first, second


@kernel
def broadcast(
    indptr: Ints,
    beliefs: Floats,
    leading: Ints,
    side_starts: Ints,
    members: Ints,
    slot_starts: Ints,
    slots: Ints,
    messages: Floats,
    evidence: Floats,
    penalty: float,
    damping: float,
) -> None:
    """Collect each member's belief without its biclique's own message (equation 5), and update that message.

    With g a collected message less its maximum and G its sum over a side, the message to member i on side X is
    max(0, penalty + max(G_Y) + G_X(k) - g_i(k)). It is 0, and not stored, for a candidate that X does not share.
    """
    longest = 0
    for side in range(len(slot_starts) - 1):
        longest = max(longest, slot_starts[side + 1] - slot_starts[side])
    regrets, sums, peaks = np.zeros((2, longest)), np.zeros((2, longest)), np.zeros(2)
    for first in range(0, len(slot_starts) - 1, 2):
        if slot_starts[first] == slot_starts[first + 2]:
            continue
        for half in range(2):
            base, count = slot_starts[first + half], side_starts[first + half + 1] - side_starts[first + half]
            width = (slot_starts[first + half + 1] - base) // count
            for k in range(width):
                sums[half, k] = 0
            for i in range(count):
                node, row, best = members[side_starts[first + half] + i], i * width, NO_RIVAL
                one, two = leading[node, 0], leading[node, 1]
                of_one, of_two = beliefs[one], beliefs[two]
                for k in range(width):
                    entry = slots[base + row + k]
                    regrets[half, row + k] = collected = beliefs[entry] - messages[base + row + k]
                    best = max(best, collected)
                    of_one, of_two = collected if entry == one else of_one, collected if entry == two else of_two
                best = max(best, of_one, of_two)
                # No message is negative, so only if both leaders have fallen can a third candidate be the best.
                if best < beliefs[two]:
                    k = 0
                    for entry in range(indptr[node], indptr[node + 1]):
                        if k < width and slots[base + row + k] == entry:
                            k += 1
                        else:
                            best = max(best, beliefs[entry])
                for k in range(width):
                    regrets[half, row + k] -= best
                    sums[half, k] += regrets[half, row + k]
            peaks[half] = NO_RIVAL
            for k in range(width):
                peaks[half] = max(peaks[half], sums[half, k])
        for half in range(2):
            base, count = slot_starts[first + half], side_starts[first + half + 1] - side_starts[first + half]
            width = (slot_starts[first + half + 1] - base) // count
            for i in range(count):
                for k in range(width):
                    slot = base + i * width + k
                    wanted = max(0.0, penalty + peaks[1 - half] + sums[half, k] - regrets[half, i * width + k])
                    value = damping * messages[slot] + (1 - damping) * wanted
                    value = value if value > 1e-200 else 0.0
                    evidence[slots[slot]] += value - messages[slot]
                    messages[slot] = value


@kernel
def decide(
    indptr: Ints, candidates: Ints, own: Ints, evidence: Floats, availability: Floats, choices: Ints, valid: Ints
) -> int:
    """Set each node's `choices` to its best entry (equation 7), and return how many changed.

    `valid` gets the same, made consistent: a node whose choice is no exemplar takes its best one, or else itself.
    """
    changed = 0
    for node in range(len(own)):
        best, winner = NO_RIVAL, own[node]
        for entry in range(indptr[node], indptr[node + 1]):
            if evidence[entry] + availability[entry] > best:
                best, winner = evidence[entry] + availability[entry], entry
        changed += winner != choices[node]
        choices[node] = winner
    for node in range(len(own)):
        valid[node] = choices[node]
        if choices[candidates[choices[node]]] != own[candidates[choices[node]]]:
            best, valid[node] = NO_RIVAL, own[node]
            for entry in range(indptr[node], indptr[node + 1]):
                if evidence[entry] > best and choices[candidates[entry]] == own[candidates[entry]]:
                    best, valid[node] = evidence[entry], entry
    return changed
