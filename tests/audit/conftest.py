import textwrap

import pytest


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
