import json
import os
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from ctwm_verify.cli.main import main
from ctwm_verify.coq.build import Build, Coq
from ctwm_verify.runtime import worker

# No deadline: the first example may have to compile a kernel.
settings.register_profile(
    "seeded",
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _without_skips((yield))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _without_skips((yield))


def _without_skips(report):
    """CI installs every program and has the data, so there a skip would hide a test."""
    if report.skipped and os.environ.get("CI") and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"CI may not skip: {report.longrepr[-1]}"
    return report


@pytest.fixture
def spend(tmp_path_factory, monkeypatch):
    """Put the workers' time limits on a clock that moves only when `spend(seconds)` is called.

    A task may call it too, so it overruns exactly where the test says, on any machine.
    `spend(until=condition)` lets time pass until the condition holds; by default, for ever.
    """
    ledger = tmp_path_factory.mktemp("clock") / "spent"
    ledger.write_text("0\n")
    now = lambda: sum(map(float, ledger.read_text().split()))

    class Timer(threading.Timer):
        def start(self):
            self.deadline = now() + self.interval
            super().start()

        def run(self):
            while now() < self.deadline:
                if self.finished.wait(0.01):
                    return
            self.function()

    monkeypatch.setattr(worker, "threading", SimpleNamespace(**vars(threading) | {"Timer": Timer}))

    def spend(seconds=None, until=lambda: False):
        while not until():
            with ledger.open("a") as file:
                file.write(f"{seconds or 1}\n")
            time.sleep(0.05)
            if seconds:
                return

    return spend


@pytest.fixture(scope="session")
def shared_data():
    """The folder of public networks and experiments, which is not part of the project."""
    folder = os.environ.get("CTWM_VERIFY_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("CTWM_VERIFY_DATA does not name a folder")
    return Path(folder)


@pytest.fixture
def cli(capsys):
    """Run a command in this process; the result has `status`, `out`, `err` and `json`."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        parsed = json.loads(out) if "--json" in words and out else None
        return SimpleNamespace(status=status, out=out, err=err, json=parsed)

    return run


@pytest.fixture(scope="session")
def local_cluster():
    """Start a real Dask cluster on the loopback interface."""

    def start(workers, threads=2):
        return pytest.importorskip("distributed").LocalCluster(
            n_workers=workers,
            threads_per_worker=threads,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            worker_dashboard_address=None,
        )

    return start


@pytest.fixture(scope="session")
def in_coq():
    """Build a `Project`. Returns, by name, why each theorem that is not certified is not."""
    try:
        coq = Coq()
    except FileNotFoundError:
        pytest.skip("Coq is not installed")

    def build(project):
        Build(coq, project, seconds=3600).run(2, lambda done, detail: None)
        return {each.name: each.part.fault for each in project.theorems if each.part.fault}

    return build
