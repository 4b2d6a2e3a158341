import multiprocessing
import os
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pandas as pd
import pytest
from sklearn.metrics import normalized_mutual_info_score

import mlnb
from mlnb.core.errors import collected_warnings
from mlnb.core.progress import listening

NET = mlnb.datasets.planted_multiplex(150, mixing=0.6)
GRID = {"detector": ["leiden", "no such"], "scheme": ["binary", "similarity"]}


def run(executor=None, net=NET):
    return mlnb.sweep(mlnb.layer_aggregation, net, GRID, seeds=3, truth="group", executor=executor)


def assert_as_in_serial(table):
    pd.testing.assert_frame_equal(table.drop(columns="seconds"), run().drop(columns="seconds"))


class Traced(mlnb.MultilayerNetwork):
    """Notes each process that unpickles it, in the file that is its name."""

    def __setstate__(self, state):
        vars(self).update(state)
        if os.getpid() != int(self.credit):
            with open(self.name, "a") as file:
                print(os.getpid(), file=file)

    def copy(self):
        return self


def traced(log):
    net = Traced(name=str(log), credit=str(os.getpid()))
    net._store = NET._store
    return net


def dying(net, *, fatal):
    return os._exit(1) if fatal else mlnb.detect(net)


def test_a_row_a_run_with_its_scores_or_its_error():
    table = run()
    assert table[["detector", "scheme", "seed"]].to_numpy().tolist() == [
        [d, s, n] for d in GRID["detector"] for s in GRID["scheme"] for n in range(3)
    ]
    results = [mlnb.layer_aggregation(NET, scheme="similarity", seed=seed) for seed in range(3)]
    assert table["nmi"][3:6].tolist() == [result.scores("group")["nmi"] for result in results]
    first, *others = (result._cover.labels["node"] for result in results)
    assert table["stability"][3] == pytest.approx(sum(normalized_mutual_info_score(first, x) for x in others) / 2)
    assert table["stability"][3] < 1
    assert table["error"][:6].isna().all()
    assert table["error"][6:].str.startswith("Unknown detector").all()
    assert table.result(4).code() == results[1].code()
    figure = table.plot_scores()
    assert figure.get_suptitle() == "layer_aggregation by detector: 6 runs, 6 failed"
    assert [axes.get_ylabel() for axes in figure.axes] == ["nmi", "communities", "stability"]
    assert figure._repr_png_()


def test_threads_and_processes_agree_with_serial(tmp_path):
    with ThreadPoolExecutor(2) as pool:
        assert_as_in_serial(run(pool))
    with ProcessPoolExecutor(
        2, multiprocessing.get_context("spawn"), initializer=os.chdir, initargs=[os.getcwd()]
    ) as pool:
        assert_as_in_serial(run(pool, traced(tmp_path / "log")))
        arrivals = (tmp_path / "log").read_text().split()
        assert len(arrivals) == len(set(arrivals)) > 0
        with pytest.raises(mlnb.InputError, match="cannot be sent"):
            mlnb.sweep(lambda net: mlnb.detect(net), NET, executor=pool)
        with collected_warnings():
            table = mlnb.sweep(dying, NET, {"fatal": [True] * 3}, executor=pool)
        assert table["error"].str.startswith("BrokenProcessPool").all()


def test_on_a_dask_cluster_the_network_goes_once_to_each_worker(tmp_path):
    from dask.distributed import Client, LocalCluster

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, local_directory=tmp_path, **loopback) as cluster,
        Client(cluster) as client,
    ):
        workers = sorted(map(str, client.run(os.getpid).values()))
        for name, executor in [("executor", client.get_executor()), ("client", client)]:
            assert_as_in_serial(run(executor, traced(tmp_path / name)))
            assert sorted((tmp_path / name).read_text().split()) == workers


@pytest.mark.parametrize("threads", [0, 1])
def test_an_interrupted_sweep_keeps_what_it_finished(threads):
    reports, started, go_on = [], [], threading.Event()

    def method(net, seed):
        started.append(seed)
        assert seed < 3 or go_on.wait(60)
        return mlnb.layer_aggregation(net, seed=seed)

    def interrupt(activity, done):
        reports.append(done)
        if len(reports) == 4:
            raise KeyboardInterrupt

    with ThreadPoolExecutor(1) as pool, listening(interrupt):
        with pytest.warns(mlnb.InputWarning, match="3 of 10 runs"):
            table = mlnb.sweep(method, NET, seeds=10, executor=pool if threads else None)
        go_on.set()
    assert (table.interrupted, table["seed"].tolist(), reports) == (True, [0, 1, 2], [0, 0.1, 0.2, 0.3])
    assert len(started) <= 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"grid": {"sigam": [1]}}, "Did you mean 'sigma'"),
        ({"grid": {"sigma": 0.9}}, "needs a list"),
        ({"grid": {"sigma": [1]}, "sigma": 1}, "also fixed"),
        ({"grid": {"sigma": range(2000), "delta": range(2000)}}, "4,000,000 runs"),
        ({"executor": 2}, "concurrent.futures"),
    ],
)
def test_bad_input_is_refused_before_any_run(arguments, message):
    with pytest.raises(mlnb.InputError, match=message):
        mlnb.sweep(mlnb.mux_licod, NET, **arguments)


def test_seeds_for_a_method_without_randomness():
    with pytest.warns(mlnb.InputWarning, match="takes no seed"):
        assert len(mlnb.sweep(mlnb.mux_licod, NET, {"delta": [0.1, "auto"]}, seeds=5)) == 2


def test_a_fixed_option_called_method_and_a_table_that_is_kept(tmp_path):
    mlnb.sweep(mlnb.flatten, NET, seeds=2, method="even").to_pickle(tmp_path / "table")
    assert pd.read_pickle(tmp_path / "table").result(1).params["method"] == "even"


def test_runs_on_other_nodes_have_no_stability():
    table = mlnb.sweep(lambda net, seed: mlnb.detect(net.subnetwork(range(100 + seed // 2))), NET, seeds=3)
    assert table["stability"].fillna(-1).tolist() == [1, 1, -1]
