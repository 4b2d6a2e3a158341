"""Widget panels that run a method and show its result in the notebook."""

from mlnb.panels.kcommunities import KCommunitiesPanel

__all__ = ["KCommunitiesPanel"]
