"""The same answers on any number of threads and on Dask, whatever the caller is doing."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import networkx as nx
import numpy as np
import pytest
from reference import random_graph
from threadpoolctl import threadpool_info, threadpool_limits

import pmodulus as pm
from pmodulus.analysis.batch import cluster
from pmodulus.analysis.batch.team import Team

KARATE = nx.karate_club_graph()
LIGHTEST_EDGE = pm.Oracle(lambda rho: [(int(rho.argmin()), {int(rho.argmin()): 1})])


def everything(**where):
    """The numbers of every parallel function, to compare bit for bit."""
    directed = random_graph(0, directed=True)
    sampled = pm.via_betweenness(KARATE, pairs=100, seed=0, **where)
    times = pm.epidemic_hitting_times(KARATE, 0, runs=50, seed=0, **where)
    study = pm.vaccination_study(KARATE, runs=100, transmission_rate=0.2, seed=0, **where)
    families = [pm.Paths(0, 33), pm.Loops(), pm.SpanningTrees(), LIGHTEST_EDGE]
    return [
        [centrality(KARATE, **where) for centrality in (pm.via_betweenness, pm.core_betweenness)],
        pm.shell_centrality(directed, p=3, **where),
        [sampled, sampled.standard_error, times, times.standard_error],
        [study.rankings, study.to_pandas().to_dict()],
        pm.critical_nodes(KARATE, pm.Paths(0, 33), p=3, top=2, together=True, **where).to_dict(),
        [each.density.tolist() for each in pm.modulus_many(KARATE, families, **where)],
    ]


@pytest.fixture(scope="module")
def serial():
    return everything(workers=1)


def test_results_do_not_depend_on_the_number_of_threads(serial):
    assert everything(workers=3) == serial


def test_from_the_users_own_threads(serial):
    with threadpool_limits(2), ThreadPoolExecutor(2) as pool:
        before = threadpool_info()
        assert list(pool.map(lambda _: everything(), range(2))) == [serial, serial]
        assert threadpool_info() == before


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_after_a_fork(serial):
    child = multiprocessing.get_context("fork").Process(
        target=lambda: sys.exit(everything() != serial), daemon=True
    )
    child.start()
    child.join(120)
    assert child.exitcode == 0


def test_a_batch_equals_single_solves_and_shares_its_graph():
    families = [pm.Paths(0, 33), pm.Cuts(0, 33), pm.Via(0, 33, 5), pm.Loops(), LIGHTEST_EDGE]
    results = pm.modulus_many(KARATE, iter(families), p=3)
    for result, family in zip(results, families, strict=True):
        assert result.family is family
        assert result.graph is results[0].graph
        assert result.value == pytest.approx(pm.modulus(KARATE, family, p=3).value, rel=1e-9)
        assert result.verify()
    assert pm.modulus_many(KARATE, []) == []


def test_a_bad_family_is_named_before_any_is_solved():
    calls = []
    with pytest.raises(pm.InputError, match=r"families\[1\]: target 77 is not in the graph"):
        pm.modulus_many(KARATE, [pm.Oracle(calls.append), pm.Paths(0, 77)])
    assert not calls
    with pytest.raises(pm.InputError, match="a list of families"):
        pm.modulus_many(KARATE, pm.Loops())


def check_short_solves_and_errors_reach_the_caller(**where):
    with pytest.warns(pm.ConvergenceWarning, match="2 solves stopped short") as caught:
        results = pm.modulus_many(KARATE, [pm.Loops()] * 2, time_limit=0, **where)
    assert [warning.filename for warning in caught] == [__file__]
    assert all("time limit" in result.reason and result.verify() for result in results)
    with pytest.raises(ZeroDivisionError):
        pm.modulus_many(KARATE, [pm.Paths(0, 1), pm.Oracle(lambda rho: 1 / 0)] * 5, **where)


def test_short_solves_and_errors_reach_the_caller():
    check_short_solves_and_errors_reach_the_caller()


def test_ctrl_c_stops_the_workers():
    ended = threading.Event()

    def until_abandoned(task, part):
        os.kill(os.getpid(), signal.SIGINT)
        try:
            while True:
                task.workspace.watch().check()
                time.sleep(0.01)
        finally:
            ended.set()

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), Team(pm.as_graph(KARATE), 1, None, False) as team:
            list(team.map("", until_abandoned, range(5)))
    finally:
        signal.signal(signal.SIGINT, previous)
    assert ended.wait(60)


def test_a_script_needs_no_main_guard_and_no_dask(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys, threading, pmodulus as pm\n"
        "sys.modules['dask'] = sys.modules['distributed'] = None\n"
        "def later():\n"
        "    threading.main_thread().join()\n"
        "    print(pm.shell_centrality(graph, workers=2)['c'])\n"
        "graph = pm.examples.kite()\n"
        "print(pm.shell_centrality(graph, workers=2)['c'])\n"
        "threading.Thread(target=later).start()\n"
    )
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["3.0", "3.0"]


@contextmanager
def local_cluster(n_workers):
    distributed = pytest.importorskip("distributed")
    # By default a worker is retired if it happens to be down 15 s after an earlier death.
    patient = {"distributed.deploy.lost-worker-timeout": "1h"}
    with (
        pytest.importorskip("dask").config.set(patient),
        distributed.LocalCluster(
            n_workers=n_workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            silence_logs=50,
        ) as local,
        distributed.Client(local, set_as_default=False) as connected,
    ):
        yield connected


@pytest.fixture(scope="module")
def client():
    with local_cluster(2) as connected:
        yield connected


class TestOnDask:
    def test_results_equal_the_serial_ones(self, client, serial):
        assert everything(executor=client) == serial

    def test_short_solves_and_errors_reach_the_caller(self, client):
        check_short_solves_and_errors_reach_the_caller(executor=client)

    def test_the_graph_reaches_each_worker_once_and_never_comes_back(self, client, tmp_path):
        log = tmp_path / "arrivals"

        def arrive():
            with log.open("a") as file:
                print(os.getpid(), file=file)
            return Label()

        class Label:
            def __reduce__(self):
                return arrive, ()

        graph = pm.Graph.from_arrays([0, 1], [1, 2], nodes=["a", "b", Label()])
        results = pm.modulus_many(graph, [pm.Paths("a", "b")] * 60, executor=client)
        assert {result.value for result in results} == {1}
        assert sorted(map(int, log.read_text().split())) == sorted(client.run(os.getpid).values())

    def test_what_cannot_be_sent_is_refused(self, client):
        lock = threading.Lock()
        with pytest.raises(pm.InputError, match="cannot be sent"):
            pm.modulus_many(KARATE, [pm.Oracle(lambda rho: lock)], executor=client)

    def test_the_command_line(self, client, pmodulus):
        arguments = ("centrality", "example:routers", "--measure", "core", "--json")
        on_cluster = pmodulus(*arguments, "--scheduler", client.scheduler.address)
        assert on_cluster.exit_code == 0
        assert on_cluster.stdout == pmodulus(*arguments).stdout

    def test_a_worker_that_dies_part_way(self, client, tmp_path):
        died = tmp_path / "died"

        def fatal_once(rho):
            if not died.exists():
                died.touch()
                os._exit(1)
            return [("all", np.ones(len(rho)))]

        paths = [pm.Paths(0, target) for target in range(1, 34)]
        families = [*paths[:15], pm.Oracle(fatal_once), *paths[15:]]
        on_cluster = pm.modulus_many(KARATE, families, executor=client)
        assert died.exists()
        alone = pm.modulus_many(KARATE, families, workers=1)
        assert [each.value for each in on_cluster] == [each.value for each in alone]

    def test_a_part_that_kills_its_workers_costs_no_other(self, client, monkeypatch):
        monkeypatch.setattr(client.cluster.scheduler, "allowed_failures", 0)
        # With more parts than workers, some wait behind the fatal one and are blamed with it.
        paths = [pm.Paths(0, target) for target in (31, 32, 33)]
        families = [pm.Oracle(lambda rho: os._exit(1)), *paths]
        with pytest.warns(pm.ConvergenceWarning, match="workers kept dying"):
            lost, *finished = pm.modulus_many(KARATE, families, executor=client)
        alone = pm.modulus_many(KARATE, paths, workers=1)
        assert [each.value for each in finished] == [each.value for each in alone]
        assert not lost.converged and lost.lower == 0 and "workers died" in lost.reason

    def test_our_own_work_is_then_done_here(self, client, monkeypatch):
        monkeypatch.setattr(client.cluster.scheduler, "allowed_failures", 0)
        here = os.getpid()

        def only_here(task, part):
            return part if os.getpid() == here else os._exit(1)

        with (
            pytest.warns(UserWarning, match="done in this process"),
            Team(pm.as_graph(KARATE), None, client, False) as team,
        ):
            assert list(team.map("", only_here, [7])) == [7]


class TestWhenNoWorkerComesBack:
    FAMILIES = (pm.Oracle(lambda rho: os._exit(1)), pm.Paths(0, 33))

    @pytest.fixture
    def client(self, monkeypatch, tmp_path):
        monkeypatch.setattr(cluster, "_ROLL_CALL_SECONDS", 0)
        monkeypatch.setattr(cluster, "_RESTART_SECONDS", 0.5)
        with local_cluster(0) as connected:
            command = [sys.executable, "-m", "dask", "worker", connected.scheduler.address]
            options = ["--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1"]
            with subprocess.Popen([*command, *options], cwd=tmp_path) as worker:
                try:
                    connected.wait_for_workers(1, timeout=60)
                    yield connected
                finally:
                    worker.kill()

    def test_work_that_killed_them_gives_up(self, client):
        client.cluster.scheduler.allowed_failures = 0
        with pytest.warns(pm.ConvergenceWarning, match="workers kept dying"):
            results = pm.modulus_many(KARATE, self.FAMILIES, executor=client)
        assert [each.reason for each in results] == ["its Dask workers died"] * 2

    @pytest.mark.filterwarnings("error:the Dask cluster has no workers")
    def test_other_work_says_that_it_waits(self, client):
        with pytest.raises(UserWarning, match="no workers left"):
            pm.modulus_many(KARATE, self.FAMILIES, executor=client)
