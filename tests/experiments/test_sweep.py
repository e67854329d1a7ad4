import json
import os
from dataclasses import replace

import pytest

from ctwm_verify.errors import InputError
from ctwm_verify.experiments import sweep as sweep_module
from ctwm_verify.experiments.graphs import READINGS
from ctwm_verify.experiments.pinning_study import Design, Measurement
from ctwm_verify.experiments.sweep import restore, sweep
from ctwm_verify.runtime.deadline import WorkerError

DESIGN = Design(("er",), READINGS[:1], runs=5, nodes=8)


@pytest.fixture
def checkpoint(tmp_path):
    return tmp_path / "checkpoint.json"


def saved(checkpoint, design=DESIGN):
    return restore(design, checkpoint, json.loads(checkpoint.read_text()))


def stand_in(monkeypatch, measure):
    """Make the workers call `measure(trial)` instead of the solver."""
    monkeypatch.setattr(sweep_module, "_measure", lambda _, __, trials: list(map(measure, trials)))


def test_an_interrupted_sweep_resumes_to_the_same_result(checkpoint):
    def interrupt(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep(DESIGN, checkpoint, {}, jobs=1, on_progress=interrupt)
    assert len(saved(checkpoint)) == 10
    progress = []
    watch = lambda done, total: progress.append(done)
    resumed = sweep(DESIGN, checkpoint, saved(checkpoint), jobs=2, on_progress=watch)
    assert progress == [20, 30]
    assert resumed == saved(checkpoint) == {one: DESIGN.measure(one) for one in DESIGN.trials()}


def test_work_is_on_disk_before_the_sweep_ends(checkpoint, monkeypatch):
    monkeypatch.setattr(sweep_module, "SAVE_EVERY", 0)
    stand_in(monkeypatch, lambda trial: Measurement(3, 3, 0, 0.5))
    on_disk = []
    sweep(DESIGN, checkpoint, {}, on_progress=lambda *_: on_disk.append(len(saved(checkpoint))))
    assert on_disk == [10, 20, 30]


def test_only_unproved_minima_are_retried_and_bounds_never_loosen(checkpoint, monkeypatch):
    stand_in(monkeypatch, lambda trial: Measurement(6, 4, 0, 0.5))
    earlier = dict.fromkeys(DESIGN.trials(), Measurement(3, 3, 0, 0.5))
    unproved = DESIGN.trials()[7]
    result = sweep(DESIGN, checkpoint, earlier | {unproved: Measurement(5, 2, 0, 0.5)})
    assert result == earlier | {unproved: Measurement(5, 4, 0, 0.5)}


def test_a_crash_is_raised_after_the_rest_is_saved(checkpoint, monkeypatch):
    stand_in(monkeypatch, lambda trial: os._exit(9) if trial.p < 0.2 else Measurement(3, 3, 0, 0))
    with pytest.raises(WorkerError, match=r"1 of 3 tasks failed.*exit status 9"):
        sweep(DESIGN, checkpoint, {}, jobs=1)
    assert len(saved(checkpoint)) == 20


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 1},
        {"runs": 6},
        {"nodes": 9},
        {"models": ("ws",)},
        {"readings": READINGS[1:2]},
        {"weighting": "equal"},
    ],
    ids=lambda change: next(iter(change)),
)
def test_other_settings_are_refused_by_name(checkpoint, change):
    sweep_module._save(checkpoint, DESIGN, {})
    with pytest.raises(InputError, match=rf"other settings \({next(iter(change))} "):
        saved(checkpoint, replace(DESIGN, **change))


def test_an_edited_minimum_is_noticed(checkpoint):
    sweep_module._save(checkpoint, DESIGN, {DESIGN.trials()[0]: Measurement(3, 3, 0, 0.5)})
    checkpoint.write_text(checkpoint.read_text().replace("[3, 3,", "[2, 2,"))
    with pytest.raises(InputError, match="damaged or edited"):
        saved(checkpoint)
