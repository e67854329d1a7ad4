"""Audit the paper's claims, or one's own, and write the report."""

import shlex
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from ctwm_verify.api.folders import write_audit
from ctwm_verify.audit import store
from ctwm_verify.audit.loading import Collection, collected, load
from ctwm_verify.audit.plan import DEPTHS
from ctwm_verify.audit.runner import audit
from ctwm_verify.claims.declaration import Claim, Settings
from ctwm_verify.errors import InputError
from ctwm_verify.report import summary_table


@dataclass(frozen=True, repr=False)
class AuditResult:
    """A finished audit. Printing it gives the table of verdicts; a notebook draws the witnesses."""

    folder: Path
    document: dict[str, Any]
    """report.json."""
    written: list[Path] = field(default_factory=list)
    """The report, in each of its formats."""

    @property
    def claims(self) -> list[dict[str, Any]]:
        """One entry for each claim and reading, with its `id`, `verdict`, `scope` and `reach`."""
        return list(self.document["claims"])

    @property
    def ok(self) -> bool:
        """Whether nothing is `undecided` or an `error`. Finding a fault in a claim is a success."""
        return not any(claim["verdict"] in ("undecided", "error") for claim in self.claims)

    def __repr__(self) -> str:
        return summary_table(self.document)

    def _repr_html_(self) -> str:
        from ctwm_verify.api.display import audit_html

        return audit_html(self.claims, self.folder)


def run_audit(
    ids: str | Iterable[str] | None = None,
    *,
    out: str | Path,
    claims: str | Path | Claim | Iterable[Claim] | None = None,
    depth: Literal["quick", "full"] = "quick",
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
    data: str | Path | None = None,
    progress: Callable[[float, str], None] = lambda done, detail: None,
    warn: Callable[[str], None] = warnings.warn,
) -> AuditResult:
    """Check the claims, and write their evidence and the report to the folder `out`.

    Parameters
    ----------
    ids : the claims to check; all of them by default
    claims : a file or folder of your own claims, or the claims themselves; the paper's by default
    jobs, scheduler : the number of local processes (all cores), or the address of a Dask cluster
    time_limit : seconds for each check
    data : the table of estimates behind Figure 1
    progress : called with the fraction done and the latest check
    warn : called with each part of the report that could not be made
    """
    if depth not in DEPTHS:
        raise InputError(f"the depth is {' or '.join(map(repr, DEPTHS))}, not {depth!r}")
    if isinstance(seed, bool) or not isinstance(seed, int) or seed < 0:
        raise InputError(f"the seed is a whole number of at least 0, not {seed!r}")
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"the time limit is a positive number of seconds, not {time_limit!r}")
    folder, wanted = Path(out), [ids] if isinstance(ids, str) else list(ids or ())
    if not all(isinstance(id, str) for id in wanted):
        raise InputError("ids are text, such as 'lemma-2'; pass your own claims as claims=")
    collection = _collection(claims)
    chosen = collection.select(wanted)
    store.our_files(folder)  # refuse a wrong folder before the work, not after it
    settings = Settings(seed, depth, _checked_data(str(data)) if data else None)
    source = claims if isinstance(claims, str | PathLike | None) else "YOUR-CLAIMS.py"
    command = _command(
        wanted, claims=source, data=data, time_limit=time_limit, depth=depth, seed=seed
    )
    done = audit(
        collection,
        chosen,
        settings,
        command=command,
        jobs=jobs,
        scheduler=scheduler,
        time_limit=time_limit,
        progress=progress,
    )
    return AuditResult(folder, done.document, write_audit(folder, done.document, done.files, warn))


def _collection(claims: Any) -> Collection:
    if claims is None or isinstance(claims, str | Path):
        return load(claims)
    own = [claims] if isinstance(claims, Claim) or not isinstance(claims, Iterable) else [*claims]
    if not own or not all(isinstance(claim, Claim) for claim in own):
        raise InputError("claims is a file, a folder, or functions marked with @claim")
    return collected(own, "Your claims")


def _checked_data(path: str) -> str:
    from ctwm_verify.experiments.inertia_study import study

    try:
        study(path)
    except InputError as error:
        raise InputError(
            f"{error} (those flags belong to `reproduce inertia`)" if "--" in str(error) else error
        ) from None
    return str(Path(path).resolve())


def _command(ids: list[str], **flags: Any) -> str:
    """The command that repeats this audit, less what does not change its results."""
    words = ["ctwm-verify", "audit", *ids]
    for flag, value in flags.items():
        words += [] if value is None else [f"--{flag.replace('_', '-')}", str(value)]
    return shlex.join([*words, "--out", "audit"])
