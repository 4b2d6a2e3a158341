"""Building node types, links and layers from a table of records."""

import numbers
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd

from mlnb.algorithms import grouping, similarity
from mlnb.core.batches import checked
from mlnb.core.cells import split_column
from mlnb.core.errors import InputError, check_choice, check_int, check_number
from mlnb.core.layers import EdgeLayer, GroupLayer
from mlnb.core.matrices import Matrix, pattern
from mlnb.core.nodes import NodeTable
from mlnb.core.progress import report, with_progress_bar
from mlnb.core.store import Store
from mlnb.io.stoppable import stoppably
from mlnb.io.tables.frame_columns import check_columns
from mlnb.model.base import NetworkCore, store_of
from mlnb.model.encoder import BertEncoder
from mlnb.text.columns import as_text
from mlnb.text.words import tfidf

T = TypeVar("T")


class Builders(NetworkCore):
    @classmethod
    @with_progress_bar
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

        Returns
        -------
        MultilayerNetwork
            A new network with nodes and links, and no layer yet.

        See Also
        --------
        add_shared_layer : Joins the nodes that are linked to the same things.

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
            report(f"Linking each {node_type} to its {other} nodes", 0)
            columns = [split_column(table[column], separators[column]) for column in links if links[column] == other]
            pairs = [
                (row, item) for cells in columns for row, cell in checked(zip(ids, cells, strict=True)) for item in cell
            ]
            if other in min_rows:
                pairs = _often_listed(pairs, check_int(f"min_rows[{other!r}]", min_rows[other], minimum=1))
            net.add_nodes(other, dict.fromkeys(item for _, item in pairs if isinstance(item, Hashable)))
            net.add_links(node_type, other, pairs)
        return net

    @with_progress_bar
    def add_links_through(self, left: str, right: str, *, through: str, at_least: int = 1) -> Self:
        """Link `left` and `right` nodes that have at least `at_least` nodes of type `through` in common.

        The weight is that number. Linking directors and actors through films counts the films that they made together.

        Parameters
        ----------
        left, right
            The two node types to link.
        through
            A node type that is linked to both.
        at_least
            The fewest nodes that a pair must have in common.

        Returns
        -------
        MultilayerNetwork
            This network.

        Examples
        --------
        >>> from mlnb import MultilayerNetwork
        >>> net = MultilayerNetwork().add_links("actor", "film", [("Reno", "Ronin"), ("Reno", "Leon")])
        >>> net = net.add_links("film", "genre", [("Ronin", "action"), ("Leon", "action")])
        >>> net.add_links_through("actor", "genre", through="film").links("actor", "genre").to_numpy().tolist()
        [['Reno', 'action', 2.0]]
        """
        store = self._store
        sides = _links_to(store, left, through), _links_to(store, right, through)
        where = f"The links between {left!r} and {right!r}"
        at_least = check_int("at_least", at_least, minimum=1)
        counts = stoppably(lambda: similarity.cross_co_occurrence(*sides, at_least, where))
        self._store = store.with_links(left, right, counts)
        return self

    @with_progress_bar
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

        Parameters
        ----------
        name
            The name of the new layer.
        node_type, shared
            The type of the nodes to join, such as authors, and of what they share, such as papers.
        at_least
            The fewest nodes that a pair must share.
        weighted
            Whether the weight is the number shared, or 1.
        text, replace
            The layer's description, and whether it may take the place of one with that name, as in `add_layer`.

        Returns
        -------
        MultilayerNetwork
            This network.

        Examples
        --------
        >>> from mlnb import MultilayerNetwork
        >>> net = MultilayerNetwork().add_links("author", "paper", [("Ann", 1), ("Bo", 1), ("Cy", 2)])
        >>> net.add_shared_layer("coauthors", node_type="author", shared="paper").edges("coauthors").to_numpy().tolist()
        [['Ann', 'Bo', 1.0]]
        """
        name = self._free_name(name, replace)
        links = _links_to(self._store, node_type, shared)
        at_least = check_int("at_least", at_least, minimum=1)
        matrix = _built(lambda: similarity.co_occurrence(links, at_least, f"Layer {name!r}"))
        self._store = self._store.with_layer(name, EdgeLayer(node_type, text, matrix if weighted else pattern(matrix)))
        return self

    @with_progress_bar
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

        With over 20,000 nodes the search may be approximate. An `InputWarning` then says what share of a sample's
        edges it found.

        Parameters
        ----------
        name
            The name of the new layer.
        node_type
            The type of the nodes to join.
        profile
            A linked node type, whose link weights are the profile (an actor's films in each genre);
            a list of numeric attributes; or a DataFrame of numbers indexed by id. A node whose
            profile is constant, or is not in that DataFrame, has no edges.
        at_least
            The lowest correlation that makes an edge, above 0 and at most 1.
        weighted
            Whether the weight is the correlation, or 1.
        text, replace
            The layer's description, and whether it may take the place of one with that name, as in `add_layer`.

        Returns
        -------
        MultilayerNetwork
            This network.

        Examples
        --------
        >>> import pandas as pd
        >>> from mlnb import MultilayerNetwork
        >>> marks = pd.DataFrame([[1, 2, 3], [2, 4, 6], [3, 1, 2]], index=["Ann", "Bo", "Cy"])
        >>> net = MultilayerNetwork().add_nodes("pupil", marks.index)
        >>> net.add_correlation_layer("alike", node_type="pupil", profile=marks).edges("alike").to_numpy().tolist()
        [['Ann', 'Bo', 1.0]]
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
        matrix = _built(lambda: similarity.correlation_graph(profiles, float(at_least), where))
        self._store = self._store.with_layer(name, EdgeLayer(node_type, text, matrix if weighted else pattern(matrix)))
        return self

    @with_progress_bar
    def add_text_layer(
        self,
        name: str,
        *,
        node_type: str | None = None,
        by: Hashable,
        encoder: str | BertEncoder = "tfidf",
        nearest: int = 10,
        at_least: float = 0,
        weighted: bool = True,
        text: str | None = None,
        replace: bool = False,
    ) -> Self:
        """Join each node to the `nearest` others with the most similar text in the attribute `by`.

        By default texts are compared by the cosine of their TF-IDF word vectors, without English stop words, so an edge
        needs a word in common. For short texts, such as titles, that search is exact at any size. For over 20,000 other
        texts it may be approximate, and an `InputWarning` then says what share of a sample's neighbours it found.

        Parameters
        ----------
        name
            The name of the new layer.
        node_type
            The type of the nodes to join. It may be left out if the network has only one.
        by
            The attribute that holds the texts.
        encoder
            How texts become vectors: ``"tfidf"``, ``"bert"``, or a `BertEncoder`, such as one from `fine_tune`.
        nearest
            How many neighbours each node chooses. A node that others choose can have more edges.
        at_least
            The lowest cosine that makes an edge, from 0 to 1.
        weighted
            Whether the weight is the cosine, or 1.
        text, replace
            The layer's description, and whether it may take the place of one with that name, as in `add_layer`.

        Returns
        -------
        MultilayerNetwork
            This network.

        Examples
        --------
        >>> import pandas as pd
        >>> from mlnb import MultilayerNetwork
        >>> papers = pd.DataFrame({"title": ["Graph mining", "Query planning", "Graph drawing"]})
        >>> net = MultilayerNetwork().add_nodes("paper", papers).add_text_layer("topics", by="title")
        >>> net.edges("topics")[["source", "target"]].to_numpy().tolist()
        [[0, 2]]
        """
        name = self._free_name(name, replace)
        node_type = self._store.node_type(node_type)
        table = self._store.nodes[node_type]
        check_choice(f"attribute of {node_type!r}", by, list(table.attributes))
        nearest, at_least = check_int("nearest", nearest, minimum=1), check_number("at_least", at_least, 0, 1)
        if not isinstance(encoder, BertEncoder):
            check_choice("encoder", encoder, ["tfidf", "bert"])
        model = BertEncoder() if encoder == "bert" else encoder

        def build() -> EdgeLayer:
            texts = table.attributes[by].astype(object).fillna("").map(str).iloc[table.by_id].tolist()
            vectors = (
                model.encode(map(as_text, texts))
                if isinstance(model, BertEncoder)
                else tfidf(texts, strict=True).vectors
            )
            matrix = similarity.knn_graph(vectors, nearest, at_least, f"Layer {name!r}")
            return EdgeLayer(node_type, text, matrix if weighted else pattern(matrix)).take(table.id_rank)

        layer = _built(build)
        self._store = self._store.with_layer(name, layer)
        return self

    @with_progress_bar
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
        name
            The name of the new layer.
        node_type
            The type of the nodes to join. It may be left out if the network has only one.
        by
            An attribute, or a dict or Series of values by id. By default the ids are the values, which
            suits a node type such as years. A node without a value has no edges.
        bins
            Rising bounds. A range includes its lower bound, and the last one its upper bound too.
        text, replace
            The layer's description, and whether it may take the place of one with that name, as in `add_layer`.

        Returns
        -------
        MultilayerNetwork
            This network.

        Examples
        --------
        >>> from mlnb import MultilayerNetwork
        >>> net = MultilayerNetwork().add_nodes("year", [1994, 1999, 2003])
        >>> net.add_group_layer("decades", bins=[1990, 2000, 2010]).edges("decades").to_numpy().tolist()
        [[1994.0, 1999.0, 1.0]]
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


def _built(build: Callable[[], T]) -> T:
    """The first search of a session also compiles its loops, which has no checkpoint."""
    report("Building the layer", 0)
    return stoppably(build)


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
