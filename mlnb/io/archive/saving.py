"""mlnb's own file: a zip of one JSON document and numpy arrays. docs/formats.md describes it."""

import io
import json
import zipfile
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import IO, Any, TypeVar

import numpy as np

from mlnb.core.errors import InputError
from mlnb.core.layers import EdgeLayer, GroupLayer, Layer
from mlnb.core.nodes import NodeTable
from mlnb.core.progress import report, tracked, with_progress_bar
from mlnb.core.report import ReadReport
from mlnb.core.store import NetworkData, Store
from mlnb.io.archive.codec import Decoder, Encoder, State
from mlnb.io.files import DAMAGE, ZIP_MAGIC, ReadBudget, damaged, file_of
from mlnb.io.stoppable import stoppably, write_whole

FORMAT, DOCUMENT = 2, "mlnb.json"
T = TypeVar("T")


@with_progress_bar
def write_archive(path: Any, data: NetworkData, result: State | None) -> None:
    write_state(path, {"network": network_state(data), "result": result})


def write_state(path: Any, state: State) -> None:
    write_whole(lambda file: _write(file, state), path)


def _write(file: IO[bytes], state: State) -> None:
    encode = Encoder()
    document = json.dumps({"format": FORMAT, "content": encode(state)}, allow_nan=False, separators=(",", ":"))
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        with archive.open(DOCUMENT, "w", force_zip64=True) as part:
            part.write(document.encode())
        for number, array in enumerate(tracked(encode.arrays, "Saving")):
            with archive.open(f"{number}.npy", "w", force_zip64=True) as part:
                np.save(part, array, allow_pickle=False)


@with_progress_bar
def read_archive(path: Any, restore: Callable[[State], T]) -> T:
    """`restore` gets the state that was written. Whatever it trips over counts as damage."""
    return stoppably(lambda: _read(path, restore))


def _read(path: Any, restore: Callable[[State], T]) -> T:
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
        return restore(Decoder(partial(_array, archive))(document["content"]))
    except InputError:
        raise
    except (*DAMAGE, ValueError, LookupError, TypeError, AttributeError, ArithmeticError, MemoryError) as error:
        raise damaged(file.name, error) from None


def _array(archive: zipfile.ZipFile, number: int) -> np.ndarray:
    report("Loading", number / len(archive.filelist))
    return np.load(io.BytesIO(archive.read(f"{number}.npy")), allow_pickle=False)


def network_state(data: NetworkData) -> State:
    store = data.store
    return {
        "name": data.name,
        "credit": data.credit,
        "report": data.report and asdict(data.report),
        "nodes": {
            kind: {"ids": x.ids, "attributes": x.attributes, "label": x.label} for kind, x in store.nodes.items()
        },
        "layers": {name: _layer_state(layer) for name, layer in store.layers.items()},
        "links": dict(store.links),
    }


def _layer_state(layer: Layer) -> State:
    about: State = {
        "node_type": layer.node_type,
        "text": layer.text,
        **({"is_negative": True} if layer.is_negative else {}),
    }
    if isinstance(layer, GroupLayer):
        return {**about, "labels": layer.labels, "group_names": layer.group_names}
    if layer.is_directed:
        return {**about, "arcs": layer.directed_adjacency()}
    return {**about, "matrix": layer.adjacency()}


def _restored_layer(state: State) -> Layer:
    if "arcs" in state:
        return EdgeLayer.of_arcs(**state)
    return GroupLayer(**state) if "labels" in state else EdgeLayer(**state)


def restored_network(state: State) -> NetworkData:
    nodes = {
        kind: NodeTable({node: at for at, node in enumerate(saved["ids"])}, saved["attributes"], saved["label"])
        for kind, saved in state["nodes"].items()
    }
    layers = {name: _restored_layer(x) for name, x in state["layers"].items()}
    sizes: list[Any] = [(len(layer.degrees()), len(nodes[layer.node_type])) for layer in layers.values()]
    sizes += [(matrix.shape, tuple(len(nodes[kind]) for kind in pair)) for pair, matrix in state["links"].items()]
    if any(found != expected for found, expected in sizes):
        raise ValueError("its layers do not fit its nodes")
    report = state["report"] and ReadReport(**state["report"])
    return NetworkData(Store(nodes, layers, state["links"]), state["name"], state["credit"], report)
