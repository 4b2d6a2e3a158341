"""The `compare` function and its table."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from mlnb.core.errors import InputError, check_choice
from mlnb.core.matrices import Floats, Ints, pattern
from mlnb.core.memberships import fill_singletons, hard_labels
from mlnb.core.nodes import concat_frames
from mlnb.core.progress import checkpoint, report, with_progress_bar
from mlnb.measures.cover import Cover
from mlnb.measures.slices import Slices, truth_by_layer
from mlnb.model.communities import Communities, cover_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TRUTH = "(truth)"
MEASURES = {"nmi": "normalized_mutual_info_score", "ari": "adjusted_rand_score"}


class Comparison(pd.DataFrame):
    """A DataFrame with a row a result and a column a measure, which also knows where the results agree.

    For that each node has one community, the largest that holds it, and stands alone if there is none. A table derived
    from this one is a plain DataFrame.
    """

    _metadata: ClassVar[list[str]] = ["_covers"]

    def __init__(self, table: pd.DataFrame, covers: Mapping[str, Cover]) -> None:
        super().__init__(table)
        self._covers = covers

    def agreement(self, measure: str = "nmi") -> pd.DataFrame:
        """The ``"nmi"`` or ``"ari"`` of each two results, on the nodes that both have. NaN if there are none.

        If one of them keeps node types apart, as `message_passing` does, it is the mean over the types. If one
        depends on the layer, as `multislice` does, it is the mean over the layers.

        Parameters
        ----------
        measure
            ``"nmi"`` or ``"ari"``.

        Returns
        -------
        DataFrame
            A square table of the results.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.datasets.load("aucs")
        >>> table = mlnb.compare({"flattening": mlnb.flatten(net), "leaders": mlnb.mux_licod(net)})
        >>> table.agreement().shape
        (2, 2)
        """
        from sklearn import metrics

        check_choice("measure", measure, MEASURES)
        names = list(self._covers)
        table = pd.DataFrame(np.where(np.eye(len(names)), 1, np.nan), index=names, columns=names)
        for pair in combinations(names, 2):
            checkpoint()
            nodes, labels = self._shared(pair)
            scores = [
                getattr(metrics, MEASURES[measure])(*(fill_singletons(part[name].to_numpy()) for name in pair))
                for _, part in labels.groupby(self._parts(pair, nodes))
            ]
            table.loc[pair[0], pair[1]] = table.loc[pair[1], pair[0]] = np.mean(scores) if scores else np.nan
        return table

    def disagreements(self, results: Iterable[str] | None = None) -> pd.DataFrame:
        """A row for each node that all the results have, the most disputed first.

        The columns are node_type, node, name, disagreement, and its community in each result. For two results the
        disagreement is 1 less the Jaccard index of the node's two communities; this is the mean over all pairs.
        If a result depends on the layer, a row is a node in one ``layer``. `results` names those to compare; by
        default all.

        Parameters
        ----------
        results
            The names of the results to compare; by default all.

        Returns
        -------
        DataFrame
            A row for each node.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.datasets.load("aucs")
        >>> table = mlnb.compare({"flattening": mlnb.flatten(net), "leaders": mlnb.mux_licod(net)})
        >>> table.disagreements().columns.tolist()
        ['node_type', 'node', 'name', 'disagreement', 'flattening', 'leaders']
        """
        names = self._checked([name for name in self._covers if name != TRUTH] if results is None else results)
        nodes, labels = self._shared(names, needed=True)
        parts = self._parts(names, nodes)
        columns = [fill_singletons(labels[name].to_numpy()) * (parts.max() + 1) + parts for name in names]
        nodes["disagreement"] = np.mean([1 - _jaccard(*pair) for pair in combinations(columns, 2)], axis=0).round(12)
        labels = labels.astype("Int64").mask(labels < 0)
        table = nodes.join(labels.rename(columns=lambda name: name + " (result)" * (name in nodes)))
        return table.sort_values("disagreement", ascending=False, kind="stable", ignore_index=True)

    def plot_agreement(self, measure: str = "nmi") -> "Figure":
        """`agreement` as a heat map.

        Parameters
        ----------
        measure
            ``"nmi"`` or ``"ari"``.

        Returns
        -------
        Figure
            A matplotlib figure.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.datasets.load("aucs")
        >>> table = mlnb.compare({"flattening": mlnb.flatten(net), "leaders": mlnb.mux_licod(net)})
        >>> figure = table.plot_agreement()
        """
        from mlnb.plotting.heat_maps import square_figure

        return square_figure(self.agreement(measure), "Agreement between the results", measure.upper())

    def plot_flows(self, order: Iterable[str] | None = None) -> "Figure":
        """An alluvial figure of who moves from each result to the next. `order` chooses them; "(truth)" is one too.

        Parameters
        ----------
        order
            The names of the results to show, from left to right.

        Returns
        -------
        Figure
            A matplotlib figure.

        Examples
        --------
        >>> import mlnb
        >>> net = mlnb.datasets.load("aucs")
        >>> table = mlnb.compare({"flattening": mlnb.flatten(net), "leaders": mlnb.mux_licod(net)})
        >>> figure = table.plot_flows()
        """
        from mlnb.plotting.flows import flow_figure

        if order is None:
            order = [name for name in self._covers if name != TRUTH or len(self._covers) == 2]
        nodes, labels = self._shared(self._checked(order), needed=True)
        return flow_figure(labels, self._covers, nodes["name"].tolist())

    def _parts(self, names: Sequence[str], nodes: pd.DataFrame) -> Ints:
        """Nodes are compared within their part: their layer, or their type if some result keeps types apart."""
        if "layer" in nodes:
            return pd.factorize(nodes["layer"])[0]
        return pd.factorize(nodes["node_type"])[0] * any(self._covers[name].types_apart for name in names)

    def _checked(self, chosen: Iterable[str]) -> list[str]:
        names = [chosen] if isinstance(chosen, str) else list(chosen)
        for name in names:
            check_choice("result", name, self._covers)
        names = list(dict.fromkeys(names))
        if len(names) < 2:
            raise InputError("This needs two results or more.")
        return names

    def _shared(self, names: Sequence[str], needed: bool = False) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The nodes that all these results have, matched by id, and each one's community in each or else -1.

        If some results depend on the layer, there is a row for each node in each layer that they share.
        """
        covers = {name: self._covers[name] for name in names}
        first, sliced = covers[names[0]], [x.slices.names for x in covers.values() if x.slices is not None]
        layers = [x for x in sliced[0] if all(x in own for own in sliced)] if sliced else [None]
        nodes, labels = [pd.DataFrame(columns=["node_type", "node", "name"])], [pd.DataFrame(columns=names, dtype=int)]
        for kind in (kind for kind in first.members if all(kind in x.members for x in covers.values())):
            table = first.store.nodes[kind]
            about = pd.DataFrame({"node_type": kind, "node": table.index, "name": table.names})
            known = {name: cover.store.nodes[kind].positions for name, cover in covers.items()}
            at = {name: np.array([own.get(node, -1) for node in table.ids], dtype=int) for name, own in known.items()}
            for layer in layers:
                columns = {name: np.append(_labels(x, kind, layer), -1)[at[name]] for name, x in covers.items()}
                held = [columns[name] if name == TRUTH or x.slices else at[name] for name, x in covers.items()]
                order = table.by_id[np.min(held, axis=0)[table.by_id] >= 0]
                nodes.append((about if layer is None else about.assign(layer=layer)).iloc[order])
                labels.append(pd.DataFrame(columns).iloc[order])
        if needed and not sum(map(len, nodes)):
            raise InputError("These results have no node in common. Compare some that are about the same node type.")
        return concat_frames(nodes), concat_frames(labels)


