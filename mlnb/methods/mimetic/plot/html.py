"""MIMETIC's summary, and its page for one community."""

from typing import Any

import pandas as pd

from mlnb.core.wording import counted, shorten
from mlnb.measures.cover import NAMED_MEMBERS
from mlnb.methods.mimetic.algorithm.cover import PatternCover
from mlnb.plotting import markup
from mlnb.plotting.summaries import MAX_MEMBERS, more_note, name_list, result_html

MAX_ROWS = 15


def mimetic_html(cover: PatternCover, notes: list[str]) -> str:
    kind, rows = cover.cliques.node_type, []
    for community, found in enumerate(cover.patterns[:MAX_ROWS]):
        layer, more = shorten(cover.cliques.names[found.layers[0]], 52), len(found.layers) - 1
        about = markup.lines(
            markup.strong(cover.in_common(community)),
            name_list(cover.member_names(kind, community, NAMED_MEMBERS)),
            markup.faint(f"in {layer}" + f" + {more:,} more" * bool(more)),
        )
        size = markup.lines(f"{len(found.nodes):,}", _by_text(int(found.by_text.sum())))
        rows.append((community, cover.qualities[community], size, about))
    header = ["#", "Q", "size", "keywords, strongest members and defining layers"]
    proof = markup.paragraph(
        markup.strong(f"{cover.found.proven} of {len(cover)} proven"), "to be the best that there are."
    )
    return result_html(cover, notes, *([proof] if len(cover) else []), table=(header, rows))


def community_html(cover: PatternCover, community: int, members: pd.DataFrame) -> str:
    found = cover.patterns[community]
    intervals = cover.intervals(community, found).head(MAX_MEMBERS)
    layers = [
        (shorten(row.name, 90), f"[{row.low:.3f}, 1]".replace(" ", "\N{NO-BREAK SPACE}"), row.inside)
        for row in intervals.itertuples()
    ]
    # Those by text alone come last, and must not be the ones cut off.
    shown = members.groupby("by_text").head(MAX_MEMBERS)
    rows = [
        (row.name, row.membership, f"text alone, via {shorten(row.via, 70)}" if row.by_text else _inside(row.links))
        for row in shown.itertuples()
    ]
    proof = "proven" if community < cover.found.proven else "not proven"
    return markup.block(
        markup.paragraph(markup.strong(cover.in_common(community)), f"Q = {cover.qualities[community]:,.1f}, {proof}."),
        markup.paragraph(markup.strong("Defining layers"), f"({len(found.layers):,})"),
        markup.scrolling(markup.table(["layer", "interval", "really in it"], layers)),
        *more_note(len(found.layers) - len(layers), "intervals"),
        markup.paragraph(markup.strong("Members"), f"({len(members):,}; {found.by_text.sum():,} by text alone)"),
        markup.scrolling(markup.table(["name", "mean membership", "comes by"], rows)),
        *more_note(len(members) - len(rows), f"members({community})"),
    )


def _by_text(count: int) -> Any:
    return markup.faint(f"{count:,} by text") if count else ""


def _inside(layers: int) -> str:
    return f"being in {counted(layers, 'defining layer')}"
