"""What the user said about a file, and the draft of a network that the readers fill in."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from mlnb.core.errors import InputError, check_choice
from mlnb.core.matrices import Floats, Ints
from mlnb.core.report import ReadReport

SHAPES = ("edge list", "adjacency matrix", "incidence matrix", "adjacency list", "records")
CHOICES: dict[str, tuple[Any, ...]] = {
    "shape": SHAPES,
    "negative": ("layer", "drop", "error"),
    "decimal": (".", ","),
    "header": (True, False),
    "ids": ("auto", "text"),
    "directions": ("max", "sum", "mutual", "keep", "error"),
    "repeats": ("max", "sum", "error"),
    "self_loops": ("drop", "error"),
    "incomplete": ("drop", "error"),
    "between_layers": ("drop", "keep", "error"),
}
# What a file says about the direction of a tie. A plain edge list says nothing.
DIRECTED, UNSAID, UNDIRECTED = 1, 0, -1
Place = Callable[[Any], str]  # from a row's label to its file and line


@dataclass(frozen=True)
class Options:
    """As in `read`."""

    source: Any = None
    target: Any = None
    layer: Any = "auto"
    weight: Any = "auto"
    columns: Sequence[str] | None = None
    node_type: Any = None
    id: Any = None
    label: Any = None
    text: Any = None
    links: Mapping[Any, str] | None = None
    sep: Any = "auto"
    sheet: Any = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    ids: str = "auto"
    directions: str | None = None
    repeats: str | None = None
    self_loops: str | None = None
    incomplete: str | None = None
    between_layers: str | None = None
    negative: str | None = None
    shape: str | None = None
    time: Any = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) is not None:
                check_choice(f"value of {name}", getattr(self, name), choices)
        if self.delimiter is not None and (not isinstance(self.delimiter, str) or len(self.delimiter.encode()) != 1):
            expected = "one character, such as ';', or ' ' for any spaces"
            raise InputError(f"delimiter must be {expected}; got {self.delimiter!r}.")
        if self.columns is not None and not isinstance(self.columns, list | tuple):
            raise InputError(f"columns must be a list such as ['source', 'target'], not {self.columns!r:.60}.")
        times = self.time if isinstance(self.time, list) and self.time else [self.time]
        if self.time is not None and not all(isinstance(x, str | int) and not isinstance(x, bool) for x in times):
            raise InputError(
                f"time must be a column's name or number, a list of those, or 'auto'; got {self.time!r:.60}."
            )
        if self.links is not None and not isinstance(self.links, Mapping):
            raise InputError(f"links must be a dict such as {{'cast': 'actor'}}, not {self.links!r:.60}.")
        kinds = self.node_type if isinstance(self.node_type, list | tuple) else [self.node_type] * 2
        if self.node_type is not None and (len(kinds) != 2 or not all(isinstance(x, str) and x.strip() for x in kinds)):
            expected = "a name, or a pair of names for the two ends"
            raise InputError(f"node_type must be {expected}; got {self.node_type!r:.60}.")

    @property
    def end_types(self) -> tuple[str | None, str | None]:
        return tuple(self.node_type) if isinstance(self.node_type, list | tuple) else (self.node_type, self.node_type)

    def two_types(self, left: str, right: str) -> tuple[str, str]:
        """The types of two sets of nodes that must stay apart. A single node_type names the first."""
        first, second = self.end_types
        first = first or left
        return first, next(kind for kind in (second, right, f"other {right}") if kind and kind != first)


@dataclass(frozen=True, eq=False)
class Ties:
    """Rows of edges or links, still as text.

    `cells` has source and target, and may have layer, target_layer, source_type and target_type. `defaults` stands
    in for those that it lacks. A weight is NaN where a row has none. With a column time, `defaults` has that
    column's name as time, and as record_type the rows' type if the time is that of a record.
    """

    cells: pd.DataFrame
    weights: Floats | None
    place: Place
    defaults: Mapping[str, str | None] = field(default_factory=dict)
    directed: Any = UNSAID  # or DIRECTED or UNDIRECTED; for all rows, or for each


@dataclass(frozen=True, eq=False)
class Nodes:
    """Nodes by their names as text, with attributes. A column node_type gives each its own type."""

    names: Sequence[str]
    attributes: pd.DataFrame
    place: Place
    node_type: str | None = None
    label: str | None = None  # the attribute that names them


def bare_nodes(names: Sequence[str], place: Place, node_type: str | None) -> Nodes:
    """Nodes without attributes, which are listed as they may have no ties."""
    return Nodes(names, pd.DataFrame(index=pd.RangeIndex(1, len(names) + 1)), place, node_type)


@dataclass
class DeclaredLayer:
    text: str | None = None
    node_type: str | None = None
    a_node: str | None = None  # whose type the layer has


@dataclass
class Draft:
    options: Options
    report: ReadReport = field(default_factory=ReadReport)
    ties: list[Ties] = field(default_factory=list)
    nodes: list[Nodes] = field(default_factory=list)
    layers: dict[str, DeclaredLayer] = field(default_factory=dict)
    layer_names: dict[str, str] = field(default_factory=dict)  # by the ids that the ties use
    negative_layers: set[str] = field(default_factory=set)  # whose weights have lost their minus sign
    # With time=, by pair of types: each link's two positions, and its place in a list of layers.
    link_rows: dict[tuple[str, str], tuple[Ints, Ints, list[str]]] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    name: str | None = None
    credit: str | None = None

    def say(self, step: str) -> None:
        if step not in self.report.steps:
            self.report.steps.append(step)

    def doubt(self, guess: str) -> None:
        """A step that could be wrong, and so also goes into a warning."""
        self.say(guess)
        self.doubts.append(guess)
