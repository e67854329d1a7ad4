import os
import signal
import threading
import time

import pytest

from ctwm_verify.errors import InputError
from ctwm_verify.runtime.deadline import stream
from ctwm_verify.runtime.pool import run_tasks


def in_order(outcomes):
    return sorted(outcomes, key=lambda finished: finished.index)


@pytest.mark.parametrize("jobs", [1, 3])
def test_every_task_runs_once_in_a_few_long_lived_processes(jobs):
    finished = in_order(run_tasks(lambda x: (x * x, os.getpid()), iter(range(40)), jobs=jobs))
    assert [one.value[0] for one in finished] == [x * x for x in range(40)]
    processes = {one.value[1] for one in finished}
    assert len(processes) <= jobs and os.getpid() not in processes


def test_outcomes_come_in_order_of_completion(tmp_path):
    def wait_for(path):
        while not path.exists():
            time.sleep(0.01)

    outcomes = run_tasks(wait_for, [tmp_path / "later", tmp_path], jobs=2)
    assert next(outcomes).index == 1
    (tmp_path / "later").touch()
    assert [finished.index for finished in outcomes] == [0]


def test_each_failure_is_reported_and_the_rest_still_run(spend):
    def refuse():
        raise InputError("no such node")

    class Unreadable:
        def __reduce__(self):
            return int, ("not a number",)

    tasks = [
        spend,
        lambda: os._exit(3),
        refuse,
        threading.Lock(),
        Unreadable,
    ]
    slow, dead, refused, unsendable, unreadable, fine = in_order(
        run_tasks(lambda task: task(), [*tasks, lambda: None], jobs=1, time_limit=1)
    )
    assert (slow.timed_out, slow.error, slow.ok) == (True, None, False)
    assert dead.error == "the worker process died (exit status 3)" and not dead.timed_out
    assert refused.error == "InputError: no such node"
    assert "cannot be sent" in unsendable.error
    assert "cannot be read" in unreadable.error
    assert fine.ok and fine.value is None


def test_the_limit_is_for_each_task(spend):
    assert all(one.ok for one in run_tasks(spend, [0.25] * 6, jobs=1, time_limit=1.2))


def test_no_tasks_and_no_jobs():
    assert list(run_tasks(abs, [])) == []
    with pytest.raises(InputError, match="at least 1"):
        list(run_tasks(abs, [1], jobs=0))


def test_a_task_may_use_a_pool_and_a_stream():
    def nested(n):
        inner = run_tasks(abs, stream(range, -n, 0, time_limit=600), jobs=1)
        return sum(finished.value for finished in inner)

    assert [finished.value for finished in run_tasks(nested, [4])] == [10]


def test_an_overrun_takes_nested_workers_with_it(lifeline, spend):
    nested = lambda code: list(stream(exec, code, {}, time_limit=None))
    done = threading.Event()
    threading.Thread(target=lambda: lifeline.wait_until_held() or spend(until=done.is_set)).start()
    [finished] = run_tasks(nested, [lifeline.code], time_limit=4)
    done.set()
    assert finished.timed_out and lifeline.is_released()


def test_closing_stops_running_tasks_and_starts_no_more(lifeline, tmp_path):
    never = f"open({str(tmp_path / 'never')!r}, 'w')"
    tasks = [lifeline.code, "pass", "import time; time.sleep(100)", never]
    outcomes = run_tasks(lambda code: exec(code, {}), tasks, jobs=2)
    next(outcomes)
    lifeline.wait_until_held()
    outcomes.close()
    assert lifeline.is_released() and not (tmp_path / "never").exists()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize(
    "call", ["run_tasks(work, [code])", "stream(work, code, time_limit=None)"], ids=["pool", "one"]
)
def test_nothing_outlives_the_parent_or_prints_a_traceback(script, lifeline, call, stop):
    parent = script(f"""
        from ctwm_verify.runtime.deadline import stream
        from ctwm_verify.runtime.pool import run_tasks
        code = {lifeline.code!r}
        def work(code):
            exec(code, {{}})
        try:
            list({call})
        except KeyboardInterrupt:
            print("interrupted")
    """)
    lifeline.wait_until_held()
    os.killpg(parent.pid, stop)
    assert lifeline.is_released()
    assert parent.communicate(timeout=60) == ("interrupted\n" * (stop == signal.SIGINT), "")


def test_unfinished_iterators_do_not_hold_up_the_exit(script):
    parent = script("""
        import itertools, time
        from ctwm_verify.runtime.deadline import stream
        from ctwm_verify.runtime.pool import run_tasks
        outcomes = run_tasks(time.sleep, [0, 100, 100], jobs=2)
        items = stream(itertools.count, time_limit=100)
        print(next(outcomes).index, next(items))
    """)
    assert parent.communicate(timeout=60) == ("0 0\n", "")
    assert parent.returncode == 0
