"""The `read` function."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import Any

from mlnb.core.progress import with_progress_bar
from mlnb.io.draft import Options
from mlnb.io.reading import Source, read_network
from mlnb.io.times.timing import checked_timing
from mlnb.model.network import MultilayerNetwork, network_of

Column = str | int


@with_progress_bar
def read(
    path: Source | Sequence[Source],
    *,
    format: str | None = None,
    source: Column | None = None,
    target: Column | None = None,
    layer: Column | Sequence[Column] | None = "auto",
    weight: Column | Sequence[Column] | None = "auto",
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
    negative: str | None = None,
    shape: str | None = None,
    time: Column | list[Column] | None = None,
    every: str | float | timedelta | None = None,
    time_format: str | None = None,
    time_zone: str | None = None,
) -> MultilayerNetwork:
    """Read a network from a file, a folder, a zip, an open file, or a list of those.

    The format, the encoding and the meaning of the columns are detected. The network's ``report`` says what was done.
    A guess, or a change that no option asked for, also gives one `InputWarning`. If a table can be read in several
    ways and none is clearly the best, the `InputError` lists them as arguments to copy.

    Parameters
    ----------
    path
        A file, a folder, a zip, an open file, or a list of those.
    format
        By default the content decides. Tables are ``"table"``, ``"xlsx"``, ``"xls"``, ``"ods"``, ``"parquet"`` and
        ``"json"``. Networks are ``"mpx"``, ``"pajek"`` (Infomap too), ``"graphml"``, ``"gexf"``, ``"gml"``, ``"dl"``,
        ``"sif"``, ``"mat"`` and ``"muxviz"``. Bibliographies are ``"ris"``, ``"bibtex"``, ``"wos"``, ``"pubmed"`` and
        ``"openalex"``; Scopus's CSV is known by its columns.
    source, target, layer, weight
        The columns, by name or by number from 0, or the edge attributes. None ignores the layers or the weights.
        Without a layer column, a file or sheet is one layer with its name. A list, as in
        ``weight=["trust", "advice"]``, names a column for each relation: each becomes a layer of the rows that have
        neither 0, no nor a blank there.
    columns
        Names for all the columns of a table, such as ``["layer", "source", "target", "weight"]``.
    node_type
        The type of the nodes, or a pair of types for a table of links.
    nodes
        A table of node attributes, or False for none. By default one that lies beside the edges, such as nodes.csv
        for edges.csv, or team_nodes.csv for team.csv.
    id, label
        The column of ids in a table of nodes or records, and the one that names a node in results. Where several
        files each number their own nodes, `id` is the attribute by which they are matched; by default the name.
    text
        A column of texts. A node's becomes the attribute ``text``, which `mimetic` uses; an edge's is its layer's.
    links, sep
        For a table of records, as in `MultilayerNetwork.from_table`: ``links={"cast": "actor"}``. The name
        ``"friend"`` stands for all of friend1, friend2 and so on. Columns of the rows' own type become layers.
    sheet
        The sheet or sheets of a workbook to read, by default all that are visible. Also the variables of a MATLAB
        file, or the networks of a Pajek project.
    encoding, delimiter, decimal, header
        Overrule what is detected: for instance ``"cp1250"``, ``";"``, ``","`` and False.
    ids
        With ``"auto"``, a type's ids are whole numbers if all are written as plain ones. ``"text"`` keeps them text.
    directions
        For a pair that is listed both ways: its greater weight (``"max"``, the default) or their ``"sum"``.
        ``"mutual"`` keeps only such pairs. ``"keep"`` makes directed layers, from source to target or from row to
        column, except where the file says that a layer is undirected.
    repeats
        For a pair that is listed again the same way: ``"max"``, the default, or ``"sum"``.
    self_loops, incomplete
        ``"drop"`` is the default. An incomplete row lacks an end or its layer; a missing weight is taken as 1.
    between_layers
        For an edge from one layer to another: ``"drop"``, the default, or ``"keep"`` it in a layer of its own.
    negative
        For a negative weight or sign: ``"layer"``, the default, splits its layer into a positive and a negative one,
        and ``"drop"`` leaves the tie out. Each of the last six may be ``"error"``, which stops at the first such row.
    shape
        What a table is: ``"edge list"``, ``"adjacency matrix"``, ``"incidence matrix"``, ``"adjacency list"`` or
        ``"records"``. By default its values and its header decide.
    time
        The column or edge attribute that says when, or ``"auto"`` to find it. A list joins a date and a time of day.
        The layers are then periods, in order of time, and a pair's rows in one period add up. Records and
        bibliographies give a layer of co-authors, or the like, for each period.
    every
        The length of a period, such as ``"1h"``, ``"1D"``, ``"1W"``, ``"month"`` or ``"5 years"``; a number, for times
        that are numbers; or a count such as ``"10 windows"``. By default each year or round is a period.
    time_format
        Overrules how times are read: ``"day first"``, ``"month first"``, ``"year first"`` or a pattern such as
        ``"%d.%m.%Y"``; for numbers ``"unix"``, ``"excel"``, ``"number"`` or a unit such as ``"seconds"``.
    time_zone
        The zone whose days and hours cut Unix times and times with an offset, such as ``"Europe/Paris"``.

    Returns
    -------
    MultilayerNetwork
        The network, with the account of the reading in ``report``.

    See Also
    --------
    load : Opens a file that mlnb saved.

    Examples
    --------
    >>> import io
    >>> net = read(io.StringIO("From;To;Layer;Weight\\n007;NA;work;1,5\\n"))
    >>> net.edges("work").to_numpy().tolist()
    [['007', 'NA', 1.5]]
    """
    timing = checked_timing(every, time_format, time_zone, decimal)
    time = "auto" if time is None and timing.is_given else list(time) if isinstance(time, tuple) else time
    given = locals()
    options = Options(**{name: given[name] for name in Options.__dataclass_fields__})
    return network_of(read_network(path, format, nodes, options, timing))
