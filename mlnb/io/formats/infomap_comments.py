"""Infomap's format numbers its layers and has no node types, so mlnb writes those in comments that Infomap skips."""

import json
import re
from dataclasses import dataclass, field, replace

import numpy as np

from mlnb.io.draft import DIRECTED, UNDIRECTED, DeclaredLayer, Draft, Nodes, Ties

FIRST_LINE = "# A multilayer network for Infomap, written by mlnb. A node's name is its id."
COMMENT = re.compile(r'(?m)^# (layer|directed layer|nodes up to) (\d{1,18}) (".*")[ \t]*$')


@dataclass
class Comments:
    names_are_ids: bool = False
    layers: dict[str, str] = field(default_factory=dict)  # names by number
    types: dict[int, str] = field(default_factory=dict)  # by the number of their last node
    directed: set[str] = field(default_factory=set)  # the names of those layers

    def lines(self) -> list[str]:
        layers = [f"# {'directed ' * (x in self.directed)}layer {at} {json.dumps(x)}" for at, x in self.layers.items()]
        return [FIRST_LINE, *layers, *(f"# nodes up to {last} {json.dumps(x)}" for last, x in self.types.items())]

    def applied(self, nodes: Nodes, ties: Ties, draft: Draft) -> tuple[Nodes, Ties]:
        """The nodes and ties with their names and directions back."""
        if not self.names_are_ids:
            return nodes, ties
        attributes, cells = nodes.attributes, ties.cells
        if "layer" in cells:
            names = {role: cells[role].map(lambda x: self.layers.get(x, x)) for role in ("layer", "target_layer")}
            cells = cells.assign(**names)
            ties = replace(ties, directed=np.where(cells["layer"].isin(self.directed), DIRECTED, UNDIRECTED))
            for name in self.layers.values():
                draft.layers.setdefault(name, DeclaredLayer())
        if self.types:
            kinds = [next((x for last, x in self.types.items() if at < last), None) for at in range(len(attributes))]
            attributes = attributes.assign(node_type=kinds)
        if "name" in attributes and attributes["name"].is_unique and not attributes["name"].hasnans:
            ids = dict(zip(nodes.names, attributes["name"], strict=True))
            cells = cells.assign(**{end: cells[end].map(lambda x: ids.get(x, x)) for end in ("source", "target")})
            nodes, attributes = replace(nodes, names=list(ids.values())), attributes.drop(columns="name")
        return replace(nodes, attributes=attributes), replace(ties, cells=cells)


def read_comments(text: str) -> Comments:
    comments = Comments(text.startswith(FIRST_LINE))
    for kind, number, quoted in COMMENT.findall(text) if comments.names_are_ids else ():
        try:
            name = json.loads(quoted)
        except ValueError:
            name = quoted[1:-1]
        if kind == "nodes up to":
            comments.types[int(number)] = name
        else:
            comments.layers[number] = name
        if kind == "directed layer":
            comments.directed.add(name)
    return comments
