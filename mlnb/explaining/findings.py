"""The features that a community's members have more often than chance would give."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from mlnb.core.layers import EdgeLayer
from mlnb.core.matrices import Bools, Floats, Ints, Matrix, entry_rows, from_entries, indicator, masked, pattern
from mlnb.explaining.features import Features, neighbour_features, own_features, text_columns, word_features
from mlnb.measures.cover import Cover

# The chance that a source has any finding for a random set of nodes.
SIGNIFICANCE = 0.01
MIN_STRENGTH, MIN_SHARE, MAX_OF_A_SOURCE = 0.05, 0.02, 20
# By kind, the kinds that a finding repeats if it has the same numbers.
REPEATS = {"group": ("attribute", "link", "group", "range"), "range": ("group",)}
COLUMNS = ["feature", "kind", "source", "node_type", "count", "inside", "outside", "strength"]


class Finding(NamedTuple):
    feature: str
    kind: str
    source: str
    node_type: str
    holders: int  # among the members; for a layer, the number of ties
    inside: float
    outside: float
    strength: float
    features: Features | None
    column: int


@dataclass(frozen=True, eq=False)
class Findings:
    by_community: list[list[Finding]]  # strongest first

    def table(self, community: int) -> pd.DataFrame:
        rows = [found[: len(COLUMNS)] for found in self.by_community[community]]
        numbers = {"count": int, "inside": float, "outside": float, "strength": float}
        return pd.DataFrame(rows, columns=COLUMNS).astype(numbers)

    @cached_property
    def leading(self) -> list[list[Finding]]:
        """For each community, the few that are worth telling. Each source gets its say."""
        return [_leading(found) for found in self.by_community]


def findings_of(cover: Cover) -> Findings:
    return cover.memo.get("findings", lambda: _find(cover))


def findings_held(cover: Cover, node_type: str, nodes: Ints, communities: Ints) -> Ints:
    """For each node, which leading findings of the community beside it it has: bit i for finding i."""
    asked: dict[Features, list[tuple[int, int, int]]] = {}
    for community, leading in enumerate(findings_of(cover).leading):
        for place, found in enumerate(leading):
            if found.features is not None and found.node_type == node_type:
                asked.setdefault(found.features, []).append((community, found.column, 1 << place))
    bits = np.zeros(len(nodes), dtype=int)
    for features, entries in asked.items():
        rows, columns, values = np.array(entries).T
        worth = from_entries(rows, columns, values, (len(cover), len(features.labels)))
        bits += (indicator(communities, len(cover)) @ worth * pattern(features.held_by(nodes))).sum(axis=1).astype(int)
    return bits


def log_tail(held: Any, drawn: Any, holders: Any, population: Any) -> Floats:
    """An upper bound on the log of the chance that `drawn` random nodes include at least `held` of the `holders`.

    The terms of the hypergeometric tail fall faster than a geometric series. scipy's exact sum is too slow.
    """
    from scipy.special import gammaln

    def log_choose(n: Any, k: Any) -> Floats:
        return gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)

    first = log_choose(holders, held) + log_choose(population - holders, drawn - held) - log_choose(population, drawn)
    ratio = (holders - held) * (drawn - held) / ((held + 1) * (population - holders - drawn + held + 1))
    return np.minimum(first - np.log1p(-np.minimum(ratio, 1 - 1e-12)), 0) * (ratio < 1)


def _find(cover: Cover) -> Findings:
    found: list[list[Finding]] = [[] for _ in range(len(cover))]
    for node_type, members, features in _sources(cover):
        for community, finding in _over_represented(node_type, members, features, cover.in_scope(node_type)):
            found[community].append(finding)
    for node_type, members in cover.subjects.items():
        for community, finding in _favoured_layers(cover, node_type, members):
            found[community].append(finding)
    return Findings([_without_repeats(own) for own in found])


def _sources(cover: Cover) -> Iterator[tuple[str, Matrix, Features]]:
    """Each source of features, with the type that has them and its communities."""
    store, has_words = cover.store, False
    for kind, members in cover.subjects.items():
        for features in [*own_features(store, kind), *neighbour_features(store, kind, cover.layers)]:
            yield kind, members, features
        if columns := cover.texts.get(kind) or text_columns(store, kind):
            has_words = True
            yield kind, members, word_features(store, kind, columns)
    # Authors have no text of their own, but their papers do.
    for other in sorted(store.nodes.keys() - cover.subjects.keys()) if not has_words else []:
        linked = [
            x @ store.link_matrix(kind, other)
            for kind, x in cover.subjects.items()
            if other in store.linked_types(kind)
        ]
        if linked and (columns := text_columns(store, other)):
            yield other, pattern(Matrix(sum(linked[1:], linked[0]))), word_features(store, other, columns)


def _over_represented(
    node_type: str, members: Matrix, features: Features, in_scope: Bools
) -> Iterator[tuple[int, Finding]]:
    members, is_counted = masked(members, in_scope[members.indices]), features.is_known & in_scope
    population, sizes = int(is_counted.sum()), members @ is_counted.astype(float)
    totals = features.counted(Matrix(in_scope[None].astype(float))).toarray().ravel()
    counts = features.counted(members)
    rows, columns, held = entry_rows(counts), counts.indices, counts.data
    likely = (held >= np.maximum(2, MIN_SHARE * sizes[rows])) & (held * population > sizes[rows] * totals[columns])
    rows, columns, held = rows[likely], columns[likely], held[likely]
    drawn, holders = sizes[rows], totals[columns]
    strength = _correlation(held, drawn, holders, population)
    # Every feature that two nodes have was a candidate, so the bar rises with their number.
    bar = np.log(SIGNIFICANCE / max(int((totals > 1).sum()), 1))
    kept = np.flatnonzero((log_tail(held, drawn, holders, population) < bar) & (strength >= MIN_STRENGTH))
    labels = np.array([features.labels[column] for column in columns[kept].tolist()], dtype=object)
    kept = kept[np.lexsort((np.unique(labels, return_inverse=True)[1], -strength[kept], rows[kept]))]
    places = np.arange(len(kept)) - np.searchsorted(rows[kept], rows[kept])
    kept = kept[places < (1 if features.kind == "range" else MAX_OF_A_SOURCE)]  # a column's ranges overlap
    shares = (held / drawn, (holders - held) / (population - drawn))
    for row, column, count, *numbers in zip(
        *(x[kept].tolist() for x in (rows, columns, held, *shares, strength)), strict=True
    ):
        about = (features.labels[column], features.kind, features.source, node_type)
        yield row, Finding(*about, int(count), numbers[0], numbers[1], numbers[2], features, column)


def _favoured_layers(cover: Cover, node_type: str, members: Matrix) -> Iterator[tuple[int, Finding]]:
    """The layers that hold more of the ties inside a community than of all other ties."""
    from scipy.special import betainc

    layers = {name: cover.store.layers[name] for name in sorted(cover.store.layers_over(node_type, cover.layers))}
    layers = {name: layer for name, layer in layers.items() if isinstance(layer, EdgeLayer) and layer.edge_count}
    if len(layers) < 2:
        return
    rows, totals = entry_rows(members), np.array([layer.edge_count for layer in layers.values()], dtype=float)
    inner = (np.bincount(rows, layer.degrees_inside(members), len(cover)) / 2 for layer in layers.values())
    counts, population = sparse.vstack([Matrix(own[None]) for own in inner]).T.tocoo(), totals.sum()
    drawn, holders = counts.sum(axis=1)[counts.row], totals[counts.col]
    likely = counts.data * population > drawn * holders
    rows, columns, held, drawn, holders = (x[likely] for x in (counts.row, counts.col, counts.data, drawn, holders))
    # Ties come in bunches, as a paper ties all its authors. So they count as no more trials than there are members.
    trials = np.minimum(drawn, np.diff(members.indptr)[rows])
    successes = trials * held / drawn
    chance = betainc(successes, trials - successes + 1, holders / population)
    strength, names = _correlation(held, drawn, holders, population), list(layers)
    for at in np.flatnonzero((chance < SIGNIFICANCE / len(layers)) & (strength >= MIN_STRENGTH)).tolist():
        name, shares = names[columns[at]], (held[at] / drawn[at], (holders[at] - held[at]) / (population - drawn[at]))
        yield rows[at], Finding(name, "layer", name, node_type, int(held[at]), *shares, strength[at], None, 0)


def _correlation(held: Floats, drawn: Floats, holders: Floats, population: float) -> Floats:
    """The phi coefficient between being in the community and having the feature."""
    spread = np.sqrt(drawn * (population - drawn) * holders * (population - holders))
    return ((held * population - drawn * holders) / spread).round(9)


def _without_repeats(found: list[Finding]) -> list[Finding]:
    """One fact often arrives twice: as a column and as the linked type or group layer that was made from it.

    The same value in two columns, or of two linked types, is two facts. The second is then told with its source.
    """
    kept: dict[Any, Finding] = {}
    kinds: dict[Any, set[str]] = {}  # of the findings so far, by their numbers
    for one in sorted(found, key=lambda x: (-x.strength, x.kind in ("group", "range"), x.kind != "link", x.feature)):
        alike = kinds.setdefault((one.node_type, one.holders, one.outside), set())
        # A short value is told with its column, as in "genres War", while the linked node is just "War".
        twin = kept.get((one.feature.removeprefix(f"{one.source} ").casefold(), False))
        is_linked = one.kind == "attribute" and twin is not None and (twin.kind, twin.holders) == ("link", one.holders)
        if not is_linked and alike.isdisjoint(REPEATS.get(one.kind, ())):
            alike.add(one.kind)
            first = kept.setdefault((one.feature.casefold(), one.kind == "layer"), one)
            is_twin = (first.kind, first.node_type) == (one.kind, one.node_type) and first.source != one.source
            if is_twin and one.kind in ("attribute", "link"):
                feature = f"{one.source} {one.feature}"
                kept.setdefault((feature.casefold(), False), one._replace(feature=feature))
    return list(kept.values())


def _leading(found: list[Finding], most: int = 8) -> list[Finding]:
    """A source's later findings count for less and less. A word is left out where its phrase says the same."""
    phrases = [(one.feature.split(), one.holders) for one in found if one.kind == "word" and " " in one.feature]
    seen: dict[tuple[str, str], int] = {}
    scored = []
    for one in found:
        if one.kind != "word" or not any(one.feature in words and held >= 0.6 * one.holders for words, held in phrases):
            source = (one.kind, "" if one.kind == "layer" else one.source)
            seen[source] = seen.get(source, -1) + 1
            scored.append((one.strength * (0.6 if one.kind == "neighbour" else 0.85) ** seen[source], one))
    best = sorted(scored, key=lambda pair: -pair[0])[:most]
    return sorted((one for _, one in best), key=lambda one: -one.strength)
