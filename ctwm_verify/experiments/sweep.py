"""Run the pinning study on many processes, and resume it from its folder."""

import hashlib
import json
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.experiments.folder import write_record
from ctwm_verify.experiments.pinning_study import PAPER_NODES, Design, Measurement, Trial
from ctwm_verify.runtime.deadline import WorkerError
from ctwm_verify.runtime.ownership import withdraw
from ctwm_verify.runtime.pool import run_tasks

SAVE_EVERY = 1.0
"""Seconds between saves, which is about the most finished work that a crash can lose."""

Measured = dict[Trial, Measurement]


def sweep(
    design: Design,
    checkpoint: Path,
    earlier: Mapping[Trial, Measurement],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> Measured:
    """Measure every trial whose minimum is not yet proved, saving to `checkpoint` on the way.

    `time_limit` is for each network. A crash is raised as WorkerError once the rest have run.
    """
    measured, trials = dict(earlier), design.trials()
    waiting = [trial for trial in trials if trial not in earlier or not earlier[trial].exact]
    size = 10 if design.nodes <= PAPER_NODES else 1  # small networks take less than a message
    batches = [waiting[start : start + size] for start in range(0, len(waiting), size)]
    done, failures = len(trials) - len(waiting), []
    if not batches:
        return measured

    _save(checkpoint, design, measured)
    saved_at = time.monotonic()
    work = partial(_measure, design, time_limit)
    try:
        with closing(run_tasks(work, batches, jobs=jobs, scheduler=scheduler)) as outcomes:
            for finished in outcomes:
                if not finished.ok:
                    failures.append(finished.error)
                    continue
                for trial, found in zip(batches[finished.index], finished.value, strict=True):
                    measured[trial] = _tighter(found, measured.get(trial, found))
                if time.monotonic() - saved_at >= SAVE_EVERY:
                    _save(checkpoint, design, measured)
                    saved_at = time.monotonic()
                done += len(finished.value)
                on_progress(done, len(trials))
    finally:
        if measured:
            _save(checkpoint, design, measured)
        else:  # nothing to resume, so nothing to tie the folder to these settings
            withdraw(checkpoint)
    if failures:
        raise WorkerError(
            f"{len(failures)} of {len(batches)} tasks failed, the first with {failures[0]}; "
            "the rest are saved, and the same command tries these again"
        )
    return measured


def restore(design: Design, checkpoint: Path, stored: Mapping[str, Any]) -> Measured:
    """The measurements in a checkpoint, which must be whole and made with the same settings."""
    if stored.get("checksum") != _checksum(stored.get("design"), stored.get("measured")):
        raise InputError(f"{checkpoint}: damaged or edited; use another --out")
    changes = [
        f"{name} {_shown(stored['design'][name])}, not {_shown(value)}"
        for name, value in _settings(design).items()
        if stored["design"][name] != value
    ]
    if changes:
        raise InputError(
            f"{checkpoint.parent}: it holds a sweep with other settings ({'; '.join(changes)}); "
            "repeat those to resume it, or use another --out"
        )
    pairs = zip(design.trials(), stored["measured"], strict=True)
    return {trial: Measurement(*found) for trial, found in pairs if found}


def _measure(
    design: Design, time_limit: float | None, trials: Sequence[Trial]
) -> list[Measurement]:
    return [design.measure(trial, time_limit) for trial in trials]


def _tighter(new: Measurement, old: Measurement) -> Measurement:
    lower_bound = max(new.lower_bound, old.lower_bound)
    return new._replace(pins=min(new.pins, old.pins), lower_bound=lower_bound)


def _save(checkpoint: Path, design: Design, measured: Measured) -> None:
    settings, found = _settings(design), [measured.get(trial) for trial in design.trials()]
    checksum = _checksum(settings, found)
    write_record(checkpoint, {"design": settings, "checksum": checksum, "measured": found})


def _settings(design: Design) -> dict[str, Any]:
    lists = {"models": list(design.models), "readings": list(map(str, design.readings))}
    return asdict(design) | lists


def _shown(setting: object) -> str:
    return " + ".join(setting) if isinstance(setting, list) else str(setting)


def _checksum(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()
