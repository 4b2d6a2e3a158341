"""Widget panels that run a method and show its result in the notebook."""

import pkgutil

from mlnb.app.catalogue import catalogue
from mlnb.app.importing.panel import ImportPanel

_classes = [ImportPanel, *(pkgutil.resolve_name(entry.panel) for entry in catalogue() if entry.exports_panel)]
globals().update({panel.__name__: panel for panel in _classes})
__all__ = sorted(panel.__name__ for panel in _classes)


def __dir__() -> list[str]:
    return list(__all__)
