"""Against real Dask clusters, which the tests start on the loopback interface."""

import os
import signal
import socket
import sys
import threading
import time

import pytest

from ctwm_verify.errors import InputError
from ctwm_verify.runtime import cluster as cluster_module
from ctwm_verify.runtime.pool import run_tasks


@pytest.fixture(scope="module")
def cluster(local_cluster):
    with local_cluster(2) as running:
        yield running


def run_on(cluster, function, tasks, **options):
    outcomes = run_tasks(function, tasks, scheduler=cluster.scheduler_address, **options)
    return sorted(outcomes, key=lambda finished: finished.index)


def test_limits_and_crashes_are_reported_as_they_are_locally(cluster):
    tasks = [lambda: os._exit(3), lambda: 1 / 0, lambda: hash("median")]
    there = run_on(cluster, time.sleep, [1000], time_limit=0.1)
    there += run_on(cluster, lambda task: task(), tasks, time_limit=600)
    here = [*run_tasks(time.sleep, [1000], time_limit=0.1)]
    here += run_tasks(lambda task: task(), tasks, jobs=1, time_limit=600)
    outcome = lambda finished: (finished.value, finished.error, finished.timed_out)
    assert list(map(outcome, there)) == list(map(outcome, here))
    assert there[0].timed_out and there[1].error and there[2].error and there[3].ok


def test_z3_has_a_process_to_itself(cluster):
    def solve(k):
        import z3

        solver, x = z3.Solver(), z3.Int("x")
        solver.add(3 * x == k)
        return str(solver.check()), threading.active_count(), "distributed" in sys.modules

    values = [finished.value for finished in run_on(cluster, solve, range(12))]
    assert values == [("unsat" if k % 3 else "sat", 1, False) for k in range(12)]


def test_a_sweep_gives_the_same_files_as_locally(cluster, cli, tmp_path):
    sweep = ("reproduce", "pinning", "--runs", 3, "--nodes", 9, "--directed", "yes", "--seed", 5)
    there = cli(*sweep, "--out", tmp_path / "there", "--scheduler", cluster.scheduler_address)
    here = cli(*sweep, "--out", tmp_path / "here", "--jobs", 1)
    assert there.status == here.status == 0
    for path in (tmp_path / "here").iterdir():
        assert path.read_bytes() == (tmp_path / "there" / path.name).read_bytes()


def test_a_killed_client_leaves_no_process_on_the_cluster(cluster, script, lifeline):
    client = script(f"""
        from ctwm_verify.runtime.pool import run_tasks
        work = lambda code: exec(code, {{}})
        list(run_tasks(work, [{lifeline.code!r}], scheduler={cluster.scheduler_address!r}))
    """)
    lifeline.wait_until_held()
    client.kill()
    assert lifeline.is_released()


def test_another_version_on_the_workers_is_refused(cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "__version__", "0.0.0")
    with pytest.raises(InputError, match=r"needs ctwm-verify 0\.0\.0"):
        run_on(cluster, abs, [1])


def test_a_lost_worker_changes_no_result(cluster, tmp_path):
    def square(x):
        (tmp_path / str(os.getppid())).touch()
        while x and not (tmp_path / "go").exists():
            time.sleep(0.02)
        return x * x

    victim = next(iter(cluster.workers.values())).pid
    outcomes = run_tasks(square, range(20), scheduler=cluster.scheduler_address, time_limit=100)
    finished = [next(outcomes)]
    while not (tmp_path / str(victim)).exists():
        time.sleep(0.02)
    os.kill(victim, signal.SIGKILL)  # in the middle of a task
    (tmp_path / "go").touch()
    finished += outcomes
    assert sorted((one.index, one.value) for one in finished) == [(x, x * x) for x in range(20)]


def test_a_cluster_without_workers_is_not_waited_on_for_ever(monkeypatch, local_cluster):
    monkeypatch.setattr(cluster_module, "WORKER_WAIT", 0.5)
    with local_cluster(0) as empty, pytest.raises(InputError, match="no workers"):
        run_on(empty, abs, [1])


def test_a_lost_scheduler_is_bad_input(monkeypatch, local_cluster):
    with local_cluster(1) as doomed:
        outcomes = run_tasks(time.sleep, [0, 1000], scheduler=doomed.scheduler_address)
        next(outcomes)
        monkeypatch.setattr(cluster_module, "CONNECT_LIMIT", 0.3)
    with pytest.raises(InputError, match="was lost"):
        list(outcomes)


def test_an_unreachable_scheduler_is_bad_input(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster_module, "CONNECT_LIMIT", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach a Dask scheduler at {address}"):
            list(run_tasks(abs, [1], scheduler=address))


def test_an_empty_address_starts_nothing():
    pytest.importorskip("distributed")
    with pytest.raises(InputError, match="address is empty"):
        list(run_tasks(abs, [1], scheduler=" "))


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install '\.\[cluster\]'"):
        list(run_tasks(abs, [1], scheduler="never used"))
