"""A network together with the Python that makes it."""

import hashlib
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mlnb.core.errors import InputError
from mlnb.core.progress import checkpoint
from mlnb.core.wording import as_call, as_code, counted, plural
from mlnb.model.base import store_of
from mlnb.model.network import MultilayerNetwork

HASHED_PIECE = 8_000_000


@dataclass(frozen=True)
class Step:
    """One call of a network's ``add_`` methods. The names of its fields are part of the workbench's file format."""

    method: str
    arguments: tuple[str, ...]
    options: Mapping[str, Any]

    def code(self) -> str:
        return as_call(f"net.{self.method}", list(map(as_code, self.arguments)), self.options)

    def words(self) -> str:
        """What it joins."""
        options, least = self.options, self.options.get("at_least", 1)
        if self.method == "add_links_through":
            left, right = map(plural, self.arguments)
            return f"Links from {left} to {right}, by way of {plural(options['through'])}"
        how = {
            "add_shared_layer": lambda: f"that have {least} or more {plural(options['shared'])} in common",
            "add_group_layer": lambda: f"with the same “{options['by']}”",
            "add_text_layer": lambda: f"with similar words in “{options['by']}”",
            "add_correlation_layer": lambda: f"with a similar mix of {plural(options['profile'])}",
        }
        return f"Ties between {plural(options['node_type'])} {how[self.method]()}"


@dataclass(frozen=True, eq=False)
class Recipe:
    network: MultilayerNetwork
    start: str | None = None  # the expression that gives the network before the steps, if it is known
    files: Mapping[str, str] = field(default_factory=dict)  # the fingerprint of each that it reads
    steps: tuple[Step, ...] = ()

    def extended(self, steps: Iterable[Step]) -> "Recipe":
        """A step that adds no tie is refused."""
        net, steps = self.network.copy(), tuple(steps)
        for step in steps:
            getattr(net, step.method)(*step.arguments, **step.options)
            if not _size(net, step)[0]:
                cure = "Try a lower number." if "at_least" in step.options else "Try another column."
                raise InputError(f"{step.words()}: there are none, so nothing was added. {cure}")
        return replace(self, network=net, steps=self.steps + steps)

    def outcome(self, step: Step) -> str:
        ties, reached, nodes = _size(self.network, step)
        return f"{step.words()}: {counted(ties, 'tie')}, which reach {reached:,} of the {nodes:,}."

    def code(self) -> str:
        return "\n".join([f"net = {self.start}", *(step.code() for step in self.steps)])

    def can_run_again(self) -> bool:
        return self.start is not None and all(fingerprint(path) == mark for path, mark in self.files.items())


def fingerprints(paths: str | Sequence[str]) -> dict[str, str]:
    return {path: fingerprint(path) for path in ([paths] if isinstance(paths, str) else paths)}


def fingerprint(path: str) -> str:
    """Of a file's content, or of the names, sizes and times of a folder's files. Empty if it cannot be read."""
    digest, place = hashlib.sha256(), Path(os.path.expanduser(path))
    try:
        if place.is_dir():
            for file in sorted(filter(Path.is_file, place.rglob("*"))):
                checkpoint()
                digest.update(ascii((str(file.relative_to(place)), file.stat().st_size, file.stat().st_mtime)).encode())
        elif place.is_file():
            with place.open("rb") as content:
                while piece := content.read(HASHED_PIECE):
                    checkpoint()
                    digest.update(piece)
        else:
            return ""
    except OSError:
        return ""
    return digest.hexdigest()


def _size(net: MultilayerNetwork, step: Step) -> tuple[int, int, int]:
    """The ties that the step made, the nodes that have one, and all nodes of their type."""
    store = store_of(net)
    if step.method == "add_links_through":
        degrees = (store.link_matrix(*step.arguments) > 0).sum(axis=1)
        return int(degrees.sum()), int((degrees > 0).sum()), len(degrees)
    degrees = store.layers[step.arguments[0]].degrees()
    return int(degrees.sum()) // 2, int((degrees > 0).sum()), len(degrees)
