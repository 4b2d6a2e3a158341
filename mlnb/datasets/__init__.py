"""Sample networks that ship with mlnb."""

from mlnb.datasets.samples import catalog, load, table

__all__ = ["catalog", "load", "table"]
