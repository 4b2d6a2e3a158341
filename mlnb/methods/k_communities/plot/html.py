"""k-communities as HTML: their elements, and the steps that made them."""

from typing import Any

from mlnb.core.wording import counted
from mlnb.methods.k_communities.algorithm.composition import CONSISTENT, NONE, OUTCOMES
from mlnb.methods.k_communities.result import KCommunities
from mlnb.plotting import markup
from mlnb.plotting.summaries import MAX_ROWS, community_label, more_note

MAX_PAIRS = 60
NOTHING_PAIRED = "The first step paired nothing. Try weight='edges', or a smaller min_size."


def elements_html(result: KCommunities) -> str:
    if not len(result):
        return markup.block(markup.paragraph(markup.strong("No elements."), NOTHING_PAIRED))
    total = int(result._total.sum())
    found = f"{total:,} total and {counted(len(result) - total, 'partial element')}"
    rows = [
        (element, *(_part(result, element, layer) for layer in result.layers), _verdict(result, element))
        for element in range(min(len(result), MAX_ROWS))
    ]
    return markup.block(
        markup.paragraph(
            markup.strong(found), f"for {result._order_text}, covering {result.coverage:.0%} of the nodes."
        ),
        markup.paragraph(markup.faint("A row's groups belong together. It is total if every step paired them.")),
        markup.table(["", *result.layers, "match"], rows),
        *more_note(len(result) - MAX_ROWS, "summary()"),
    )


def steps_html(result: KCommunities) -> str:
    parts: list[Any] = [markup.paragraph(markup.faint("Each step's bipartite graph: chosen pairs first, then rivals."))]
    for number, step in enumerate(result.steps):
        pairs = step.pairs.sort_values(["paired", "weight"], ascending=False, kind="stable")
        lefts, rights = result.partitions[step.left], result.partitions[step.right]
        rows = [
            (
                community_label(lefts, pair.left, 40),
                community_label(rights, pair.right, 40),
                pair.links,
                pair.weight,
                pair.paired,
            )
            for pair in pairs.head(MAX_PAIRS).itertuples()
        ]
        chosen = f"{pairs['paired'].sum():,} chosen of {counted(len(pairs), 'linked pair')}"
        parts += [
            markup.paragraph(markup.strong(f"{step.left} → {step.right}:"), chosen),
            markup.scrolling(markup.table([step.left, step.right, "links", "weight", "chosen"], rows)),
            *more_note(len(pairs) - MAX_PAIRS, f"steps[{number}].pairs"),
        ]
    return markup.block(*parts)


def _part(result: KCommunities, element: int, layer: str) -> Any:
    community, partition = int(result._tuples.communities[layer][element]), result.partitions[layer]
    if community == NONE:
        return markup.faint("none")
    heading = markup.strong(f"#{community} {partition._in_common(community)}")
    size = markup.faint(f" ({partition._sizes[community]:,})")
    return heading + size + markup.names(result._part_names(element, layer))


def _verdict(result: KCommunities, element: int) -> Any:
    faults = [
        markup.faint(f"{step.left} → {step.right} {OUTCOMES[outcomes[element]]}")
        for step, outcomes in zip(result.steps, result._tuples.outcomes, strict=True)
        if outcomes[element] != CONSISTENT
    ]
    links = counted(int(result._measures["links"].iloc[element]), "link")
    return markup.lines("partial" if faults else markup.strong("✓\N{NO-BREAK SPACE}total"), links, *faults)
