"""The one partition with the greatest sum of the layers' modularities."""

from collections.abc import Iterable

import numpy as np

from mlnb.algorithms.detectors import detect_labels, edge_list
from mlnb.algorithms.libraries import leidenalg_labels
from mlnb.algorithms.multiplex_input import MultiplexInput
from mlnb.algorithms.null_model import null_model
from mlnb.core.errors import InputError, check_choice, check_int, check_number
from mlnb.core.matrices import Ints, Matrix
from mlnb.core.processes import in_worker
from mlnb.core.progress import report, with_progress_bar
from mlnb.methods.baselines.result import small_layers_result
from mlnb.methods.baselines.small_layers import SmallLayers, prepare_input
from mlnb.model.base import store_of
from mlnb.model.communities import Communities
from mlnb.model.multiplex_results import multiplex_result
from mlnb.model.network import MultilayerNetwork

OPTIMISERS = ("auto", "mlnb", "leidenalg")
# Up to so many edges plus nodes times layers, leidenalg is done before numba has been loaded.
MAX_FOR_LEIDENALG = 10_000
WHOLE_CLIQUES = (
    "Each layer is a clique, whose modularity is greatest when it is not split. So at a resolution of 1 or less, the "
    "best communities are simply the connected parts of the network. Aggregating the layers finds finer ones."
)


@with_progress_bar
def multiplex_modularity(
    net: MultilayerNetwork,
    layers: str | Iterable[str] | None = None,
    *,
    members: str | None = None,
    resolution: float = 1,
    optimiser: str = "auto",
    seed: int = 0,
) -> Communities:
    """Find the one partition with the greatest sum of the layers' modularities.

    Each layer counts alike, however many edges it has.
    A directed layer has the modularity of Leicht and Newman. That of a negative layer is subtracted, so the ends of
    its ties are pushed apart; it counts by its number of edges, relative to the mean positive layer.

    Parameters
    ----------
    net
        A multiplex, or members with links to many small layers, such as actors and their films.
    layers, members
        As in `layer_aggregation`.
    resolution
        A higher one gives smaller communities.
    optimiser
        Whose Leiden method searches: ``"mlnb"``'s own, or that of the package ``"leidenalg"``, which is slower and
        takes neither negative layers nor `members` in linked layers. ``"auto"`` takes leidenalg for a small multiplex,
        where it is done before mlnb's compiled code has loaded.
    seed
        The same seed gives the same answer.

    Returns
    -------
    Communities
        One community for each node, largest first.

    See Also
    --------
    multislice : Lets a node be in another community in each layer.

    Examples
    --------
    >>> import mlnb
    >>> net = mlnb.MultilayerNetwork().add_layer("a", [(1, 2), (2, 3), (4, 5)]).add_layer("b", [(1, 3), (4, 5)])
    >>> list(mlnb.multiplex_modularity(net))
    [{'node': {1, 2, 3}}, {'node': {4, 5}}]
    """
    resolution, seed = check_number("resolution", resolution, 0), check_int("seed", seed, minimum=0)
    check_choice("optimiser", optimiser, OPTIMISERS)
    prepared = prepare_input(store_of(net), layers, members, directed=True, signed=True)
    optimiser = _optimiser_for(prepared, optimiser)
    params = {"resolution": resolution, "optimiser": optimiser, "seed": seed}
    if isinstance(prepared, SmallLayers):
        cover = prepared.labelled(_clique_labels(prepared, resolution, seed), "multiplex_modularity")
        return small_layers_result(net, cover, params, [WHOLE_CLIQUES] * (resolution <= 1))
    search = _signed_labels if min(prepared.signs) < 0 else _own_labels if optimiser == "mlnb" else _leidenalg_labels
    return multiplex_result(net, prepared, search(prepared, resolution, seed), "multiplex_modularity", params)


def _optimiser_for(prepared: MultiplexInput | SmallLayers, asked: str) -> str:
    if isinstance(prepared, SmallLayers) or min(prepared.signs) < 0:
        if asked == "leidenalg":
            what = "layers that are linked nodes" if isinstance(prepared, SmallLayers) else "negative layers"
            raise InputError(f"optimiser='leidenalg' cannot take {what}. Leave optimiser out.")
        return "mlnb"
    size = prepared.multiplex.weights.nnz + prepared.multiplex.size * len(prepared.layers)
    return asked if asked != "auto" else "leidenalg" if size <= MAX_FOR_LEIDENALG else "mlnb"


def _own_labels(prepared: MultiplexInput, resolution: float, seed: int) -> Ints:
    from mlnb.algorithms.layered_leiden import layered_leiden

    multiplex, blocks = prepared.multiplex, []
    usual, one_way = 2 * multiplex.weights.nnz / len(prepared.layers), Matrix((multiplex.size,) * 2)
    for done, (name, matrix) in enumerate(zip(prepared.layers, prepared.directed_matrices(), strict=True)):
        report("Adding up the layers", done / len(prepared.layers))
        scaled = matrix * (usual / matrix.sum())
        one_way += scaled
        blocks.append((0, scaled, resolution, prepared.store.layers[name].is_directed))
    ties = Matrix((one_way + one_way.T) / 2) if prepared.is_directed else one_way
    return layered_leiden(ties, null_model(blocks, multiplex.size), np.random.default_rng(seed))


def _leidenalg_labels(prepared: MultiplexInput, resolution: float, seed: int) -> Ints:
    """leidenalg adds up unnormalised qualities, so each layer is scaled to the same total weight."""
    report("Raising the modularity", 0)
    scaled = (matrix * (len(prepared.multiplex.u) / matrix.sum()) for matrix in prepared.directed_matrices())
    return in_worker(leidenalg_labels, [edge_list(x, directed=prepared.is_directed) for x in scaled], resolution, seed)


def _clique_labels(small: SmallLayers, resolution: float, seed: int) -> Ints:
    """A clique's null model expects the same of each of its pairs and nothing of others, so it comes off the ties."""
    if resolution <= 1:
        return detect_labels(small.union(), "components", seed)
    from mlnb.algorithms.layered_leiden import layered_leiden

    sizes = small.sizes
    ties = small.union((1 - resolution * (sizes - 1) / sizes) / (sizes * (sizes - 1)))
    ties.data /= np.abs(ties.data).mean() if ties.nnz else 1
    return layered_leiden(ties, Matrix((ties.shape[0], 1), dtype=complex), np.random.default_rng(seed))


def _signed_labels(prepared: MultiplexInput, resolution: float, seed: int) -> Ints:
    """If a negative layer counted as much as any other, a handful of quarrels would outweigh all friendships."""
    from mlnb.algorithms.signed import SignedModularity, Term

    layers = list(zip(prepared.directed_matrices(), prepared.signs, strict=True))
    usual = float(np.mean([matrix.nnz for matrix, sign in layers if sign > 0] or [1]))
    terms = [Term(x, usual / x.sum(), resolution) if sign > 0 else Term(x, -x.nnz / x.sum()) for x, sign in layers]
    return SignedModularity(terms).best_labels(np.random.default_rng(seed))
