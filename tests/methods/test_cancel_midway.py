"""Cancel in the middle of mux-LICOD, flattening and k-communities."""

from functools import partial

import pytest

import mlnb
from mlnb.core.progress import listening
from mlnb.methods.k_communities.algorithm import pairing
from tests.helpers import random_heterogeneous, random_multiplex


class CancelledError(Exception):
    pass


@pytest.mark.parametrize(
    ("method", "stage"),
    [
        (mlnb.mux_licod, "Voting"),
        (mlnb.flatten, "Maximising"),
        (partial(mlnb.flatten, method="single"), "Trying each layer"),
        (partial(mlnb.k_communities, order=["0", "1", "2"]), "Pairing 1"),
    ],
)
def test_a_cancelled_run_leaves_nothing_that_spoils_the_next(method, stage):
    def cancel(activity, _):
        if activity.startswith(stage):
            raise CancelledError

    net = random_multiplex(0)
    with listening(cancel), pytest.raises(CancelledError):
        method(net)
    assert list(method(net)) == list(method(random_multiplex(0)))


def test_a_matching_in_a_worker_process_is_the_same(monkeypatch):
    net = random_heterogeneous(2, size=60)
    here = mlnb.k_communities(net, list("abc"))
    monkeypatch.setattr(pairing, "QUICK_EDGES", 0)
    assert mlnb.k_communities(net, list("abc")).elements.equals(here.elements)
