"""GraphML and GEXF know layers only from their edges. A closing comment keeps their order, and the empty ones."""

import json
import re

from mlnb.core.store import Store
from mlnb.io.draft import DeclaredLayer, Draft
from mlnb.io.formats.flat import xml_text

START, END = "<!-- mlnb layers: ", " -->"


def layers_comment(store: Store) -> bytes:
    listed = [[xml_text(name).strip(), xml_text(layer.node_type)] for name, layer in store.layers.items()]
    text = json.dumps(listed).replace("--", r"-\u002d")  # a comment may not have two hyphens in a row
    return f"\n{START}{text}{END}\n".encode()


def declare_layers(text: str, draft: Draft) -> None:
    found = re.fullmatch(f"{START}(.*){END}\\s*", text[max(text.rfind(START), 0) :])
    if not found or draft.options.layer not in ("auto", "layer"):
        return
    try:
        listed = {str(name): str(kind) for name, kind in json.loads(found[1])}
    except (ValueError, TypeError, RecursionError):  # someone edited it, and the edges still say all that matters
        return
    for name, kind in listed.items():
        draft.layers.setdefault(name, DeclaredLayer(node_type=kind))
