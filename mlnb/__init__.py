"""Find communities in multilayer networks from a Jupyter notebook."""

import importlib
from typing import TYPE_CHECKING, Any

from mlnb import datasets
from mlnb.app.loading import load
from mlnb.core.errors import InputError, InputWarning
from mlnb.core.limits import limits
from mlnb.core.version import __version__ as __version__
from mlnb.evaluation.comparing import compare
from mlnb.evaluation.sweeping import sweep
from mlnb.methods.abacus.method import abacus
from mlnb.methods.baselines.aggregation import layer_aggregation
from mlnb.methods.baselines.ensemble import ensemble_clustering
from mlnb.methods.baselines.flow import multilayer_infomap
from mlnb.methods.baselines.modularity import multiplex_modularity
from mlnb.methods.baselines.single_graph import layer_communities, type_independent
from mlnb.methods.baselines.spectral import sc_ml
from mlnb.methods.coclustering.method import spectral_coclustering
from mlnb.methods.detect.method import detect, embed
from mlnb.methods.flattening.method import flatten
from mlnb.methods.k_communities.method import k_communities
from mlnb.methods.k_communities.tables import order_table, pairing_table
from mlnb.methods.licod.method import mux_licod
from mlnb.methods.message_passing.method import message_passing
from mlnb.methods.metafac.method import metafac
from mlnb.methods.mimetic.method import mimetic
from mlnb.methods.multislice.method import multislice
from mlnb.model.communities import Communities
from mlnb.model.encoder import BertEncoder
from mlnb.model.fine_tuning import fine_tune
from mlnb.model.given import given_communities
from mlnb.model.network import MultilayerNetwork
from mlnb.model.reading import read

if TYPE_CHECKING:
    from mlnb import panels
    from mlnb.app.workbench.opening import explore

__all__ = [
    "BertEncoder",
    "Communities",
    "InputError",
    "InputWarning",
    "MultilayerNetwork",
    "abacus",
    "compare",
    "datasets",
    "detect",
    "embed",
    "ensemble_clustering",
    "explore",
    "fine_tune",
    "flatten",
    "given_communities",
    "k_communities",
    "layer_aggregation",
    "layer_communities",
    "limits",
    "load",
    "message_passing",
    "metafac",
    "mimetic",
    "multilayer_infomap",
    "multiplex_modularity",
    "multislice",
    "mux_licod",
    "order_table",
    "pairing_table",
    "panels",
    "read",
    "sc_ml",
    "spectral_coclustering",
    "sweep",
    "type_independent",
]


def __getattr__(name: str) -> Any:
    # The panels bring in ipywidgets and matplotlib, which a script may never need.
    if name == "panels":
        return importlib.import_module("mlnb.panels")
    if name == "explore":
        return importlib.import_module("mlnb.app.workbench.opening").explore
    raise AttributeError(f"module 'mlnb' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
