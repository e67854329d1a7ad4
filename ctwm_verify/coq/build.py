"""Run Coq on a project, and note on each part what became of it."""

import hashlib
import os
import re
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial
from pathlib import Path

from ctwm_verify.coq import library
from ctwm_verify.coq.errors import CannotCertify, NotCertified, Rejected, Unfinished
from ctwm_verify.coq.project import File, Project, path_of

TESTED = "8.16"
AXIOMS = frozenset(
    {
        "Classical_Prop.classic",
        "ClassicalDedekindReals.sig_forall_dec",
        "ClassicalDedekindReals.sig_not_dec",
        "ClassicalEpsilon.constructive_indefinite_description",
        "FunctionalExtensionality.functional_extensionality_dep",
        "PropExtensionality.propositional_extensionality",
    }
)
"""All that a theorem may assume. Each is an axiom of Coq's standard library."""


class Objection(Exception):
    """Coq stopped, at this line of the file if at any."""

    def __init__(self, message: str, line: int = 0) -> None:
        super().__init__(message)
        self.line = line


class Coq:
    """The installed `coqc`. Raises `FileNotFoundError` if there is none."""

    def __init__(self) -> None:
        if (found := shutil.which("coqc")) is None:
            raise FileNotFoundError("coqc")
        self.program = found
        ask = partial(subprocess.run, capture_output=True, text=True, timeout=60, check=False)
        self.version = (ask([found, "-print-version"]).stdout.split() or ["unknown"])[0]
        prelude = Path(ask([found, "-where"]).stdout.strip(), "theories", "Init", "Prelude.vo")
        self.identity = f"{self.version} {prelude} {prelude.exists() and prelude.stat().st_mtime}"


def cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "ctwm-verify", "coq")


