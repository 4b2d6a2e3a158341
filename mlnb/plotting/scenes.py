"""What an interactive view draws: nodes, edges, a legend and a caption, ready for vis-network."""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np
from scipy import sparse

from mlnb.algorithms.layout import favour_communities, positions
from mlnb.core.layers import GroupLayer
from mlnb.core.matrices import Ints, Matrix, entry_rows, from_entries, pattern, row_of
from mlnb.core.memberships import hard_labels
from mlnb.core.store import Store
from mlnb.core.wording import counted, shorten
from mlnb.explaining.names import in_common
from mlnb.measures.cover import Cover
from mlnb.plotting.maps.colours import layer_style
from mlnb.plotting.maps.graph import tie_sources
from mlnb.plotting.style import GREY, PALETTE, colour
from mlnb.plotting.summaries import community_label, name_list

SHAPES = {"dot": "●", "square": "■", "triangle": "▲", "diamond": "◆", "triangleDown": "▼"}
LINK_COLOUR = "#4F7391"
LABEL_WIDTH, MAX_EDGES = 19, 10_000


@dataclass
class Scene:
    title: str
    caption: str = ""
    legend: list[tuple[str, str, str]] = field(default_factory=list)  # symbol, colour, meaning
    layers: list[dict[str, Any]] = field(default_factory=list)  # a name, and the look of its edges
    nodes: list[dict[str, Any]] = field(default_factory=list)
    edges: list[dict[str, Any]] = field(default_factory=list)

    def lay_out(self, weights: Matrix) -> None:
        points = positions(weights, [node["label"] for node in self.nodes]).tolist()
        for number, (node, (x, y)) in enumerate(zip(self.nodes, points, strict=True)):
            node.update(id=number, x=round(x), y=round(y))


def community_scene(cover: Cover, community: int, max_nodes: int) -> Scene:
    """One community, or a prominent core of it, coloured by type."""
    ranked = {kind: cover.ranked(kind, community) for kind in cover.members}
    scene, size = Scene(f"Community {community_label(cover, community, 90)}"), cover.sizes[community]
    drawn = ranked if size <= max_nodes else _core(cover.store, ranked, max_nodes)
    if size > max_nodes:
        scene.caption = f"A core of {max_nodes:,} of the {size:,} members. "
    for number, (kind, nodes) in enumerate(drawn.items()):
        if len(nodes):
            meaning = f"{kind} ({len(nodes):,} of {len(ranked[kind]):,})"
            scene.legend.append((SHAPES[_shape(number)], colour(number), meaning))
            scene.nodes += [_node(cover, kind, node, colour(number), _shape(number)) for node in nodes]
    _connect(scene, cover, drawn)
    return scene


def all_nodes_scene(cover: Cover) -> Scene:
    """Every member, coloured by its largest community and shaped by type."""
    scene = Scene(f"{counted(len(cover), 'community', 'communities')} from {cover.method}")
    drawn, labels = {}, []
    for number, (kind, of_type) in enumerate(hard_labels(cover.members).items()):
        order = cover.store.nodes[kind].by_id
        drawn[kind] = order[of_type[order] >= 0]
        for node in drawn[kind]:
            community = int(of_type[node])
            paint = colour(community) if community < len(PALETTE) else GREY
            scene.nodes.append(_node(cover, kind, node, paint, _shape(number), f"\ncommunity {community}"))
            labels.append(community)
        if len(cover.members) > 1:
            scene.legend.append((SHAPES[_shape(number)], GREY, kind))
    named = sorted(set(labels))
    scene.legend += [("●", colour(i), community_label(cover, i, 28)) for i in named if i < len(PALETTE)]
    if named and named[-1] >= len(PALETTE):
        scene.legend.append(("●", GREY, "later communities"))
    _connect(scene, cover, drawn, np.array(labels))
    return scene


def overview_scene(cover: Cover, count: int) -> Scene:
    """The first `count` communities as dots, each tied to the few that it shares most weight with."""
    scene = Scene(f"{counted(len(cover), 'community', 'communities')} from {cover.method}")
    scene.caption = (f"The first {count}. " if count < len(cover) else "") + "Click a community to open it."
    scene.legend = [("●", colour(0), "community, by size"), ("━", LINK_COLOUR, "its strongest ties to others")]
    sizes = cover.sizes[:count]
    for community, size in enumerate(sizes.tolist()):
        names = [name_list(cover.member_names(kind, community, 3)) for kind in cover.members]
        about = [f"Community {community}: {counted(size, 'member')}", in_common(cover, community), *names]
        label = textwrap.fill(community_label(cover, community, 42), 23, max_lines=2, placeholder="…")
        dot = {"color": colour(0), "shape": "dot", "size": 4 + 11 * (size / max(sizes.max(), 1)) ** 0.5}
        scene.nodes.append({"label": label, "title": "\n".join(filter(None, about)), **dot})
    members = {kind: matrix[:count] for kind, matrix in cover.members.items()}
    between = cover.store.weights_between(cover.layers, members).toarray()
    np.fill_diagonal(between, 0)
    strongest = between >= np.sort(between, axis=1)[:, [-min(3, count)]]
    ties = sparse.triu(Matrix(between * (strongest | strongest.T)), format="coo")
    for u, v, weight in zip(ties.row.tolist(), ties.col.tolist(), ties.data.tolist(), strict=True):
        width = 0.5 + 3 * (weight / between.max()) ** 0.5
        scene.edges.append({"from": u, "to": v, "color": LINK_COLOUR, "width": width})
    scene.lay_out(pattern(Matrix(ties)))
    return scene


