"""mlnb's own file: a zip of one JSON document and numpy arrays. docs/formats.md describes it."""

import io
import json
import os
import zipfile
from dataclasses import asdict
from typing import IO, Any

import numpy as np

from mlnb.core.errors import InputError
from mlnb.core.layers import EdgeLayer, GroupLayer, Layer
from mlnb.core.nodes import NodeTable
from mlnb.core.report import ReadReport
from mlnb.core.store import Store
from mlnb.io.archive.codec import Decoder, Encoder
from mlnb.io.archive.saved_results import restored_result, result_state
from mlnb.io.atomic import atomic_write
from mlnb.io.files import DAMAGE, ZIP_MAGIC, ReadBudget, damaged, file_of
from mlnb.model.communities import Communities
from mlnb.model.network import MultilayerNetwork, store_of

FORMAT, DOCUMENT = 1, "mlnb.json"


def save(thing: MultilayerNetwork | Communities, path: Any) -> None:
    net = thing._network if isinstance(thing, Communities) else thing
    state = {"network": _network_state(net), "result": result_state(thing) if isinstance(thing, Communities) else None}
    encode = Encoder()
    document = json.dumps({"format": FORMAT, "content": encode(state)}, allow_nan=False, separators=(",", ":"))
    with atomic_write(path) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        with archive.open(DOCUMENT, "w", force_zip64=True) as part:
            part.write(document.encode())
        for number, array in enumerate(encode.arrays):
            with archive.open(f"{number}.npy", "w", force_zip64=True) as part:
                np.save(part, array, allow_pickle=False)


def load(path: str | os.PathLike[str] | IO[bytes]) -> Any:
    """The network or result that ``save`` wrote, whole, with ids of the types that they had.

    No method runs again, and nothing in the file is executed. A function or encoder in a result's ``params`` comes
    back as its line of code only.

    Examples
    --------
    >>> import mlnb, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     mlnb.datasets.load("aucs").save(pathlib.Path(folder) / "aucs.mlnb")
    ...     load(pathlib.Path(folder) / "aucs.mlnb")
    <MultilayerNetwork 'aucs': 61 nodes of 1 type, 5 layers, 0 link sets>
    """
    file = file_of(path, ReadBudget())
    if len(file.data) < len(ZIP_MAGIC[0]):
        raise damaged(file.name, EOFError("it is empty"))
    archive = file.archive() if file.data.startswith(ZIP_MAGIC) else None
    if archive is None or DOCUMENT not in archive.namelist():
        raise InputError(f"{file.name} was not saved by mlnb. For other formats, use mlnb.read.")
    try:
        document = json.loads(archive.read(DOCUMENT))
        if document["format"] > FORMAT:
            raise InputError(
                f"{file.name} is of format {document['format']}, and this mlnb knows up to {FORMAT}. Upgrade mlnb."
            )
        decode = Decoder(lambda number: np.load(io.BytesIO(archive.read(f"{number}.npy")), allow_pickle=False))
        state = decode(document["content"])
        net = _restored_network(state["network"])
        return net if state["result"] is None else restored_result(net, state["result"])
    except InputError:
        raise
    except (*DAMAGE, ValueError, LookupError, TypeError, AttributeError, ArithmeticError, MemoryError) as error:
        raise damaged(file.name, error) from None


def _network_state(net: MultilayerNetwork) -> dict[str, Any]:
    store = store_of(net)
    return {
        "name": net.name,
        "credit": net.credit,
        "report": net.report and asdict(net.report),
        "nodes": {
            kind: {"ids": x.ids, "attributes": x.attributes, "label": x.label} for kind, x in store.nodes.items()
        },
        "layers": {name: _layer_state(layer) for name, layer in store.layers.items()},
        "links": dict(store.links),
    }


def _layer_state(layer: Layer) -> dict[str, Any]:
    about = {"node_type": layer.node_type, "text": layer.text}
    if isinstance(layer, GroupLayer):
        return {**about, "labels": layer.labels, "group_names": layer.group_names}
    return {**about, "matrix": layer.adjacency()}


def _restored_network(state: dict[str, Any]) -> MultilayerNetwork:
    nodes = {
        kind: NodeTable({node: at for at, node in enumerate(saved["ids"])}, saved["attributes"], saved["label"])
        for kind, saved in state["nodes"].items()
    }
    layers = {name: (GroupLayer if "labels" in x else EdgeLayer)(**x) for name, x in state["layers"].items()}
    sizes: list[Any] = [(len(layer.degrees()), len(nodes[layer.node_type])) for layer in layers.values()]
    sizes += [(matrix.shape, tuple(len(nodes[kind]) for kind in pair)) for pair, matrix in state["links"].items()]
    if any(found != expected for found, expected in sizes):
        raise ValueError("its layers do not fit its nodes")
    net = MultilayerNetwork(name=state["name"], credit=state["credit"])
    net._store, net.report = Store(nodes, layers, state["links"]), state["report"] and ReadReport(**state["report"])
    return net
