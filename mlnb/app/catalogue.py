"""The catalogue of methods, which the workbench, `load`, `mlnb.panels`, the contract tests and the API pages read."""

import importlib
import pkgutil

import mlnb.methods
from mlnb.methods import Entry


def catalogue() -> list[Entry]:
    """The entry of every folder in `mlnb.methods`."""
    folders = pkgutil.iter_modules(mlnb.methods.__path__, "mlnb.methods.")
    entries = [importlib.import_module(f"{folder.name}.entry").ENTRY for folder in folders]
    return sorted(entries, key=lambda entry: entry.position)
