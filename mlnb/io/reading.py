"""The `read` function."""

import os
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import IO, Any

from mlnb.core.errors import InputError, check_choice, warn
from mlnb.core.progress import report
from mlnb.core.report import COUNTS
from mlnb.io.assembling import assemble
from mlnb.io.draft import Draft, Options
from mlnb.io.file_set import FORMATS, FileSet
from mlnb.io.files import ReadBudget, files_of
from mlnb.io.tables.edge_tables import Roles, edge_roles
from mlnb.io.tables.table import Table
from mlnb.model.network import MultilayerNetwork

Source = str | os.PathLike[str] | IO[Any]
Column = str | int


def read(
    path: Source | Sequence[Source],
    *,
    format: str | None = None,
    source: Column | None = None,
    target: Column | None = None,
    layer: Column | None = "auto",
    weight: Column | None = "auto",
    columns: Sequence[str] | None = None,
    node_type: str | tuple[str, str] | None = None,
    nodes: Source | bool | None = None,
    id: Column | None = None,
    label: str | None = None,
    text: str | None = None,
    links: Mapping[Any, str] | None = None,
    sep: str | Mapping[Any, str | None] | None = "auto",
    sheet: str | Sequence[str] | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    ids: str = "auto",
    directions: str | None = None,
    repeats: str | None = None,
    self_loops: str | None = None,
    incomplete: str | None = None,
    between_layers: str | None = None,
) -> MultilayerNetwork:
    """Read a network from a file, a folder, a zip, an open file, or a list of those.

    The format, the encoding and the meaning of the columns are detected. The network's ``report`` says what was done.
    A guess, or a change that no option asked for, also gives one `InputWarning`.

    Parameters
    ----------
    format
        ``"table"``, ``"xlsx"``, ``"json"``, ``"mpx"``, ``"pajek"`` (Infomap too), ``"graphml"``, ``"gexf"`` or
        ``"muxviz"``. By default the content decides.
    source, target, layer, weight
        The columns, by name or by number from 0, or the edge attributes. None ignores the layers or the weights.
        Without a layer column, a file or sheet is one layer with its name.
    columns
        Names for all the columns of a table, such as ``["layer", "source", "target", "weight"]``.
    node_type
        The type of the nodes, or a pair of types for a table of links.
    nodes
        A table of node attributes, or False for none. By default one that lies beside the edges, such as nodes.csv
        for edges.csv, or team_nodes.csv for team.csv.
    id, label
        The column of ids in a table of nodes or records, and the one that names a node in results.
    text
        A column of texts. A node's becomes the attribute ``text``, which `mimetic` uses; an edge's is its layer's.
    links, sep
        For a table of records, as in `MultilayerNetwork.from_table`: ``links={"cast": "actor"}``.
    sheet
        The sheet or sheets of a workbook to read. By default all that are visible.
    encoding, delimiter, decimal, header
        Overrule what is detected: for instance ``"cp1250"``, ``";"``, ``","`` and False.
    ids
        With ``"auto"``, a type's ids are whole numbers if all are written as plain ones. ``"text"`` keeps them text.
    directions
        For a pair that is listed both ways: its greater weight (``"max"``, the default) or their ``"sum"``.
        ``"mutual"`` keeps only such pairs.
    repeats
        For a pair that is listed again the same way: ``"max"``, the default, or ``"sum"``.
    self_loops, incomplete
        ``"drop"`` is the default. An incomplete row lacks an end or its layer; a missing weight is taken as 1.
    between_layers
        For an edge from one layer to another: ``"drop"``, the default, or ``"keep"`` it in a layer of its own.
        Each of the last five may be ``"error"``, which stops at the first such row.

    Examples
    --------
    >>> import io
    >>> net = read(io.StringIO("From;To;Layer;Weight\\n007;NA;work;1,5\\n"))
    >>> net.edges("work").to_numpy().tolist()
    [['007', 'NA', 1.5]]
    """
    given = locals()
    options = Options(**{name: given[name] for name in Options.__dataclass_fields__})
    if format is not None:
        check_choice("format", format, FORMATS)
    draft, budget = Draft(options), ReadBudget()
    report("Opening the file", 0)
    files = files_of(path, budget)
    FileSet(draft, format).read(files, None if nodes in (None, True) else files_of(nodes or [], budget))
    name = PurePath(path).stem if isinstance(path, str | os.PathLike) and len(files) > 1 else files[0].stem
    del files
    report("Building the network", 0.6)
    net = MultilayerNetwork(name=draft.name or name or None, credit=draft.credit)
    net._store, net.report = assemble(draft), draft.report
    if not any(map(len, net._store.nodes.values())):
        raise InputError(f"{name or path} holds no nodes or edges.")
    unasked = [
        change
        for what, change in draft.report._changes().items()
        if getattr(options, COUNTS[what][2]) in (None, "auto")
    ]
    if draft.doubts or unasked:
        warn("\n".join([*dict.fromkeys(draft.doubts), *([f"{net.name}: {' '.join(unasked)}"] if unasked else [])]))
    return net


def first_table(path: Source | Sequence[Source], **arguments: Any) -> tuple[Table | None, Roles | None]:
    """For a preview: the table that `read` would start with, if it is of such a format, and its roles if clear."""
    draft = Draft(Options(**{name: value for name, value in arguments.items() if name in Options.__dataclass_fields__}))
    table = FileSet(draft, None).first_table(files_of(path, ReadBudget()))
    try:
        return table, None if table is None else edge_roles(table, draft)
    except InputError:
        return table, {}
