"""Load claims from a file or a folder. The paper's own are loaded the same way as a user's."""

import hashlib
import importlib
import sys
import traceback
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from types import ModuleType

import cloudpickle

from ctwm_verify.audit.claim import Claim, Note, Paper
from ctwm_verify.engines.prover.balance import med_is_balanced
from ctwm_verify.engines.prover.lemmas import Citation, Lemma
from ctwm_verify.errors import InputError
from ctwm_verify.logic.symbols import StatementError

_READINGS = ("stated", "repaired", "literal")


@dataclass(frozen=True)
class Collection:
    paper: Paper
    claims: tuple[Claim, ...]
    notes: tuple[Note, ...]
    is_users: bool

    def select(self, ids: Sequence[str]) -> list[Claim]:
        """The claims with these ids, in every reading. An id also stands for its parts."""
        covers = lambda wanted, claim: claim.id == wanted or claim.id.startswith(f"{wanted}.")
        for wanted in ids:
            if not any(covers(wanted, claim) for claim in self.claims):
                raise self._unknown(wanted)
        return [c for c in self.claims if not ids or any(covers(wanted, c) for wanted in ids)]

    def find(self, id: str, reading: str = "stated") -> Claim:
        readings = {str(claim.reading): claim for claim in self.claims if claim.id == id}
        if not readings:
            raise self._unknown(id)
        if reading not in readings:
            raise InputError(f"{id} has no {reading} reading; it has: {', '.join(readings)}")
        return readings[reading]

    def _unknown(self, id: str) -> InputError:
        ids = list(dict.fromkeys(claim.id for claim in self.claims))
        close = [other for other in ids if other.startswith(f"{id}.")] or get_close_matches(id, ids)
        hint = f"did you mean {' or '.join(close)}?" if close else "`ctwm-verify claims` lists them"
        return InputError(f"there is no claim {id!r}; {hint}")


def load(path: str | Path | None = None) -> Collection:
    """The claims at `path`, or the paper's. This runs the Python files that it finds there."""
    source = paper_folder() if path is None else Path(path)
    if not source.exists():
        raise InputError(f"{source}: there is no such file or folder")
    if source.is_file() and source.suffix != ".py":
        raise InputError(f"{source}: claims are written in a .py file")
    files = [source] if source.is_file() else sorted(filter(_may_hold_claims, source.glob("*.py")))
    modules = [import_file(file) for file in files]
    found = [value for module in modules for value in vars(module).values()]
    claims = [claim for module in modules for claim in claims_in(module)]
    if not claims:
        raise InputError(f'{source}: it has no claims; mark a function with @claim("some-id")')
    _check_names(source, claims)
    paper = next((value for value in found if isinstance(value, Paper)), Paper(source.name))
    lists = (value for value in found if isinstance(value, list | tuple))
    notes = dict.fromkeys(note for notes in lists for note in notes if isinstance(note, Note))
    ordered = sorted(claims, key=lambda claim: _place(claim, paper, claims))
    return Collection(paper, tuple(ordered), tuple(notes), path is not None)


def paper_folder() -> Path:
    return Path(str(importlib.import_module("proofs_checks").__file__)).parent


def claims_in(module: ModuleType) -> list[Claim]:
    """The claims that a module defines, as against those that it imports to cite."""
    return list(vars(module).get("__claims__", ()))


def import_file(file: Path) -> ModuleType:
    """Import a file of claims. A mistake in it is reported at its line."""
    try:
        return _import(file.resolve())
    except (Exception, SystemExit) as error:
        raise InputError(_located(error, file)) from None


def _import(file: Path) -> ModuleType:
    if file.parent == paper_folder().resolve():
        return importlib.import_module(f"proofs_checks.{file.stem}".removesuffix(".__init__"))
    source = file.read_bytes()
    name = f"claims_{hashlib.sha256(bytes(file) + source).hexdigest()[:12]}"
    if name in sys.modules:
        return sys.modules[name]
    module = ModuleType(name)
    module.__file__ = str(file)
    package = file.parent / "__init__.py"
    module.__package__ = file.parent.name if package.exists() else ""
    for folder in (file.parent, *([file.parent.parent] if package.exists() else [])):
        if str(folder) not in sys.path:
            sys.path.append(str(folder))  # so that it can import its neighbours
    sys.modules[name] = module
    try:
        exec(compile(source, str(file), "exec", dont_inherit=True), vars(module))
    except BaseException:
        del sys.modules[name]
        raise
    cloudpickle.register_pickle_by_value(module)  # workers cannot import it by this name
    return module


def _located(error: BaseException, file: Path) -> str:
    if isinstance(error, SyntaxError):
        return f"{error.filename or file}:{error.lineno or 1}: {error.msg}"
    folder = file.resolve().parent
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if Path(frame.filename).parent == folder]
    cause = str(error) if isinstance(error, StatementError) else f"{type(error).__name__}: {error}"
    if not own:
        return f"{file}: {cause}"
    place = file.with_name(Path(own[-1].filename).name)
    return f"{place}:{own[-1].lineno}: {cause}\n    {own[-1].line}"


def _may_hold_claims(file: Path) -> bool:
    if file.name == "conftest.py" or file.name.startswith(("test_", ".")):
        return False
    return b"ctwm_verify" in file.read_bytes()  # other scripts in the folder are left alone


def _place(claim: Claim, paper: Paper, claims: Sequence[Claim]) -> tuple[int, int, int]:
    """The paper's own order where it gives one, then the order of writing."""
    stems = (k for k, id in enumerate(paper.order) if f"{claim.id}.".startswith(f"{id}."))
    first = next(k for k, other in enumerate(claims) if other.id == claim.id)
    return next(stems, len(paper.order)), first, _READINGS.index(claim.reading)


def _check_names(source: Path, claims: Iterable[Claim]) -> None:
    """Evidence is filed by name, so no two claims or lemmas may share one."""
    keys: set[str] = set()
    lemmas: dict[str, Lemma] = {}
    for claim in claims:
        if claim.key.lower() in keys:
            raise InputError(f"{source}: two {claim.reading} claims have the id {claim.id!r}")
        keys.add(claim.key.lower())
    for lemma in _with_citations([med_is_balanced, *(c.lemma for c in claims if c.lemma)]):
        if lemmas.setdefault(lemma.key, lemma).statement.formula is not lemma.statement.formula:
            raise InputError(f"{source}: two different lemmas have the name {lemma.key!r}")


def _with_citations(lemmas: list[Lemma]) -> Iterator[Lemma]:
    for lemma in lemmas:
        yield lemma
        cited = (hint.lemma for hint in lemma.hints if isinstance(hint, Citation) and hint.lemma)
        lemmas.extend(other for other in dict.fromkeys(cited) if other not in lemmas)
