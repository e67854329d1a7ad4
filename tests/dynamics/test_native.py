"""Compiling from an install that cannot be written to."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ctwm_verify

KERNEL = """
from ctwm_verify.runtime.compiled import entry_point

other = entry_point(lambda i: 1 - i)
"""
PROGRAM = """
from ctwm_verify.dynamics.kernel import other

print(f"[{other(0)} {other(1)}]", other.stats.cache_path)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
@pytest.mark.parametrize("is_private", [True, False])
def test_without_a_home_only_a_private_temporary_folder_is_used(tmp_path, is_private):
    package, home = tmp_path / "ctwm_verify", tmp_path / "home"
    source = Path(ctwm_verify.__file__).parent
    shutil.copytree(source, package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "dynamics" / "kernel.py").write_text(KERNEL)
    for folder in (package / "dynamics" / "__pycache__", home):
        folder.touch()  # a file in its place stops even the superuser
    cache = tmp_path / f"ctwm-verify-{os.getuid()}"
    if not is_private:
        cache.mkdir()
        cache.chmod(0o777)
    blocked = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(home))
    words, environment = [sys.executable, "-c", PROGRAM], os.environ | blocked
    environment["TMPDIR"] = str(tmp_path)
    done = subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.stderr == ""
    assert done.stdout.startswith(f"[1 0] {cache if is_private else None}")
    assert any(cache.rglob("*.nbc")) == is_private
