"""A real Dask scheduler and real worker processes, on loopback."""

import json
import multiprocessing
import socket
import sys
import threading
from concurrent.futures import ProcessPoolExecutor

import pytest
from distributed import Client, LocalCluster

import netbrace
from tests.support.cases import scatter

pytestmark = pytest.mark.filterwarnings(
    "ignore::DeprecationWarning",
    "ignore::ResourceWarning",
    "ignore::pytest.PytestUnraisableExceptionWarning",
)
SITES = "name,x,y\na,0,0\nb,3,0\nc,3,4\nd,0,4\n"


@pytest.fixture(scope="module")
def client():
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        yield client


def tasks_run(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_a_sweep_runs_on_the_workers(client, cli, write):
    before = tasks_run(client)
    code, out, _ = cli(
        "sweep",
        write("s.csv", SITES),
        "--connectivity",
        "1,2,3",
        "--scheduler",
        client.scheduler.address,
        "--json",
    )
    assert (code, [each["cost"] for each in json.loads(out)["scenarios"]]) == (0, [10, 14, 24])
    assert tasks_run(client) == before + 3


def test_a_worker_killed_in_mid_run_loses_nothing(client):
    problem = netbrace.Problem.from_points(scatter(400, 0), connectivity=3)
    victim = next(iter(client.cluster.workers.values())).process.process
    before, costs, stopped = tasks_run(client), [], []

    def watch(state):
        if costs:
            costs.append(state.cost)
        elif tasks_run(client) > before:
            costs.append(state.cost)
            client.sync(victim.kill)
        if len(costs) > 3 and state.cost < costs[0] and not stopped:
            stopped.append(True)
            raise KeyboardInterrupt

    design = netbrace.solve(problem, time_limit=60, threads=1, scheduler=client, progress=watch)
    assert design.cost < costs[0]
    assert netbrace.verify(problem, design).ok


def test_any_executor_will_do():
    class Counting(ProcessPoolExecutor):
        def submit(self, *arguments):
            future = super().submit(*arguments)
            future.add_done_callback(
                lambda done: done.cancelled() or done.exception() or returned.set()
            )
            return future

    def watch(state):
        if returned.is_set() and not stopped:
            stopped.append(True)
            raise KeyboardInterrupt

    returned, stopped = threading.Event(), []
    problem = netbrace.Problem.from_points(scatter(400, 0), connectivity=3)
    with Counting(1, multiprocessing.get_context("spawn")) as pool:
        assert netbrace.solve(
            problem, time_limit=60, threads=1, scheduler=pool, progress=watch
        ).cost
    assert returned.is_set()


def test_an_unreachable_scheduler(cli, write, monkeypatch):
    monkeypatch.setattr("netbrace.solver.cluster.CONNECT_SECONDS", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        code, _, err = cli(
            "solve", write("s.csv", SITES), "--scheduler", f"127.0.0.1:{closed.getsockname()[1]}"
        )
    assert (code, "cannot be reached" in err) == (2, True)


def test_without_dask_the_option_says_how_to_get_it(cli, write, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert (
        'pip install ".[cluster]"'
        in cli("solve", write("s.csv", SITES), "--scheduler", "127.0.0.1:1")[2]
    )
