import textwrap
from collections import deque
from queue import Empty

import pytest

from ctwm_verify.audit import checks, plan, runner
from ctwm_verify.audit.evidence import Evidence
from ctwm_verify.audit.search import Workshop
from ctwm_verify.runtime.crew import Finished


@pytest.fixture
def inline(monkeypatch):
    """Run checks in this process, in order, on fewer cases and with no clock.

    `inline.stops = lambda task: ...` makes time run out at the first check that it picks.
    """
    waiting = deque()

    def wait(shop, deadline):
        if wait.stops(waiting[0]):
            raise Empty
        task = waiting.popleft()
        return task, Finished(0, task.run())

    def run_tasks(function, tasks, **options):
        yield from (Finished(k, function(task)) for k, task in enumerate(tasks))

    wait.stops = lambda task: False
    monkeypatch.setattr(plan, "_PURSUIT_CASES", 200)
    monkeypatch.setitem(plan.DEPTHS, "quick", plan.Depth(4, 50, 100, 3, 300))
    monkeypatch.setattr(Workshop, "start", lambda shop, task: waiting.append(task))
    monkeypatch.setattr(Workshop, "wait", wait)
    monkeypatch.setattr(Workshop, "abandon", lambda shop: [waiting.pop() for _ in [*waiting]])
    monkeypatch.setattr(runner, "run_tasks", run_tasks)
    return wait


@pytest.fixture
def no_prover(monkeypatch):
    """With `inline`: a prover that finds nothing, so that a true claim stays open."""
    monkeypatch.setattr(checks, "proof", lambda *given, **named: Evidence())


@pytest.fixture
def unrendered(monkeypatch):
    monkeypatch.setattr("ctwm_verify.api.folders.render", lambda document, warn: {})


@pytest.fixture
def claims_file(tmp_path):
    """Write a user's file of claims. The given text starts at line 2."""

    def write(text, name="mine.py"):
        path = tmp_path / name
        source = "from ctwm_verify.claims import *\n" + textwrap.dedent(text).lstrip("\n")
        path.write_text(source, encoding="utf-8")
        return path

    return write


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