def _core(store: Store, ranked: Mapping[str, Ints], size: int) -> dict[str, Ints]:
    """The types take turns to add their most prominent node that is linked to those already taken.

    The most prominent nodes of large communities often have no link to each other.
    """
    pairs = [(left, right) for left in ranked for right in store.linked_types(left) if right in ranked]
    links = {(left, right): store.link_matrix(left, right)[ranked[left]][:, ranked[right]] for left, right in pairs}
    # A node's score is its links to taken nodes; as argmax gives the first of equals, prominence breaks ties.
    scores = {kind: np.zeros(len(nodes)) for kind, nodes in ranked.items()}
    turns = (kind for turn in range(size) for kind in ranked if turn < len(ranked[kind]))
    for kind in islice(turns, size):
        taken = int(np.argmax(np.minimum(scores[kind], 2)))
        scores[kind][taken] = -np.inf
        for (left, right), matrix in links.items():
            if left == kind:
                scores[right][row_of(matrix, taken)] += 1
    return {kind: nodes[np.isinf(scores[kind])] for kind, nodes in ranked.items()}


def _shape(number: int) -> str:
    return list(SHAPES)[number % len(SHAPES)]


def _node(cover: Cover, kind: str, node: int, paint: str, shape: str, note: str = "") -> dict[str, Any]:
    name = cover.store.nodes[kind].names[node]
    if kind in cover.marked and cover.marked[kind][node]:
        marked = {"shape": "star", "size": 13, "title": f"{name} ({kind}, {cover.role}){note}"}
        return {"label": shorten(name, LABEL_WIDTH), "color": paint, **marked}
    return {"label": shorten(name, LABEL_WIDTH), "title": f"{name} ({kind}){note}", "color": paint, "shape": shape}


def _connect(scene: Scene, cover: Cover, drawn: Mapping[str, Ints], labels: Ints | None = None) -> None:
    """Add the edges and links among the drawn nodes, and lay them out; equal `labels` pull together."""
    part, size = cover.store.take(drawn), len(scene.nodes)
    starts = dict(zip(drawn, np.cumsum([0, *map(len, drawn.values())]).tolist(), strict=False))

    def placed(matrix: Matrix, left: str, right: str) -> Matrix:
        return from_entries(starts[left] + entry_rows(matrix), starts[right] + matrix.indices, 1, (size, size))

    ties: dict[int, tuple[str, Matrix]] = {}  # by the number that gives the colour, as on the map
    for number, source in enumerate(tie_sources(cover)):
        if isinstance(source, tuple):
            if source in part.links:
                ties[number] = " – ".join(source), placed(part.links[source], *source)
        elif source in cover.layers and not isinstance(layer := part.layers[source], GroupLayer):
            upper = sparse.triu(layer.adjacency(), format="csr")
            ties[number] = source, placed(upper, layer.node_type, layer.node_type)
        elif source in cover.layers and layer.edge_count:
            scene.caption += f"The groups of layer {source} are cliques, whose edges are not drawn. "
    _add_ties(scene, {number: own for number, own in ties.items() if own[1].nnz})
    if any(node["shape"] == "star" for node in scene.nodes):
        scene.legend.append(("★", GREY, cover.role))
    pulls = sum((matrix + matrix.T for _, matrix in ties.values()), Matrix((size, size)))
    scene.lay_out(pulls if labels is None else favour_communities(pulls, labels))


def _add_ties(scene: Scene, ties: Mapping[int, tuple[str, Matrix]]) -> None:
    """Each layer bends its edges differently, so that all those between the same two nodes show."""
    count = sum(matrix.nnz for _, matrix in ties.values())
    step, opacity = -(-count // MAX_EDGES) or 1, 0.6 if count < 1000 else 0.25
    scene.caption += f"1 in {step} edges is drawn. " * (step > 1)
    for at, (number, (name, matrix)) in enumerate(ties.items()):
        (paint, dashes), bend, found = layer_style(number), 0.3 * (at + 0.5) / len(ties) - 0.15, matrix.tocoo()
        curve = {"enabled": True, "type": "curvedCW" if bend > 0 else "curvedCCW", "roundness": abs(bend)}
        look = {"color": {"color": paint, "highlight": paint, "hover": paint, "opacity": opacity}, "smooth": curve}
        scene.layers.append({"name": shorten(name, 40), "look": look | {"dashes": dashes or False}})
        ends = zip(found.row[::step].tolist(), found.col[::step].tolist(), strict=True)
        scene.edges += [{"from": u, "to": v, "layer": at} for u, v in ends]
