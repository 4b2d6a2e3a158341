"""Widget panels that run a method and show its result in the notebook."""

from mlnb.panels.consensus import DetectPanel
from mlnb.panels.flattening import FlatteningPanel
from mlnb.panels.importing import ImportPanel
from mlnb.panels.kcommunities import KCommunitiesPanel
from mlnb.panels.licod import LicodPanel
from mlnb.panels.mimetic import MimeticPanel
from mlnb.panels.passing import MessagePassingPanel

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
