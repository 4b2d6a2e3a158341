"""MIMETIC's summary, its page for one community, and what its interactive view draws."""

from typing import Any

import numpy as np

from mlnb.core.layers import EdgeLayer
from mlnb.core.matrices import Matrix, from_rows
from mlnb.core.wording import counted, shorten
from mlnb.methods.mimetic.algorithm.membership import FULL
from mlnb.methods.mimetic.result import Mimetic
from mlnb.model.communities import NAMED_MEMBERS, Communities
from mlnb.plotting import markup
from mlnb.plotting.summaries import MAX_MEMBERS, more_note, name_list, result_html

SIMILAR_TEXTS = "similar texts"
MAX_ROWS = 15


def mimetic_html(result: Mimetic) -> str:
    kind, rows = result._cliques.node_type, []
    for community, found in enumerate(result._patterns[:MAX_ROWS]):
        layer, more = shorten(result._cliques.names[found.layers[0]], 52), len(found.layers) - 1
        about = markup.lines(
            markup.strong(result._in_common(community)),
            name_list(result._names(kind, community, NAMED_MEMBERS)),
            markup.faint(f"in {layer}" + f" + {more:,} more" * bool(more)),
        )
        size = markup.lines(f"{len(found.nodes):,}", _by_text(int(found.by_text.sum())))
        rows.append((community, result.quality[community], size, about))
    header = ["#", "Q", "size", "keywords, strongest members and defining layers"]
    proof = markup.paragraph(
        markup.strong(f"{result.proven} of {len(result)} proven"), "to be the best that there are."
    )
    return result_html(result, *([proof] if len(result) else []), table=(header, rows))


def community_html(result: Mimetic, community: int) -> str:
    found, members = result._patterns[community], result.members(community)
    intervals = result._intervals(community, found).head(MAX_MEMBERS)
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
    proof = "proven" if community < result.proven else "not proven"
    return markup.block(
        markup.paragraph(
            markup.strong(result._in_common(community)), f"Q = {result.quality[community]:,.1f}, {proof}."
        ),
        markup.paragraph(markup.strong("Defining layers"), f"({len(found.layers):,})"),
        markup.scrolling(markup.table(["layer", "interval", "really in it"], layers)),
        *more_note(len(found.layers) - len(layers), "intervals"),
        markup.paragraph(markup.strong("Members"), f"({len(members):,}; {found.by_text.sum():,} by text alone)"),
        markup.scrolling(markup.table(["name", "mean membership", "comes by"], rows)),
        *more_note(len(members) - len(rows), f"members({community})"),
    )


def drawable(result: Mimetic, community: int | None) -> Communities:
    """The communities with their layers as further members, on a network that also joins similar layers."""
    cliques, net = result._cliques, result.network
    kind, members, layers = cliques.node_type, dict(result._members), result.layers
    if cliques.layer_type is not None:
        table, layers = result._store.nodes[cliques.layer_type], [SIMILAR_TEXTS]
        behind = [table.by_id[result._layers_behind(number)] for number in range(len(result))]
        members[cliques.layer_type] = from_rows(behind, len(table))
        similar = result._semantics.similar
        layer = EdgeLayer(cliques.layer_type, None, Matrix(similar.maximum(similar.T) / FULL)).take(table.id_rank)
        net._store = net._store.with_layer(SIMILAR_TEXTS, layer)
    drawn = Communities(net, layers, members, result.method, result.params)
    patterns = result._patterns if community is None else [result._patterns[community]]
    by_text, inside = np.zeros((2, len(result._table)), dtype=bool)
    for found in patterns:
        by_text[result._table.by_id[found.nodes[found.by_text]]] = True
        inside[result._table.by_id[found.nodes[~found.by_text]]] = True
    drawn._traits, drawn._mark, drawn._marked = result._traits, "by text alone", {kind: by_text & ~inside}
    return drawn


def _by_text(count: int) -> Any:
    return markup.faint(f"{count:,} by text") if count else ""


def _inside(layers: int) -> str:
    return f"being in {counted(layers, 'defining layer')}"
