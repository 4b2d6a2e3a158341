"""The MIMETIC paper's comparison with its rivals (its Figure 5), on Wikispeedia."""

from collections.abc import Callable
from functools import partial

import mlnb
from benchmarks import real_data
from benchmarks.harness import show, timed
from mlnb.text.locating import ModelUnavailable

PAPERS_MODEL = "google-bert/bert-base-uncased"
# By delta, the F1 that the paper reports.
REPORTED = {0.2: 0.426, 0.4: 0.431, 0.6: 0.422, 0.8: 0.381}
REPORTED_BOOL = {0.2: 0.374, 0.4: 0.364, 0.6: 0.315, 0.8: 0.332}


def main() -> None:
    """The times leave out fine-tuning and embedding the texts."""
    if real_data.FOLDER is None:
        return print("It needs --data.")
    net, truth = real_data.wikispeedia(real_data.FOLDER)

    def measure(what: str, run: Callable[..., mlnb.Communities], in_paper: float | None = None) -> None:
        result, seconds = timed(run, net)
        scores = result.scores(truth)
        figures = f"{scores['jaccard']:.3f}, {scores['f1']:.3f}, {len(result)}, {seconds:.1f} s"
        show(f"{what}: Jaccard, F1, groups, time", figures + f" (F1 in the paper: {in_paper})" * bool(in_paper))

    def by_delta(what: str, reported: dict[float, float], **options: object) -> None:
        for delta, f1 in reported.items():
            measure(f"{what}, delta {delta}", partial(mlnb.mimetic, delta=delta, k=50, **options), f1)

    measure("Mucha, by multiplex_modularity", mlnb.multiplex_modularity, 0.187)
    measure("layer_aggregation", mlnb.layer_aggregation)
    measure("Infomap", mlnb.multilayer_infomap, 0.285)
    measure("for EMCD, ensemble_clustering", mlnb.ensemble_clustering)
    measure("for MNE, sc_ml with k 50", partial(mlnb.sc_ml, k=50), 0.070)
    measure("for MiMAG, abacus in two layers or more", partial(mlnb.abacus, min_size=10, min_layers=2, k=50), 0.124)
    by_delta("the paper's MIMETIC-Bool", REPORTED_BOOL, sigma=5, encoder=None, search="depth_first")
    try:
        mlnb.mimetic(net)  # embeds the texts
        by_delta("mlnb's MIMETIC", REPORTED, sigma=10)
        tuned, seconds = timed(mlnb.fine_tune, net, objective="masked_lm", model=PAPERS_MODEL)
    except ModelUnavailable as error:
        return print(f"The rest is left out. {error}")
    show("fine-tuning the paper's model", f"{seconds:.0f} s")
    mlnb.mimetic(net, encoder=tuned)
    by_delta("the paper's MIMETIC", REPORTED, sigma=10, encoder=tuned, search="depth_first")
