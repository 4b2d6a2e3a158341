import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.decomposition import NMF
from sklearn.metrics import adjusted_rand_score

import mlnb
from mlnb.datasets import linked_blocks


def dense(net, relation):
    """A relation's matrix, scaled to a sum of 1, and the types of its rows and columns."""
    store = net._store
    if isinstance(relation, str):
        matrix, types = store.layers[relation].adjacency(), (store.layers[relation].node_type,) * 2
    else:
        matrix, types = store.link_matrix(*relation), relation
    return matrix.toarray() / matrix.sum(), types


def divergence(wanted, model):
    return float(np.sum(wanted[wanted > 0] * np.log(wanted[wanted > 0] / model[wanted > 0])))


@settings(max_examples=10)
@given(seed=st.integers(0, 99), k=st.integers(1, 5), start=st.sampled_from(["spectral", "random"]))
def test_the_divergence_never_rises_and_is_that_of_the_dense_model(seed, k, start):
    net = linked_blocks(3, 8, p_in=0.6, p_out=0.1, bicliques=6, seed=seed)
    result = mlnb.metafac(net, k=k, start=start, restarts=1, seed=seed)
    assert (np.diff(result.history) <= 1e-9).all()
    found = []
    for relation in [*net.layers, ("x", "y")]:
        wanted, (left, right) = dense(net, relation)
        model = (result.profiles(left).to_numpy() * result.shares.to_numpy()) @ result.profiles(right).to_numpy().T
        found.append(divergence(wanted, model))
    assert result.divergence == pytest.approx(np.mean(found), abs=1e-6)
    totals = result.memberships("x").sum(axis=1)
    assert np.allclose(totals[totals > 0], 1)


def test_on_links_alone_it_fits_as_well_as_scikit_learns_factorisation():
    rng, blocks = np.random.default_rng(0), np.arange(40) % 4
    counts = rng.poisson(np.where(blocks[:, None] == blocks, 3, 0.1))
    net = mlnb.MultilayerNetwork().add_links("x", "y", [(*at, counts[at]) for at in np.ndindex(40, 40) if counts[at]])
    wanted, _ = dense(net, ("x", "y"))
    peer = NMF(4, beta_loss="kullback-leibler", solver="mu", init="nndsvda", max_iter=2000, tol=1e-7)
    model = peer.fit_transform(wanted * counts.sum()) @ peer.components_
    assert mlnb.metafac(net, k=4).divergence == pytest.approx(divergence(wanted, model / model.sum()), rel=0.01)


def test_a_node_between_two_cliques_is_shared_between_them():
    edges = [(a, b) for clique in ("abcdm", "wxyzm") for a in clique for b in clique if a < b]
    shares = mlnb.metafac(mlnb.MultilayerNetwork().add_layer("ties", edges), k=2).memberships().max(axis=1)
    assert shares["m"] == pytest.approx(0.5, abs=0.02)
    assert shares.drop("m").min() > 0.98


def test_links_make_up_for_faint_layers():
    net = linked_blocks(p_in=0.4, p_out=0.1, bicliques=40, aligned=True)
    alone, together = (mlnb.metafac(net, k=10, links=links).scores("group")["nmi"] for links in ([], None))
    assert together > max(alone + 0.2, 0.85)


def test_co_clustering_finds_blocks_of_links_and_ignores_the_layers():
    rng, blocks = np.random.default_rng(0), np.arange(60) % 3
    pairs = np.argwhere(rng.random((60, 60)) < np.where(blocks[:, None] == blocks, 0.5, 0.02))
    net = mlnb.MultilayerNetwork().add_links("x", "y", pairs.tolist())
    found = mlnb.spectral_coclustering(net, k=3).to_frame()
    assert adjusted_rand_score(found["node"].astype(int) % 3, found["community"]) == 1
    net.add_layer("misleading", [(node, node + 1) for node in range(59)], node_type="x")
    assert mlnb.spectral_coclustering(net, k=3).to_frame()["community"].equals(found["community"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda net: mlnb.metafac(net, 4), "goes in k="),
        (lambda net: mlnb.metafac(net, [], links=[]), "no layers|no edges"),
        (lambda net: mlnb.metafac(net, weights={"nothing": 1}), "Unknown layer"),
        (lambda net: mlnb.spectral_coclustering(net, ("x", "x")), "two node types"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(mlnb.InputError, match=message):
        call(linked_blocks(3, 8))
