"""The `load` function."""

import os
from typing import IO, Any

from mlnb.app.catalogue import catalogue
from mlnb.core.store import NetworkData
from mlnb.io.archive.codec import State
from mlnb.io.archive.saving import read_archive
from mlnb.model.communities import Communities, restore_result
from mlnb.model.network import MultilayerNetwork, network_of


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
    return read_archive(path, _restored)


def _restored(data: NetworkData, state: State | None) -> MultilayerNetwork | Communities:
    net, classes = network_of(data), [kind for method in catalogue() for kind in method.results]
    return net if state is None else restore_result(net, state, classes)
