"""The mean weighted clustering coefficient of a flattened graph, as a function of the layers' coefficients.

Degrees and triangles are those of the union graph, so the work on them is done once.
"""

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError
from mlnb.core.matrices import Floats, Ints, from_entries
from mlnb.core.multiplex import Multiplex
from mlnb.core.threads import thread_map
from mlnb.core.triangles import triangle_blocks

MAX_TRIANGLES = 60_000_000
BLOCK_CELLS = 400_000
Derivatives = tuple[Floats, Floats]  # gradient, Hessian


class Barrat:
    """At each node a ratio of two linear forms: the weight on its triangles over its strength."""

    def __init__(self, multiplex: Multiplex) -> None:
        ends, edges = np.concatenate([multiplex.u, multiplex.v]), np.tile(np.arange(len(multiplex.u)), 2)
        shape = (multiplex.size, len(multiplex.u))
        on_triangles = from_entries(ends, edges, multiplex.triangle_counts[edges], shape) @ multiplex.weights
        nodes = np.flatnonzero(on_triangles.sum(axis=1))
        self._above = on_triangles[nodes].toarray() / ((multiplex.degrees[nodes, None] - 1) * multiplex.size)
        self._below = (from_entries(ends, edges, 1, shape) @ multiplex.weights)[nodes].toarray()

    def value(self, alpha: Floats) -> float:
        return float(((self._above @ alpha) / (self._below @ alpha)).sum())

    def derivatives(self, alpha: Floats) -> Derivatives:
        strengths = (self._below @ alpha)[:, None]
        shares = self._below / strengths
        slopes = (self._above - (self._above @ alpha)[:, None] * shares) / strengths
        half = slopes.T @ shares
        return slopes.sum(axis=0), -half - half.T


class Onnela:
    """The triangles' geometric mean weights, over the greatest weight. The numerator alone is concave."""

    def __init__(self, multiplex: Multiplex) -> None:
        if (count := multiplex.triangle_counts.sum() // 3) > MAX_TRIANGLES:
            raise InputError(
                f"The layers have {count:,} triangles, and Onnela's coefficient can hold {MAX_TRIANGLES:,}. "
                "Use method='barrat', which needs no list of them."
            )
        # Edges with the same weight in every layer count as one kind; unweighted layers have few kinds.
        fingerprints = multiplex.weights @ np.random.default_rng(0).uniform(1, 2, multiplex.weights.shape[1])
        kinds, _ = pd.factorize(fingerprints)
        self.kinds = multiplex.weights[np.unique(kinds, return_index=True)[1]]
        degrees = multiplex.degrees
        at_node = 1 / (np.maximum(degrees * (degrees - 1), 1) * multiplex.size)
        at_edge = at_node[multiplex.u] + at_node[multiplex.v]
        blocks = triangle_blocks(multiplex.size, multiplex.u, multiplex.v)
        parts = [_pooled(kinds[x].astype(np.int32), at_edge[x].sum(axis=0), self.kinds.shape[0]) for x in blocks]
        sides = np.concatenate([np.empty((3, 0), np.int32), *(sides for sides, _ in parts)], axis=1)
        shares = np.concatenate([np.empty(0), *(shares for _, shares in parts)])
        sides, shares = _pooled(sides, shares, self.kinds.shape[0])
        used, places = np.unique(sides, return_inverse=True)
        self._sides, self._shares = places.reshape(sides.shape).astype(np.int32), shares
        self._rows = self.kinds[used].toarray()
        step = max(BLOCK_CELLS // self.kinds.shape[1], 1)
        self._blocks = [slice(start, start + step) for start in range(0, len(shares), step)]

    def value(self, alpha: Floats) -> float:
        return self.numerator(alpha) / float((self.kinds @ alpha).max())

    def numerator(self, alpha: Floats) -> float:
        roots = np.cbrt(self._rows @ alpha)
        return float(sum(thread_map(lambda block: self._terms(roots, block).sum(), self._blocks)))

    def numerator_derivatives(self, alpha: Floats) -> Derivatives:
        weights = self._rows @ alpha
        roots, slopes = np.cbrt(weights), self._rows / weights[:, None]

        def sums(block: slice) -> Derivatives:
            terms = self._terms(roots, block)[:, None]
            sides = [slopes.take(side, axis=0) for side in self._sides[:, block]]
            mean = (sides[0] + sides[1] + sides[2]) / 3
            return (terms * mean).sum(axis=0), (terms * mean).T @ mean - sum((terms * x).T @ x for x in sides) / 3

        gradients, hessians = zip(*thread_map(sums, self._blocks), strict=True)
        return np.sum(gradients, axis=0), np.sum(hessians, axis=0)

    def _terms(self, roots: Floats, block: slice) -> Floats:
        first, second, third = self._sides[:, block]
        return self._shares[block] * roots.take(first) * roots.take(second) * roots.take(third)


OBJECTIVES: dict[str, type[Onnela] | type[Barrat]] = {"onnela": Onnela, "barrat": Barrat}


def objective_of(multiplex: Multiplex, name: str) -> Onnela | Barrat:
    return multiplex.memo.get(name, lambda: OBJECTIVES[name](multiplex))


def clustering(multiplex: Multiplex, name: str, alpha: Floats) -> float:
    """The coefficient of the flattened graph. A layer at 0 is no part of it, and so closes no triangle."""
    if (alpha > 0).all():
        return objective_of(multiplex, name).value(alpha)
    return OBJECTIVES[name](Multiplex([multiplex.graph(multiplex.weights @ alpha)])).value(np.ones(1))


def signal_levels(multiplex: Multiplex) -> tuple[Floats, Floats]:
    """Each layer's weight on edges that are in a triangle of the union graph, and on the other edges."""
    in_triangle = (multiplex.triangle_counts > 0).astype(float)
    return in_triangle @ multiplex.weights, (1 - in_triangle) @ multiplex.weights


def _pooled(sides: Ints, shares: Floats, kinds: int) -> tuple[Ints, Floats]:
    """Triangles whose sides are of the same kinds as one, if there are few enough kinds for that to pay."""
    if kinds**3 > 100 * len(shares):
        return sides, shares
    keys = np.ravel_multi_index(tuple(np.sort(sides, axis=0)), (kinds,) * 3)
    distinct, places = np.unique(keys, return_inverse=True)
    return np.array(np.unravel_index(distinct, (kinds,) * 3), dtype=np.int32), np.bincount(places, shares).astype(float)
