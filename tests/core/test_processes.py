import os
import random
import subprocess
import sys
import time
from pathlib import Path

import igraph
import psutil
import pytest

import mlnb
from mlnb.core import processes
from mlnb.core.processes import in_worker
from mlnb.core.progress import listening
from tests.helpers import node_sets, random_multiplex

ENDLESS = sum, range(10**15)  # holds the interpreter's lock, as igraph does


def run_script(source, folder, **environment):
    Path(folder, "script.py").write_text(source)
    variables = {**os.environ, "PYTHONPATH": str(Path(mlnb.__file__).parents[1]), **environment}
    return subprocess.Popen([sys.executable, "script.py"], cwd=folder, env=variables, stdout=subprocess.PIPE, text=True)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_quick_calls_share_a_worker_which_outlives_an_error():
    first = in_worker(os.getpid)
    with pytest.raises(ValueError, match="invalid literal"):
        in_worker(int, "many")
    assert in_worker(print, "a library's chatter") is None
    assert in_worker(os.getpid) == first != os.getpid()


def test_stopping_a_call_ends_its_process_and_the_next_call_works():
    def stop():
        raise KeyboardInterrupt

    worker = psutil.Process(in_worker(os.getpid))
    with listening(print, stop), pytest.raises(KeyboardInterrupt):
        in_worker(*ENDLESS)
    assert has_ended(worker)
    assert in_worker(abs, -2) == 2


def test_a_worker_that_dies_is_reported_if_busy_and_replaced_if_idle():
    with pytest.raises(ChildProcessError, match="out of memory"):
        in_worker(os._exit, 1)
    idle = psutil.Process(in_worker(os.getpid))
    idle.kill()
    while not has_ended(idle):
        time.sleep(0.01)
    assert in_worker(os.getpid) != idle.pid


def test_no_process_outlives_a_killed_kernel_or_a_script_that_ends(tmp_path):
    source = """import threading
from mlnb.core.processes import in_worker
in_worker(abs, 1)
threading.Thread(target=in_worker, args=(sum, range(10**15)), daemon=True).start()
print("started", flush=True)
import os, time
while not os.path.exists("end"): time.sleep(0.02)
"""
    for end in (subprocess.Popen.kill, lambda _: (tmp_path / "end").touch()):
        with run_script(source, tmp_path) as kernel:
            assert kernel.stdout.readline() == "started\n"
            children = psutil.Process(kernel.pid).children()
            while not any(child.status() == psutil.STATUS_RUNNING for child in children):
                time.sleep(0.01)
            end(kernel)
        deadline = time.monotonic() + 30
        while not all(map(has_ended, children)) and time.monotonic() < deadline:
            time.sleep(0.02)
        assert [has_ended(child) for child in children] == [True, True]


@pytest.mark.parametrize("detector", ["leiden", "louvain", "infomap"])
def test_the_answer_is_the_same_where_no_process_can_start(monkeypatch, detector):
    def run():
        net = random_multiplex(0)
        return node_sets(mlnb.layer_communities(net, net.layers[0], detector=detector))

    expected = run()
    monkeypatch.setattr(processes, "_pool", processes._Pool())
    monkeypatch.setattr(sys, "executable", "/nowhere/python")
    assert (run(), in_worker(os.getpid)) == (expected, os.getpid())


def test_the_users_own_generator_for_igraph_is_left_alone():
    def draw(meanwhile):
        igraph.set_random_number_generator(random.Random(5))
        meanwhile()
        return igraph.Graph.Erdos_Renyi(30, 0.3).get_edgelist()

    try:
        assert draw(lambda: mlnb.detect(random_multiplex(1), method="consensus").plot()) == draw(lambda: None)
    finally:
        igraph.set_random_number_generator(random)


def test_odd_surroundings(tmp_path):
    """Files named like the libraries lie in the working folder, and numba has nowhere to keep what it compiles."""
    for name in ("community", "infomap"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('this is my homework')")
    source = """import numpy as np, mlnb
from numba.core.caching import CacheImpl
CacheImpl._locator_classes = []
from mlnb.algorithms.leiden import leiden
from mlnb.core.matrices import Matrix
net = mlnb.MultilayerNetwork().add_layer("x", [(1, 2), (2, 3), (1, 3), (4, 5)])
print(len(mlnb.layer_communities(net, "x", detector="louvain")), len(mlnb.multilayer_infomap(net)))
print(len(set(leiden(Matrix(np.kron(np.eye(3), 1 - np.eye(3))), np.random.default_rng(0)))))
"""
    with run_script(source, tmp_path) as script:
        assert script.stdout.read() == "2 2\n3\n"
