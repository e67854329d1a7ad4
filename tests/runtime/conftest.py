import signal
import subprocess
import sys
import textwrap
import time

import pytest


class Lifeline:
    """A file lock that a worker and its child hold for exactly as long as either lives."""

    def __init__(self, folder):
        self.fcntl = pytest.importorskip("fcntl")
        self.lock, self.ready = folder / "lock", folder / "ready"
        self.code = textwrap.dedent(f"""
            import fcntl, pathlib, subprocess, sys
            held = open({str(self.lock)!r}, "w")
            fcntl.flock(held, fcntl.LOCK_EX)
            nap = [sys.executable, "-c", "import time; time.sleep(100)"]
            subprocess.Popen(nap, pass_fds=[held.fileno()])
            pathlib.Path({str(self.ready)!r}).touch()
            import ctypes
            ctypes.PyDLL(None).sleep(100)  # like a solver, it keeps the interpreter lock
        """)

    def wait_until_held(self):
        assert self._eventually(self.ready.exists)
        assert not self._is_free()

    def is_released(self):
        return self.ready.exists() and self._eventually(self._is_free)

    def _is_free(self):
        with self.lock.open() as file:
            try:
                self.fcntl.flock(file, self.fcntl.LOCK_EX | self.fcntl.LOCK_NB)
            except BlockingIOError:
                return False
            return True

    @staticmethod
    def _eventually(condition):
        for _ in range(1200):
            if condition():
                return True
            time.sleep(0.05)
        return False


@pytest.fixture
def lifeline(tmp_path):
    return Lifeline(tmp_path)


@pytest.fixture
def script(tmp_path):
    """Start a Python file, with no `__main__` guard, as a terminal would: in its own group."""
    started = []

    def start(code):
        path = tmp_path / "script.py"
        handler = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        path.write_text(handler + textwrap.dedent(code))
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        started.append(subprocess.Popen([sys.executable, path], start_new_session=True, **pipes))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.send_signal(signal.SIGKILL)
