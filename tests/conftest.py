import json
import os
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from ctwm_verify.cli.main import main

# No deadline: the first example may have to compile a kernel.
settings.register_profile(
    "seeded",
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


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
