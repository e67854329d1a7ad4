"""Proofs as JSON, so that those of the library and the paper need not be searched for again."""

import json
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from ctwm_verify.kernel.proof import Proof, Step
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.storage import dump_statement, dump_terms, load_statement, load_terms

Record = Mapping[str, Any]


def dump_proof(proof: Proof) -> dict[str, Any]:
    table, row = dump_terms([t for s in proof.steps for t in (*s.arguments, *s.generalised)])
    rows = lambda terms: [row[term] for term in terms]
    steps = [[s.rule, rows(s.arguments), rows(s.generalised), s.lemma] for s in proof.steps]
    return {"statement": dump_statement(proof.statement), "terms": table, "steps": steps}


def load_proof(record: Record) -> tuple[Statement, list[Step]]:
    """A statement and some steps. Only the kernel can tell whether they prove it."""
    terms = load_terms(record["terms"])
    pick = lambda rows: tuple(terms[k] for k in rows)
    steps = [Step(rule, pick(given), pick(over), key) for rule, given, over, key in record["steps"]]
    return load_statement(record["statement"]), steps


class Shelf:
    """A file with one line for each proof: its key, and its record. Call it on a key."""

    def __init__(self, file: Path, beneath: "Shelf | None" = None) -> None:
        self._file, self._beneath = file, beneath

    @cached_property
    def _texts(self) -> dict[str, str]:
        """Only those that are asked for get parsed."""
        lines = self._file.read_text("utf-8").splitlines() if self._file.exists() else []
        return dict(line.split(" ", 1) for line in lines)

    def __call__(self, key: str) -> Record | None:
        if key in self._texts:
            return dict(json.loads(self._texts[key]))
        return self._beneath(key) if self._beneath else None

    def write(self, proofs: Mapping[str, Proof | None]) -> None:
        """Keep these proofs and all that they rest on, but for what the shelf beneath has."""
        waiting, lines = list(proofs.items()), {}
        for key, proof in waiting:
            is_kept = key in lines or (self._beneath and self._beneath(key))
            if proof is not None and not is_kept:
                lines[key] = f"{key} {json.dumps(dump_proof(proof), separators=(',', ':'))}\n"
                waiting += proof.lemmas.items()
        self._file.write_text("".join(sorted(lines.values())), "utf-8")