class Build:
    """Checks a project in a folder of its own. `seconds` is the limit for one run of Coq."""

    def __init__(self, coq: Coq, project: Project, seconds: float) -> None:
        self._coq, self._project, self._seconds = coq, project, seconds
        self._running: set[subprocess.Popen[str]] = set()
        self._stopped, self._lock = False, threading.Lock()

    def run(self, jobs: int, progress: Callable[[float, str], None]) -> list[str]:
        """Returns the axioms that the theorems use. Those that fail get a `fault`."""
        project, files = self._project, self._project.layout()
        statements = project.statements()
        needs = {"Statements": library.required_by(statements)}
        tasks: dict[str, Callable[[], object]] = {}
        tasks["Statements"] = partial(self._compile, "Statements", statements)
        for file in sorted(files, key=lambda file: -sum(len(part.text) for part in file.parts)):
            needs[file.name] = library.required_by("\n".join(part.text for part in file.parts))
            tasks[file.name] = partial(self._check_parts, file)
        shipped = library.closure(name for names in needs.values() for name in names)
        needs = {name: library.required_by(library.SOURCES[name]) for name in shipped} | needs
        with tempfile.TemporaryDirectory(prefix="ctwm-verify-coq-") as folder:
            self._folder = Path(folder)
            for name in ("library", "proofs"):
                (self._folder / name).mkdir()
            work = lambda name: tasks[name]() if name in tasks else self._build_library(name)
            try:
                self._in_parallel(needs, work, jobs, progress)
                conclusion = project.conclusion(files, lambda part: not part.failure)
                printed = self._compile("Theorems", conclusion)
                if not re.search(r"^(Axioms:|Closed under)", printed, re.M):
                    raise Objection("Coq did not list the axioms")
            except Objection as objection:
                version = self._coq.version
                hint = f" (this is Coq {version}, and {TESTED} is tested)"
                self._fail_all(Unfinished(f"{objection}{hint * (not version.startswith(TESTED))}"))
                return []
        axioms = sorted(set(re.findall(r"^[\w.']+(?=\s)", printed, re.M)) - {"Closed"})
        if foreign := [name for name in axioms if name not in AXIOMS]:
            self._fail_all(Rejected(f"the project assumes {', '.join(foreign)}"))
        return axioms

    def _fail_all(self, failure: NotCertified) -> None:
        for theorem in self._project.theorems:
            theorem.part.failure = theorem.part.fault or failure

    def _in_parallel(
        self,
        needs: dict[str, list[str]],
        work: Callable[[str], object],
        jobs: int,
        progress: Callable[[float, str], None],
    ) -> None:
        """Do each piece of work once those that it needs are done, the earliest first."""
        waiting, done = dict(needs), set[str]()
        started: dict[Future[object], str] = {}
        with ThreadPoolExecutor(jobs) as threads:
            try:
                while waiting or started:
                    ready = [name for name, first in waiting.items() if done.issuperset(first)]
                    for name in ready[: jobs - len(started)]:
                        del waiting[name]
                        started[threads.submit(work, name)] = name
                    if not started:
                        raise Objection(f"{next(iter(waiting))}.v loads a file that is missing")
                    for future in wait(started, return_when=FIRST_COMPLETED).done:
                        future.result()
                        done.add(name := started.pop(future))
                        progress(len(done) / (len(needs) + 1), f"{name}.v")
            except BaseException:
                with self._lock:
                    self._stopped = True
                    for process in self._running:
                        process.kill()
                raise

    def _build_library(self, name: str) -> None:
        """A compiled file is kept for next time, under a digest of all that went into it."""
        source, compiled = library.SOURCES[name], self._folder / f"{path_of(name)}o"
        digest = hashlib.sha256(f"{self._coq.identity}\n{source}".encode())
        for needed in library.required_by(source):
            digest.update((self._folder / f"{path_of(needed)}o").read_bytes())
        kept = cache_folder() / f"{name}-{digest.hexdigest()[:32]}.vo"
        with suppress(OSError):
            if _is_whole(content := kept.read_bytes()):
                compiled.write_bytes(content[:-32])
                return
        self._compile(name, source)
        with suppress(OSError):
            kept.parent.mkdir(parents=True, exist_ok=True)
            content = compiled.read_bytes()
            kept.write_bytes(content + hashlib.sha256(content).digest())

    def _check_parts(self, file: File) -> None:
        """Coq stops at the first part that fails, so leave that one out and try again."""
        while True:
            pieces = list(file.pieces(part for part in file.parts if not part.failure))
            try:
                self._compile(file.name, "".join(text for _, text in pieces))
                return
            except Objection as objection:
                line, blamed = objection.line, None
                for part, text in pieces:
                    if 0 < line <= text.count("\n"):
                        blamed = part
                    line -= text.count("\n")
                if pieces[1:] and blamed is None:
                    for part in file.parts:
                        part.failure = part.failure or Unfinished(str(objection))
                elif blamed is None:
                    raise
                else:
                    blamed.failure = _failure_from(str(objection))

    def _compile(self, name: str, text: str) -> str:
        """What Coq prints. One command gets half the time, so that a slow part can be named."""
        (self._folder / path_of(name)).write_text(text, encoding="utf-8")
        patience = f"Default Timeout={max(1, int(self._seconds / 2))}"
        command = [self._coq.program, "-q", "-noglob", "-Q", ".", "CTWM", "-set", patience]
        with self._lock:
            if self._stopped:
                raise Objection("it was stopped")
            process = subprocess.Popen(
                [*command, path_of(name)],
                cwd=self._folder,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
            )
            self._running.add(process)
        with process:
            try:
                printed, complaints = process.communicate(timeout=self._seconds)
            except subprocess.TimeoutExpired:
                raise Objection(f"Coq took over {self._seconds:g} s on {name}.v") from None
            finally:
                process.kill()
        if process.returncode == 0:
            return printed
        place, _, message = complaints.rpartition("Error:")
        line = int((["0", *re.findall(r'^File ".*", line (\d+)', place, re.M)])[-1])
        message = " ".join(message.split()) or f"it ended with status {process.returncode}"
        message = message if len(message) <= 300 else f"{message[:100]} ... {message[-200:]}"
        raise Objection(f"Coq says, of {path_of(name)}: {message}", line)


def _is_whole(content: bytes) -> bool:
    """A kept file ends with its own digest, as another run may be halfway through writing it."""
    return hashlib.sha256(content[:-32]).digest() == content[-32:]


def _failure_from(message: str) -> NotCertified:
    if "beyond the evaluator" in message:
        return CannotCertify("its witness is beyond the evaluator that ships with the library")
    is_exhausted = re.search(r"Timeout!|Stack overflow|Out of memory", message)
    return Unfinished(message) if is_exhausted else Rejected(message)
