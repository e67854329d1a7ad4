import importlib
import itertools
import os
import signal
import sys
import threading
import time

import cloudpickle
import pytest

from ctwm_verify.errors import InputError
from ctwm_verify.runtime.deadline import OutOfTime, WorkerError, stream


def test_items_arrive_before_the_limit_stops_the_rest(spend):
    def slow():
        yield "found"
        spend()
        yield "late"

    items = stream(slow, time_limit=1)
    assert next(items) == "found"
    with pytest.raises(OutOfTime):
        next(items)


def test_the_limit_stops_a_generator_that_never_pauses():
    with pytest.raises(OutOfTime):
        for _ in stream(lambda: itertools.count(), time_limit=0.1):
            pass


def test_the_limit_kills_the_process_and_its_child_while_nobody_is_reading(lifeline, spend):
    def stubborn(code):
        yield "started"
        exec(code, {})

    items = stream(stubborn, lifeline.code, time_limit=3)
    next(items)
    lifeline.wait_until_held()
    spend(4)
    assert lifeline.is_released()
    with pytest.raises(OutOfTime):
        next(items)


def test_closing_kills_the_process_and_its_child(lifeline):
    def stubborn(code):
        yield "started"
        exec(code, {})

    items = stream(stubborn, lifeline.code, time_limit=None)
    next(items)
    lifeline.wait_until_held()
    items.close()
    assert lifeline.is_released()


def test_bad_input_is_still_bad_input():
    def refuse():
        yield 1
        raise InputError("row 3 is short")

    with pytest.raises(InputError, match=r"^row 3 is short$"):
        list(stream(refuse, time_limit=None))


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda: [1 / 0], "ZeroDivisionError: division by zero"),
        (lambda: sys.exit(0), "SystemExit"),
        (lambda: os._exit(0), r"died \(exit status 0\)"),
        (lambda: os.kill(os.getpid(), signal.SIGKILL), r"died \(Killed"),
        (lambda: [threading.Lock()], "pickle"),
        (lambda: open("/no/such/file").close(), "FileNotFoundError"),  # noqa: PTH123
    ],
)
def test_a_crash_is_never_taken_for_the_end(function, message):
    with pytest.raises(WorkerError, match=message):
        list(stream(function, time_limit=1e300))


def test_a_death_is_noticed_although_a_fork_lives_on():
    def die():
        if os.fork() == 0:
            time.sleep(1000)
        os._exit(7)

    with pytest.raises(WorkerError, match="exit status 7"):
        list(stream(die, time_limit=500))


def test_prints_go_to_standard_error(capfd):
    def chatter():
        print("python")
        os.write(1, b"native\n")
        yield sys.stdin.read()

    assert list(stream(chatter, time_limit=None)) == [""]
    assert capfd.readouterr() == ("", "python\nnative\n")


def test_prints_during_start_up_are_not_messages(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("print('banner', end='')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert list(stream(range, 2, time_limit=None)) == [0, 1]


def test_imports_use_our_path_and_do_not_count_against_the_limit(tmp_path, monkeypatch, spend):
    (tmp_path / "slow_to_import.py").write_text(
        f"import pickle, time\npickle.loads({cloudpickle.dumps(spend)!r})(2)\n"
        "def answer(): time.sleep(0.1); yield 42"
    )
    monkeypatch.syspath_prepend(tmp_path)
    assert list(stream(importlib.import_module("slow_to_import").answer, time_limit=1)) == [42]


def test_each_child_is_fresh_and_hashes_alike(monkeypatch):
    monkeypatch.setenv("PYTHONHASHSEED", "random")
    probe = lambda: [hash("median"), "pytest" in sys.modules]
    first, second = (list(stream(probe, time_limit=None)) for _ in range(2))
    assert first == second and first[1] is False


def test_large_values_pass_both_ways():
    payload = os.urandom(3_000_000)
    assert list(stream(lambda data: [data[::-1]], payload, time_limit=None)) == [payload[::-1]]
