"""The communities of several layers, each found on its own."""

from collections.abc import Sequence

from mlnb.algorithms.detectors import Detector
from mlnb.algorithms.partitions import Partition, detected_partition
from mlnb.core.progress import muted, tracked
from mlnb.core.store import Store
from mlnb.core.threads import thread_map


def layer_partitions(
    store: Store, layers: Sequence[str], detector: Detector, seed: int, resolution: float, *, directed: bool = False
) -> list[Partition]:
    """The layers share the cores, unless the detector is the user's own, which may not be safe on several threads."""

    def detected(name: str) -> Partition:
        with muted():
            return detected_partition(store, name, detector, seed, resolution, directed=directed)

    found = map(detected, layers) if callable(detector) else thread_map(detected, layers)
    return [next(found) for _ in tracked(layers, "Finding the communities of each layer")]
