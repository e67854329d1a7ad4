"""report.json, checked for shape and indexed for the questions that a report asks."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, get_args

import networkx as nx

from ctwm_verify.claims.declaration import Kind, Reading
from ctwm_verify.errors import InputError

Record = Mapping[str, Any]

VERDICTS = {
    "proved": "proved in full, by machine",
    "conditional": "proved, given named steps of analysis",
    "bounded": "no counterexample up to a stated n",
    "tested": "passed its checks; not proved",
    "reproduced": "our rerun supports it",
    "refuted": "false as stated, by a counterexample",
    "not-reproduced": "our rerun does not support it",
    "undecided": "not settled",
    "unchecked": "no check could run",
    "error": "the audit itself failed here",
}
_HOLDING = ("proved", "conditional", "bounded", "tested", "reproduced")
_OPEN = ("undecided", "unchecked", "error")

# A dict names fields, a list gives the shape of each item, and a tuple allows null as well.
_CLAIM = {
    "id": re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]*"),
    "reading": re.compile("|".join(get_args(Reading))),
    "kind": re.compile("|".join(get_args(Kind))),
    "verdict": re.compile("|".join(VERDICTS)),
    **dict.fromkeys(("title", "where", "text", "scope"), str),
    "cites": [str],
    "cause": (dict.fromkeys(("title", "explanation", "fix"), str),),
    "statement": ({"parameters": dict, "hypotheses": dict, "conclusion": str},),
    "hypotheses": [{"name": str, "need": str, "scope": str, "evidence": dict}],
    "evidence": dict,
}
_CASE = {"W": [[str]], "values": dict, "kinds": dict}
_NETWORK_WITNESS = {
    **_CASE,
    "certificate": str,
    "trajectory": (dict,),
    "explanation": [list],
    "reasons": [str],
}
_WRITTEN_WITNESS = {"description": str, "checks": [{"label": str}]}
_EVIDENCE = {"suspect": _CASE, "illustration": _NETWORK_WITNESS, "coq": dict, "proof": dict}
_DOCUMENT = {
    "paper": {"title": str, "authors": str, "reference": str, "typeset": bool},
    "source": re.compile("paper|user"),
    "complete": bool,
    "run": {"command": str, "seed": int, "depth": str, "versions": dict},
    "claims": [_CLAIM],
    "mutants": dict.fromkeys(("total", "refuted", "proved", "neither", "both"), int),
    "notes": [{"where": str, "remark": str}],
    "files": dict,
}
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True, eq=False)
class Entry:
    """One reading of one claim."""

    id: str
    reading: str
    kind: str
    title: str
    where: str
    text: str
    verdict: str
    scope: str
    cites: list[str]
    cause: Record | None
    statement: Record | None
    hypotheses: list[Record]
    evidence: Record
    witness: Record

    @property
    def anchor(self) -> str:
        return f"claim-{self.id}.{self.reading}".lower()

    @property
    def best_witness(self) -> Record:
        """One that is not degenerate, if the smallest is and another was found."""
        return self.evidence.get("illustration", self.witness) if self.is_refuted else {}

    @property
    def holds(self) -> bool:
        return self.verdict in _HOLDING

    @property
    def is_refuted(self) -> bool:
        return self.verdict == "refuted"

    @property
    def fails(self) -> bool:
        return self.verdict in ("refuted", "not-reproduced")

    @property
    def is_certified(self) -> bool:
        return bool(self.evidence.get("coq", {}).get("checked"))

    @property
    def is_open(self) -> bool:
        return self.verdict in _OPEN


class Audit:
    """A report.json document. `claims` has each claim once, in its headline reading."""

    def __init__(self, document: Record) -> None:
        _check(document, _DOCUMENT, "")
        document = _printable(document)
        self.paper, self.run = document["paper"], document["run"]
        self.mutants, self.notes = document["mutants"], document["notes"]
        self.is_users, self.is_complete = document["source"] == "user", document["complete"]
        self.entries = [
            Entry(**{field.name: claim.get(field.name, {}) for field in fields(Entry)})
            for claim in document["claims"]
        ]
        self._readings: dict[tuple[str, str], Entry] = {}
        for k, (entry, claim) in enumerate(zip(self.entries, document["claims"], strict=True)):
            if self._readings.setdefault((entry.id, entry.reading), entry) is not entry:
                raise InputError(f"claims[{k}] repeats {entry.id} ({entry.reading})")
            if entry.is_refuted:
                shape = _WRITTEN_WITNESS if "description" in entry.witness else _NETWORK_WITNESS
                _check(claim, {"witness": shape}, f"claims[{k}]")
            parts = {name: _EVIDENCE[name] for name in _EVIDENCE.keys() & entry.evidence.keys()}
            _check(entry.evidence, parts, f"claims[{k}].evidence")
        self.claims = [entry for entry in self.entries if entry is self.claim(entry.id)]

    def claim(self, id: str) -> Entry | None:
        readings = (self._readings.get((id, reading)) for reading in get_args(Reading))
        return next(filter(None, readings), None)

    def other_reading(self, claim: Entry, reading: Reading) -> Entry | None:
        return None if claim.reading == reading else self._readings.get((claim.id, reading))

    def sound_repair(self, claim: Entry) -> Entry | None:
        repair = self.other_reading(claim, "repaired")
        return repair if repair and repair.holds else None

    def of_kind(self, *kinds: Kind) -> list[Entry]:
        return [claim for claim in self.claims if claim.kind in kinds]

    @cached_property
    def uses(self) -> "nx.DiGraph[Entry]":
        """An arrow from each claim to those whose proofs in the text cite it."""
        graph: nx.DiGraph[Entry] = nx.DiGraph()
        graph.add_nodes_from(self.claims)
        for claim in self.claims:
            graph.add_edges_from(
                (cited, claim) for cited in filter(None, map(self.claim, claim.cites))
            )
        return graph

    def dependents(self, claims: Iterable[Entry]) -> list[Entry]:
        """The other claims that cite one of these, directly or not, in the order of the text."""
        own = set(claims)
        reached = {later for claim in own for later in nx.descendants(self.uses, claim)} - own
        return [claim for claim in self.claims if claim in reached]


def _check(value: Any, shape: Any, place: str) -> None:
    if isinstance(shape, tuple):
        if value is not None:
            _check(value, shape[0], place)
    elif isinstance(shape, dict) and isinstance(value, dict):
        for name, inner in shape.items():
            field = f"{place}.{name}".lstrip(".")
            if name not in value:
                raise InputError(f"{field} is missing")
            _check(value[name], inner, field)
    elif isinstance(shape, list) and isinstance(value, list):
        for k, item in enumerate(value):
            _check(item, shape[0], f"{place}[{k}]")
    elif isinstance(shape, re.Pattern) and isinstance(value, str) and shape.fullmatch(value):
        return
    elif not (isinstance(shape, type) and isinstance(value, shape)):
        raise InputError(f"{place} cannot be {value!r:.60}")


def _printable(value: Any) -> Any:
    """A copy in which the characters that no format can hold are spelled out."""
    if isinstance(value, str):
        return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], value)
    if isinstance(value, dict):
        return {_printable(name): _printable(inner) for name, inner in value.items()}
    return [*map(_printable, value)] if isinstance(value, list) else value
