"""MetaFac's soft memberships as a figure, and its summary."""

import numpy as np
from matplotlib.figure import Figure

from mlnb.core.matrices import Floats, by_label
from mlnb.core.wording import counted, shorten_middle
from mlnb.methods.metafac.algorithm.cover import FactorCover
from mlnb.plotting import markup, style
from mlnb.plotting.summaries import community_label, result_html

MAX_COMMUNITIES, MAX_TYPES, MAX_COLUMNS = 20, 4, 300
MIXED_BELOW = 2 / 3


def metafac_html(cover: FactorCover, notes: list[str]) -> str:
    greatest = np.concatenate(list(cover.confidences.values()))
    mixed = (greatest[~np.isnan(greatest)] < MIXED_BELOW).mean()
    about = f"{mixed:.0%} of the members are mixed: they belong to their own community by less than two thirds."
    return result_html(cover, notes, markup.paragraph(about))


def membership_figure(cover: FactorCover) -> Figure:
    shown = min(len(cover), MAX_COMMUNITIES)
    blocks = {kind: _sorted_shares(cover, kind, shown) for kind in cover.members}
    types = [kind for kind, block in blocks.items() if len(block)][:MAX_TYPES]
    part = f" (the {shown} largest of {len(cover):,})" if shown < len(cover) else ""
    figure = style.new_figure(f"How much each node belongs to each community{part}", 8.4, 1.9 + 0.27 * shown)
    panes = figure.subplots(1, len(types), sharey=True, squeeze=False)[0]
    for axes, kind in zip(panes, types, strict=True):
        image = axes.imshow(
            _narrowed(blocks[kind]).T, cmap="Blues", vmin=0, vmax=1, aspect="auto", interpolation="none"
        )
        axes.set_title(f"{shorten_middle(kind, 18)} ({len(blocks[kind]):,})", fontsize=9.5)
        axes.set_xticks([])
        axes.tick_params(left=False)
    panes[0].set_yticks(range(shown), [community_label(cover, row, 34) for row in range(shown)], fontsize=8.5)
    figure.colorbar(image, ax=panes, label="share of the node", fraction=0.04, pad=0.02)
    left_out = f" {counted(len(blocks) - len(types), 'more node type')} not shown." * (len(blocks) > len(types))
    figure.supxlabel(f"Nodes run from left to right, community by community, the surest first.{left_out}", fontsize=8.5)
    return style.disable_mathtext(figure)


def _sorted_shares(cover: FactorCover, node_type: str, communities: int) -> Floats:
    """The members of the first communities, by those communities."""
    labels, shares = cover.main_labels[node_type], cover.soft_memberships(node_type)
    members = np.flatnonzero((labels >= 0) & (labels < communities))
    return shares[members[np.lexsort((-shares[members].max(axis=1), labels[members]))], :communities]


def _narrowed(shares: Floats) -> Floats:
    """Neighbouring nodes are averaged where each would be thinner than a pixel."""
    bins = by_label(np.arange(len(shares)) * min(MAX_COLUMNS, len(shares)) // len(shares))
    return bins @ shares / bins.sum(axis=1)[:, None]
