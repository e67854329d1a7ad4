"""The tables of results in docs/experiments.md are current. docs/update.py writes them."""

import json
import runpy
from pathlib import Path
from statistics import fmean

import pytest

from ctwm_verify.experiments.pinning_study import PAPER_RUNS, Design, Trial

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "experiments.md").read_text("utf-8")


@pytest.fixture(scope="module")
def update():
    return runpy.run_path(str(DOCS / "update.py"))


def test_the_table_of_pins_is_the_stored_sweep_and_a_point_of_it_recurs(update):
    sweep = json.loads((DOCS / "figure-2.json").read_bytes())
    assert update["pinning_table"](sweep) in PAGE
    trials = (Trial("ws", True, False, 1.0, run) for run in range(PAPER_RUNS))
    mean = fmean(Design().measure(trial).pins for trial in trials)
    assert round(mean, 4) == sweep["means"]["ws"]["directed, no self-loops"]["1.0"]


def test_the_table_of_inertia_is_current(update, shared_data):
    assert update["inertia_table"](shared_data / "experiments") in PAGE