@with_progress_bar
def compare(results: Mapping[str, Communities] | Iterable[Communities], *, truth: Any = None) -> Comparison:
    """The measures of several results side by side, a row each.

    The table also has ``agreement()``, ``disagreements()``, ``plot_agreement()`` and ``plot_flows()``.

    Parameters
    ----------
    results
        By name; or a list, in which each is named after its method.
    truth
        Known groups, as in `Communities.scores`.

    Returns
    -------
    Comparison
        A DataFrame with a row for each result, and those further methods.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.datasets.load("aucs")
    >>> table = mlnb.compare({"leaders": mlnb.mux_licod(net), "flat": mlnb.flatten(net)}, truth="group")
    >>> table["nmi"].round(1).to_dict(), table.agreement().shape
    ({'leaders': 0.9, 'flat': 0.9}, (3, 3))
    """
    named, rows = _named(results), {}
    for number, (name, result) in enumerate(named.items()):
        report(f"Scoring {name}", number / len(named))
        try:
            rows[name] = result.scores(truth)
        except InputError as error:
            raise InputError(f"Result {name!r}: {error}") from None
    table = pd.DataFrame(rows).T.astype({"communities": int}).rename_axis("result")
    covers = {name: cover_of(result) for name, result in named.items()}
    if truth is not None:
        widest = max(covers.values(), key=lambda cover: sum(matrix.shape[1] for matrix in cover.members.values()))
        covers[TRUTH] = _truth_cover(widest, truth)
    # What every result has comes first.
    return Comparison(table[table.columns[np.argsort(table.isna().any().to_numpy(), kind="stable")]], covers)


def unused_name(wanted: str, taken: Iterable[str]) -> str:
    taken = set(taken)
    return next(name for n in range(1, len(taken) + 2) if (name := wanted + f" {n}" * (n > 1)) not in taken)


def _named(results: Any) -> dict[str, Communities]:
    if isinstance(results, Communities | str) or not isinstance(results, Iterable):
        raise InputError("compare takes several results, as in {'leaders': one, 'flat': other}.")
    named: dict[str, Communities] = {}
    for name, result in results.items() if isinstance(results, Mapping) else ((None, x) for x in results):
        if not isinstance(result, Communities):
            raise InputError(f"{result!r:.60} is no result. For groups of your own, use mlnb.given_communities.")
        named[unused_name(result.method if name is None else str(name), [*named, TRUTH])] = result
    if not named:
        raise InputError("There are no results to compare.")
    return named


def _labels(cover: Cover, node_type: str, layer: str | None) -> Ints:
    if cover.slices is None or layer is None:
        return cover.main_labels[node_type]
    return cover.slices.labels_in(layer, len(cover.store.nodes[node_type]))


def _truth_cover(like: Cover, truth: Any) -> Cover:
    if not truth_by_layer(truth, like.layers) or not (by_layer := like.truths_by_layer(truth)):
        return Cover(like.store, like.layers, like.true_members(truth), "truth")
    kind, table = like.store.types_of(by_layer)[0], np.array([hard_labels({"": x})[""] for x in by_layer.values()])
    layers, nodes = np.nonzero(table >= 0)
    slices = Slices(list(by_layer), False, layers, nodes, table[layers, nodes])
    cover = Cover(like.store, like.layers, {kind: pattern(slices.counts(table.shape[1]))}, "truth")
    cover.slices = slices
    return cover


def _jaccard(first: Ints, second: Ints) -> Floats:
    _, pairs, common = np.unique(first * (second.max() + 1) + second, return_inverse=True, return_counts=True)
    return common[pairs] / (np.bincount(first)[first] + np.bincount(second)[second] - common[pairs])
