"""Building node types, links and layers from a table of records."""

import numbers
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Self

import numpy as np
import pandas as pd

from mlnb.algorithms import grouping, similarity
from mlnb.core.cells import split_column
from mlnb.core.errors import InputError, check_choice, check_int, check_number
from mlnb.core.layers import EdgeLayer, GroupLayer
from mlnb.core.matrices import Matrix, pattern
from mlnb.core.nodes import NodeTable
from mlnb.core.store import Store
from mlnb.io.tables.frame_columns import check_columns
from mlnb.model.base import NetworkCore, store_of
from mlnb.text.words import tfidf


class Builders(NetworkCore):
    @classmethod
    def from_table(
        cls,
        table: pd.DataFrame,
        node_type: str,
        *,
        links: Mapping[Any, str] | None = None,
        id: Hashable | None = None,
        label: Hashable | None = None,
        sep: str | Mapping[Any, str | None] | None = "auto",
        min_rows: Mapping[str, int] | None = None,
    ) -> Self:
        """Make a node of each row, and link it to the things that its cells list.

        Parameters
        ----------
        table
            A row a record. Its columns become attributes.
        node_type
            What a row is, such as ``"film"``.
        links
            The node type that each listing column holds: ``{"cast": "actor"}``.
        id, label
            The column of unique ids (by default the index), and the one that names a row in results.
        sep
            What separates the items of a cell, for all columns or by column; None keeps cells whole.
            By default a bar, a semicolon, a line break or, with a warning, a comma. Cells may also
            hold Python lists.
        min_rows
            For a node type, the fewest rows that must list a node for it to be kept: ``{"actor": 3}``.

        Examples
        --------
        >>> import pandas as pd
        >>> from mlnb import MultilayerNetwork
        >>> films = pd.DataFrame({"title": ["Heat", "Ronin"], "cast": ["Pacino; De Niro", "De Niro; Reno"]})
        >>> net = MultilayerNetwork.from_table(films, "film", id="title", links={"cast": "actor"})
        >>> list(net.nodes("actor").index)
        ['Pacino', 'De Niro', 'Reno']
        """
        links, min_rows = links or {}, min_rows or {}
        _check_table(table, links, min_rows)
        separators = {**dict.fromkeys(links, "auto"), **sep} if isinstance(sep, Mapping) else dict.fromkeys(links, sep)
        for column in [*separators, *([] if id is None else [id])]:
            check_choice("column", column, list(table.columns))
        for other in min_rows:
            check_choice("linked node type", other, set(links.values()))

        records = table if id is None else table.set_index(id, drop=label != id)
        net = cls().add_nodes(node_type, records, id=None, label=label)
        ids = store_of(net).nodes[node_type].ids
        for other in dict.fromkeys(links.values()):
            columns = [split_column(table[column], separators[column]) for column in links if links[column] == other]
            pairs = [(row, item) for cells in columns for row, cell in zip(ids, cells, strict=True) for item in cell]
            if other in min_rows:
                pairs = _often_listed(pairs, check_int(f"min_rows[{other!r}]", min_rows[other], minimum=1))
            net.add_nodes(other, dict.fromkeys(item for _, item in pairs if isinstance(item, Hashable)))
            net.add_links(node_type, other, pairs)
        return net

    def add_links_through(self, left: str, right: str, *, through: str, at_least: int = 1) -> Self:
        """Link `left` and `right` nodes that have at least `at_least` nodes of type `through` in common.

        The weight is that number: directors and actors through films gives the films made together.
        """
        store = self._store
        sides = _links_to(store, left, through), _links_to(store, right, through)
        where = f"The links between {left!r} and {right!r}"
        counts = similarity.cross_co_occurrence(*sides, check_int("at_least", at_least, minimum=1), where)
        self._store = store.with_links(left, right, counts)
        return self

    def add_shared_layer(
        self,
        name: str,
        *,
        node_type: str,
        shared: str,
        at_least: int = 1,
        weighted: bool = True,
        text: str | None = None,
        replace: bool = False,
    ) -> Self:
        """Join nodes that are linked to at least `at_least` of the same nodes of type `shared`.

        Authors who share three papers, say. The weight is the number shared, or 1 if not `weighted`.
        `text` and `replace` are as in `add_layer`.
        """
        name = self._free_name(name, replace)
        links = _links_to(self._store, node_type, shared)
        matrix = similarity.co_occurrence(links, check_int("at_least", at_least, minimum=1), f"Layer {name!r}")
        self._store = self._store.with_layer(name, EdgeLayer(node_type, text, matrix if weighted else pattern(matrix)))
        return self

    def add_correlation_layer(
        self,
        name: str,
        *,
        node_type: str,
        profile: str | Iterable[Hashable] | pd.DataFrame,
        at_least: float = 0.9,
        weighted: bool = True,
        text: str | None = None,
        replace: bool = False,
    ) -> Self:
        """Join nodes whose profiles have a Pearson correlation of at least `at_least`.

        Parameters
        ----------
        profile
            A linked node type, whose link weights are the profile (an actor's films in each genre);
            a list of numeric attributes; or a DataFrame of numbers indexed by id. A node whose
            profile is constant, or is not in that DataFrame, has no edges.
        weighted
            Whether the weight is the correlation, or 1. `text` and `replace` are as in `add_layer`.
        """
        name = self._free_name(name, replace)
        where = f"Layer {name!r}"
        if not isinstance(at_least, numbers.Real) or not 0 < at_least <= 1:
            raise InputError(f"{where}: at_least must be a correlation above 0 and at most 1, not {at_least!r}.")
        if isinstance(profile, str):
            profiles = _links_to(self._store, node_type, profile, weighted=True)
        else:
            profiles = _numeric_profiles(self._store.table(node_type), profile, where)
        if profiles.shape[1] < 2:
            raise InputError(f"{where}: a correlation needs profiles of two or more values.")
        matrix = similarity.correlation_graph(profiles, float(at_least), where)
        self._store = self._store.with_layer(name, EdgeLayer(node_type, text, matrix if weighted else pattern(matrix)))
        return self

    def add_text_layer(
        self,
        name: str,
        *,
        node_type: str | None = None,
        by: Hashable,
        nearest: int = 10,
        at_least: float = 0,
        weighted: bool = True,
        text: str | None = None,
        replace: bool = False,
    ) -> Self:
        """Join each node to the `nearest` others with the most similar text in the attribute `by`.

        Texts are compared by the cosine of their TF-IDF word vectors, without English stop words. An edge needs a
        word in common and a cosine of `at_least`. Its weight is the cosine, or 1 if not `weighted`. `text` and
        `replace` are as in `add_layer`.
        """
        name = self._free_name(name, replace)
        node_type = self._store.node_type(node_type)
        table = self._store.nodes[node_type]
        check_choice(f"attribute of {node_type!r}", by, list(table.attributes))
        texts = table.attributes[by].astype(object).fillna("").map(str).iloc[table.by_id].tolist()
        nearest, at_least = check_int("nearest", nearest, minimum=1), check_number("at_least", at_least, 0, 1)
        matrix = similarity.knn_graph(tfidf(texts, strict=True).vectors, nearest, at_least, f"Layer {name!r}")
        layer = EdgeLayer(node_type, text, matrix if weighted else pattern(matrix)).take(table.id_rank)
        self._store = self._store.with_layer(name, layer)
        return self

    def add_group_layer(
        self,
        name: str,
        *,
        node_type: str | None = None,
        by: Any = None,
        bins: Iterable[float] | None = None,
        text: str | None = None,
        replace: bool = False,
    ) -> Self:
        """Join all nodes that have the same value, or a value in the same range.

        The layer is stored as one label a node, however many edges that stands for.

        Parameters
        ----------
        by
            An attribute, or a dict or Series of values by id. By default the ids are the values, which
            suits a node type such as years. A node without a value has no edges.
        bins
            Rising bounds. A range includes its lower bound, and the last one its upper bound too.
            `text` and `replace` are as in `add_layer`.
        """
        name = self._free_name(name, replace)
        node_type, where = self._store.node_type(node_type), f"Layer {name!r}"
        table = self._store.nodes[node_type]
        if by is None and bins is None:
            raise InputError(f"{where}: say what the nodes of a group share, with by= or bins=.")
        prefix = ""
        if by is None:
            values = pd.Series(table.index, index=table.index)
        elif isinstance(by, Mapping | pd.Series):
            values = table.aligned(by, where)
        else:
            check_choice(f"attribute of {node_type!r}", by, list(table.attributes))
            values = table.attributes[by].set_axis(table.index)
            prefix = f"{by} " if bins is not None or values.dtype.kind in "iufb" else ""
        labels, names = grouping.by_value(values, where) if bins is None else grouping.by_range(values, bins, where)
        layer = GroupLayer(node_type, text, labels, tuple(prefix + group for group in names))
        self._store = self._store.with_layer(name, layer)
        return self


