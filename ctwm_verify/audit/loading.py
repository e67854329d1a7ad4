"""Load claims from a file or a folder. The paper's own are loaded the same way as a user's."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from types import ModuleType

from ctwm_verify.audit.discovery import claim_files
from ctwm_verify.audit.importing import import_file, paper_folder
from ctwm_verify.claims.declaration import Claim, Note, Paper
from ctwm_verify.engines.prover.lemmas import Citation, Lemma
from ctwm_verify.errors import InputError
from ctwm_verify.theory import FACTS

_READINGS = ("stated", "repaired", "literal")


@dataclass(frozen=True)
class Collection:
    paper: Paper
    claims: tuple[Claim, ...]
    notes: tuple[Note, ...]
    is_users: bool

    @property
    def library(self) -> tuple[Lemma, ...]:
        """The claims that the prover may use unasked. The paper's proofs name what they cite."""
        return tuple(c.lemma for c in self.claims if c.lemma is not None and self.is_users)

    def select(self, ids: Sequence[str]) -> list[Claim]:
        """The claims with these ids, in every reading. An id also stands for its parts."""
        covers = lambda wanted, claim: claim.id == wanted or claim.id.startswith(f"{wanted}.")
        if not ids:
            return list(self.claims)
        for wanted in ids:
            if not any(covers(wanted, claim) for claim in self._known()):
                raise self._unknown(wanted)
        return [c for c in self._known() if any(covers(wanted, c) for wanted in ids)]

    def find(self, id: str, reading: str = "stated") -> Claim:
        readings = {str(claim.reading): claim for claim in self._known() if claim.id == id}
        if not readings:
            raise self._unknown(id)
        if reading not in readings:
            raise InputError(f"{id} has no {reading} reading; it has: {', '.join(readings)}")
        return readings[reading]

    def _known(self) -> list[Claim]:
        """Beside the paper's claims, any fact of the library can be asked for by its id."""
        return list(dict.fromkeys([*self.claims, *(() if self.is_users else FACTS.values())]))

    def _unknown(self, id: str) -> InputError:
        ids = list(dict.fromkeys(claim.id for claim in self._known()))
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
    files = [source] if source.is_file() else claim_files(source)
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


def collected(claims: Iterable[Claim], name: str) -> Collection:
    """Claims that a user already has in hand."""
    own = tuple(dict.fromkeys(claims))
    _check_names(name, own)
    return Collection(Paper(name), own, (), is_users=True)


def library_for(claim: Claim) -> tuple[Lemma, ...]:
    """What a claim on its own may use: the latest version of each that was written before it."""
    latest = {other.key: other for other in claim.earlier if other.key != claim.key}
    return Collection(Paper(""), (*latest.values(), claim), (), is_users=True).library


def claims_in(module: ModuleType) -> list[Claim]:
    """The claims that a module defines, as against those that it imports to cite."""
    return list(vars(module).get("__claims__", ()))


def _place(claim: Claim, paper: Paper, claims: Sequence[Claim]) -> tuple[int, int, int]:
    """The paper's own order where it gives one, then the order of writing."""
    stems = (k for k, id in enumerate(paper.order) if f"{claim.id}.".startswith(f"{id}."))
    first = next(k for k, other in enumerate(claims) if other.id == claim.id)
    return next(stems, len(paper.order)), first, _READINGS.index(claim.reading)


def _check_names(source: Path | str, claims: Iterable[Claim]) -> None:
    """Evidence is filed by name, so no two claims or lemmas may share one."""
    keys: set[str] = set()
    lemmas: dict[str, Lemma] = {}
    for claim in claims:
        if claim.key.lower() in keys:
            raise InputError(f"{source}: two {claim.reading} claims have the id {claim.id!r}")
        keys.add(claim.key.lower())
    for lemma in _with_citations([c.lemma for c in claims if c.lemma is not None]):
        if lemmas.setdefault(lemma.key, lemma).statement.formula is not lemma.statement.formula:
            raise InputError(f"{source}: two different lemmas have the name {lemma.key!r}")


def _with_citations(lemmas: list[Lemma]) -> Iterator[Lemma]:
    for lemma in lemmas:
        yield lemma
        cited = (
            hint.lemma
            for hint in lemma.hints
            if isinstance(hint, Citation) and hint.lemma is not None
        )
        lemmas.extend(other for other in dict.fromkeys(cited) if other not in lemmas)
