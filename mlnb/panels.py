"""Widget panels that run a method and show its result in the notebook."""

from mlnb.app.importing.panel import ImportPanel
from mlnb.methods.detect.panel import DetectPanel
from mlnb.methods.flattening.panel import FlatteningPanel
from mlnb.methods.k_communities.panel import KCommunitiesPanel
from mlnb.methods.licod.panel import LicodPanel
from mlnb.methods.message_passing.panel import MessagePassingPanel
from mlnb.methods.mimetic.panel import MimeticPanel

__all__ = [
    "DetectPanel",
    "FlatteningPanel",
    "ImportPanel",
    "KCommunitiesPanel",
    "LicodPanel",
    "MessagePassingPanel",
    "MimeticPanel",
]


def __dir__() -> list[str]:
    return list(__all__)
