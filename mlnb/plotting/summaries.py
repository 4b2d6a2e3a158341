"""HTML summaries of networks and results."""

import base64
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd
from markupsafe import Markup

from mlnb.core.wording import counted, shorten
from mlnb.model.communities import NAMED_MEMBERS, Communities
from mlnb.model.network import MultilayerNetwork, store_of
from mlnb.plotting import markup

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_ROWS = 12
MAX_LAYERS = 30
MAX_MEMBERS = 100
Table = tuple[Sequence[str], Sequence[Sequence[Any]]]  # a header and rows


def network_html(net: MultilayerNetwork) -> str:
    store = store_of(net)
    types = "; ".join(f"{kind} {len(table):,}" for kind, table in store.nodes.items()) or "none yet"
    parts: list[Any] = [markup.paragraph(markup.strong(net.name or "Multilayer network"), f"· Nodes: {types}")]
    if store.layers:
        layers = net.summary().reset_index()
        used = [name for name in layers if name not in ("groups", "text") or layers[name].dropna().astype(bool).any()]
        parts.append(markup.frame_table(layers[used].head(MAX_LAYERS)))
        parts += more_note(len(layers) - MAX_LAYERS, "summary()")
    if store.links:
        links = "; ".join(f"{left} – {right} {matrix.nnz:,}" for (left, right), matrix in store.links.items())
        parts.append(markup.paragraph(f"Links: {links}"))
    if net.credit:
        parts.append(markup.paragraph(markup.faint(f"Data: {net.credit}")))
    if net.report:
        first, *rest = net.report._lines()
        parts.append(markup.paragraph(markup.faint(markup.lines(markup.strong(first), *rest[-MAX_ROWS:]))))
        parts += more_note(len(rest) - MAX_ROWS, "report")
    return markup.block(*parts)


def result_html(result: Communities, *details: Any, table: Table | None = None) -> str:
    """`details` are a method's own pieces, which go above the table; `table` replaces the usual one."""
    found = counted(len(result), "community", "communities")
    header, rows = table or _first_communities(result)
    return markup.block(
        markup.paragraph(markup.strong(found), f"from {result.method}, covering {result.coverage:.0%} of the nodes."),
        *(markup.paragraph(markup.strong("Note:"), note) for note in result.notes),
        *details,
        markup.table(header, rows),
        *more_note(len(result) - len(rows), "summary()"),
    )


def _first_communities(result: Communities) -> Table:
    header = ["community", "size", "prominent members", "in common", *([f"{result._mark}s"] if result._mark else [])]
    rows = []
    for community in range(min(len(result), MAX_ROWS)):
        names = markup.lines(*(name_list(result._names(kind, community, NAMED_MEMBERS)) for kind in result._members))
        marked = result._marked_names(community)
        marks = name_list(marked[:NAMED_MEMBERS]) + (" …" if len(marked) > NAMED_MEMBERS else "")
        rows.append((community, result._sizes[community], names, result._in_common(community), marks)[: len(header)])
    return header, rows


def scores_html(results: Mapping[str, Communities], truth: Any, leave_out: Sequence[str] = ()) -> str:
    """The results' measures side by side."""
    table = pd.DataFrame({name: result.scores(truth).drop(list(leave_out)) for name, result in results.items()})
    return markup.block(
        markup.frame_table(table.rename(index=lambda name: name.replace("_", " ")).reset_index(names="measure"))
    )


def figure_html(figure: "Figure") -> str:
    """The figure at the tab's width. One too wide to read at that width scrolls."""
    from mlnb.plotting.style import svg

    image = Markup(
        '<img alt="{}" style="width:100%;min-width:{:.0f}px;max-width:{:.0f}px" src="data:image/svg+xml;base64,{}">'
    )
    inches = figure.get_figwidth()
    return markup.block(
        image.format(figure.get_suptitle(), 70 * inches, 100 * inches, base64.b64encode(svg(figure)).decode())
    )


def members_html(result: Communities, community: int) -> str:
    parts: list[Any] = []
    for kind, members in result.members(community).groupby("node_type", sort=False):
        shown = members.head(MAX_MEMBERS).assign(node=lambda frame: frame["node"].map(str))
        columns = ["name", *(["node"] if (shown["node"] != shown["name"]).any() else [])]
        columns += ["links", "edges"] if len(result._members) > 1 else ["edges"]
        table = markup.frame_table(shown[columns].rename(columns={"node": "id"}))
        rest = more_note(len(members) - MAX_MEMBERS, f"members({community})")
        parts += [markup.paragraph(markup.strong(kind), f"({len(members):,})"), markup.scrolling(table), *rest]
    note = f"Community {community}, most prominent first. Only ties that stay inside it are counted."
    return markup.block(markup.paragraph(markup.faint(note)), *parts)


def community_label(result: Communities, community: int, width: int) -> str:
    """A community's number, with what its members have in common or else its most prominent one."""
    if result._types_apart and (marked := result._marked_names(community)):
        return shorten(f"#{community} {marked[0]}", width)
    traits = [found[community] for found in result._traits.values() if found[community]]
    about = traits or [f"with {name}" for kind in result._members for name in result._names(kind, community, 1)][:1]
    return shorten(f"#{community} {' · '.join(about)}", width)


def name_list(names: list[str]) -> str:
    # Not commas, which titles and names contain.
    return " · ".join(shorten(name, 60) for name in names)


def more_note(hidden: int, method: str) -> list[Any]:
    return [markup.paragraph(markup.faint(f"… and {hidden:,} more; {method} has them all."))] if hidden > 0 else []
