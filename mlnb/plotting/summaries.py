"""HTML summaries of networks and results."""

import base64
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd
from markupsafe import Markup

from mlnb.core.report import report_lines
from mlnb.core.store import NetworkData
from mlnb.core.wording import counted, shorten
from mlnb.explaining.names import in_common, names_of
from mlnb.measures.cover import NAMED_MEMBERS, Cover
from mlnb.plotting import markup

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_ROWS, MAX_LAYERS, MAX_REPORT_LINES = 40, 30, 12
Table = tuple[Sequence[str], Sequence[Sequence[Any]]]  # a header and rows


def network_html(data: NetworkData, reword: Callable[[str], str] = str) -> str:
    store = data.store
    types = "; ".join(f"{kind} {len(table):,}" for kind, table in store.nodes.items()) or "none yet"
    parts: list[Any] = [markup.paragraph(markup.strong(data.name or "Multilayer network"), f"· Nodes: {types}")]
    if store.layers:
        layers = store.summary().reset_index()
        used = [name for name in layers if name not in ("groups", "text") or layers[name].dropna().astype(bool).any()]
        parts.append(markup.frame_table(layers[used].head(MAX_LAYERS)))
        parts += more_note(len(layers) - MAX_LAYERS, "summary()")
    if store.links:
        links = "; ".join(f"{left} – {right} {matrix.nnz:,}" for (left, right), matrix in store.links.items())
        parts.append(markup.paragraph(f"Links: {links}"))
    if data.credit:
        parts.append(markup.paragraph(markup.faint(f"Data: {data.credit}")))
    if data.report:
        first, *rest = map(reword, report_lines(data.report))
        parts.append(markup.paragraph(markup.faint(markup.lines(markup.strong(first), *rest[-MAX_REPORT_LINES:]))))
        parts += more_note(len(rest) - MAX_REPORT_LINES, "report")
    return markup.block(*parts)


def result_html(cover: Cover, notes: Sequence[str], *details: Any, table: Table | None = None) -> str:
    """`details` are a method's own pieces, which go above the table; `table` replaces the usual one."""
    found = counted(len(cover), "community", "communities")
    header, rows = table or _first_communities(cover)
    return markup.block(
        markup.paragraph(markup.strong(found), f"from {cover.method}, covering {cover.coverage:.0%} of the nodes."),
        *(markup.paragraph(markup.strong("Note:"), note) for note in notes),
        *details,
        *communities_table(header, rows, len(cover)),
    )


def communities_table(header: Sequence[str], rows: Sequence[Sequence[Any]], count: int) -> list[Markup]:
    """The rows of the first few of `count` communities."""
    table = markup.table(header, rows)
    rest = f"… and {count - len(rows):,} more. The explorer lists them all, in the table under its map."
    return [
        markup.scrolling(table, 620) if len(rows) > 12 else table,
        *[markup.paragraph(markup.faint(rest))] * (count > len(rows)),
    ]


def _first_communities(cover: Cover) -> Table:
    header = ["#", "name", "size", "prominent members", "in common", *([f"{cover.role}s"] if cover.role else [])]
    rows = []
    for community in range(min(len(cover), MAX_ROWS)):
        names = markup.lines(*(name_list(cover.member_names(kind, community, NAMED_MEMBERS)) for kind in cover.members))
        marked = cover.marked_names(community)
        marks = name_list(marked[:NAMED_MEMBERS]) + (" …" if len(marked) > NAMED_MEMBERS else "")
        about = (markup.strong(names_of(cover)[community]), cover.sizes[community], names, in_common(cover, community))
        rows.append((community, *about, marks)[: len(header)])
    return header, rows


def scores_html(scores: Mapping[str, pd.Series]) -> str:
    """Several results' measures side by side."""
    table = pd.DataFrame(scores).rename(index=lambda name: name.replace("_", " "))
    return markup.block(markup.frame_table(table.reset_index(names="measure")))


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


def community_label(cover: Cover, community: int, width: int) -> str:
    return shorten(f"#{community} {names_of(cover)[community]}", width)


def name_list(names: list[str]) -> str:
    # Not commas, which titles and names contain.
    return " · ".join(shorten(name, 60) for name in names)


def more_note(hidden: int, method: str) -> list[Any]:
    return [markup.paragraph(markup.faint(f"… and {hidden:,} more; {method} has them all."))] if hidden > 0 else []
