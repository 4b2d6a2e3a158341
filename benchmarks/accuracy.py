"""NMI of every multiplex method against known groups, as a mean over five seeds; one at ten times the size."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import mlnb
from benchmarks import real_data
from benchmarks.licod import PAPER
from mlnb.datasets import planted_multiplex

SEEDS = range(5)


def licod(**options: object) -> Callable[..., mlnb.Communities]:
    return lambda net, seed: mlnb.mux_licod(net, **options)


METHODS = {
    "mux_licod": licod(),
    "mux_licod, delta 0.5": licod(delta=0.5),
    "mux_licod, the paper's": licod(**PAPER),
    "binary aggregation, LICOD": partial(mlnb.layer_aggregation, scheme="binary", detector="licod"),
    "ensemble, LICOD, threshold 0.5": partial(mlnb.ensemble_clustering, detector="licod", threshold=0.5),
    **{f"flatten, {method}": partial(mlnb.flatten, method=method) for method in ["onnela", "barrat", "even", "single"]},
    **{
        f"flatten, {method}, the paper's": partial(mlnb.flatten, method=method, detector="multilevel", floor=1e-9)
        for method in ["onnela", "barrat"]
    },
    **{
        name: getattr(mlnb, name)
        for name in ["ensemble_clustering", "multiplex_modularity", "multilayer_infomap", "sc_ml"]
    },
}


def licod_departures(aucs: mlnb.MultilayerNetwork) -> None:
    """What each departure is worth: the paper's choice alone among our defaults, and ours alone among the paper's."""
    rows = {}
    for name, value in PAPER.items():
        calls = {"only this as in the paper": {name: value}, "all others": {x: PAPER[x] for x in PAPER if x != name}}
        rows[name] = {key: mlnb.mux_licod(aucs, **options).scores("group")["nmi"] for key, options in calls.items()}
    print("mux_licod on aucs", pd.DataFrame(rows).T.round(3).to_string(), sep="\n", flush=True)


def main() -> None:
    licod_departures(mlnb.datasets.load("aucs"))
    sets = {"aucs": [mlnb.datasets.load("aucs")] * len(SEEDS)}
    if real_data.FOLDER is not None:
        sets["politics-uk"] = [real_data.politics_uk(real_data.FOLDER)] * len(SEEDS)
    sets["sparse"] = [planted_multiplex(degree=4, seed=seed) for seed in SEEDS]
    sets["noisy"] = [planted_multiplex(layers=2, noise_layers=3, seed=seed) for seed in SEEDS]
    sets["sparse, ten times the size"] = [planted_multiplex(5000, groups=100, degree=4)]
    table = {
        name: {
            label: np.mean([method(net, seed=seed).scores("group")["nmi"] for seed, net in enumerate(nets)])
            for label, method in METHODS.items()
        }
        for name, nets in sets.items()
    }
    print(pd.DataFrame(table).round(3).to_string())
    print("target for mux_licod: 0.85 on aucs, 0.9 on sparse")
