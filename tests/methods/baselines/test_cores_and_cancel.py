"""Work that is shared between cores, or cut into slices, gives the same answer and can be stopped."""

import threading
from functools import partial

import networkx as nx
import numpy as np
import pytest

import mlnb
from mlnb.algorithms import leiden
from mlnb.core import threads
from mlnb.core.progress import listening
from mlnb.methods.baselines import spectral
from mlnb.methods.baselines.entry import ON_A_MULTIPLEX
from mlnb.methods.multislice.algorithm import optimiser
from tests.helpers import random_multiplex

OWN_MODULARITY = partial(mlnb.multiplex_modularity, optimiser="mlnb")


class Stopped(Exception):
    pass


@pytest.mark.parametrize("method", [OWN_MODULARITY, partial(mlnb.multislice, omega=0.5), mlnb.ensemble_clustering])
def test_cores_and_slices_do_not_change_the_answer(method, monkeypatch):
    answers = []
    for cores, work in [(1, 10**7), (3, 1000)]:
        monkeypatch.setattr(threads, "cores", lambda cores=cores: cores)
        for module in (leiden, optimiser):
            monkeypatch.setattr(module, "WORK_A_CALL", work)
        answers.append(method(mlnb.datasets.planted_multiplex(150, mixing=0.7)).to_frame())
    assert answers[0].equals(answers[1])


def test_leiden_pauses_between_slices(monkeypatch):
    graph, pauses = nx.to_scipy_sparse_array(nx.gnm_random_graph(200, 800, seed=0), dtype=float), []
    whole = leiden.leiden(graph, np.random.default_rng(0))
    monkeypatch.setattr(leiden, "WORK_A_CALL", 100)
    with listening(print, lambda: pauses.append(1)):
        assert leiden.leiden(graph, np.random.default_rng(0)).tolist() == whole.tolist()
    assert len(pauses) > 4 * graph.nnz / 100


@pytest.mark.parametrize("method", [*ON_A_MULTIPLEX, OWN_MODULARITY, mlnb.multislice, mlnb.abacus])
def test_a_stopped_run_leaves_nothing_half_done(method):
    net, calls = random_multiplex(0), []

    def stop(*_):
        calls.append(1)
        if len(calls) >= 4:
            raise Stopped

    with listening(stop, stop), pytest.raises(Stopped):
        method(net)
    assert method(net).to_frame().equals(method(random_multiplex(0)).to_frame())


def test_cancel_does_not_wait_for_k_means(monkeypatch):
    began, may_end = threading.Event(), threading.Event()
    monkeypatch.setattr(spectral, "_k_means", lambda *_: began.set() or may_end.wait(10) or pytest.fail("it waited"))

    def stop(*_):
        if began.is_set():
            raise Stopped

    with listening(stop, stop), pytest.raises(Stopped):
        mlnb.sc_ml(random_multiplex(0), k=2)
    may_end.set()


def test_a_users_own_detector_stays_on_the_callers_thread():
    seen = set()

    def detector(graph):
        seen.add(threading.current_thread())
        return list(nx.connected_components(graph))

    mlnb.ensemble_clustering(random_multiplex(0), detector=detector)
    assert seen == {threading.current_thread()}