def _check_table(table: Any, links: Any, min_rows: Any) -> None:
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"The table must be a pandas DataFrame, not a {type(table).__name__}.")
    for name, value, example in [("links", links, "{'cast': 'actor'}"), ("min_rows", min_rows, "{'actor': 3}")]:
        if not isinstance(value, Mapping):
            raise InputError(f"{name} must be a dict such as {example}, not {value!r:.60}.")
    check_columns(table, "The table")


def _often_listed(pairs: list[tuple[Hashable, Any]], min_rows: int) -> list[tuple[Hashable, Any]]:
    rows = Counter(item for _, item in set(pairs))
    return [(row, item) for row, item in pairs if rows[item] >= min_rows]


def _links_to(store: Store, node_type: str, other: str, *, weighted: bool = False) -> Matrix:
    if store.node_type(node_type) == store.node_type(other):
        raise InputError(f"Nodes of type {node_type!r} can share nodes of another type only.")
    links = store.link_matrix(node_type, other)
    return links if weighted else pattern(links)


def _numeric_profiles(table: NodeTable, profile: Any, where: str) -> Matrix:
    if not isinstance(profile, pd.DataFrame):
        columns = list(profile) if isinstance(profile, Iterable) else [profile]
        for column in columns:
            check_choice("attribute", column, list(table.attributes))
        profile = table.frame()[columns]
    values = profile.apply(pd.to_numeric, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    if not np.isfinite(values).all():
        row, column = np.argwhere(~np.isfinite(values))[0]
        raise InputError(
            f"{where}: the profile of {profile.index.tolist()[row]!r} has no number for "
            f"{profile.columns[column]!r}. Fill it in, or pass a DataFrame without that row."
        )
    profiles = np.zeros((len(table), values.shape[1]))
    profiles[table.locate_once(profile.index, where)] = values
    return Matrix(profiles)
