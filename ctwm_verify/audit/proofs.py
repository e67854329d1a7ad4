"""Proofs as files: the steps, and the query that the kernel builds from them."""

import json
from collections.abc import Callable
from typing import Any

from ctwm_verify.audit.witnesses import FORMAT, Files, json_text
from ctwm_verify.kernel.proof import Proof, Step, certify
from ctwm_verify.kernel.smtlib import Answer
from ctwm_verify.logic.storage import dump_statement, dump_terms, load_statement, load_terms

FOLDER = "evidence/proofs"


def closure(key: str, proof: Proof) -> dict[str, Proof]:
    """The proof and every proof that it rests on, by name."""
    found, waiting = {}, [(key, proof)]
    while waiting:
        name, part = waiting.pop()
        if name not in found:
            found[name] = part
            waiting.extend(part.lemmas.items())
    return found


def summary(key: str, proof: Proof) -> dict[str, Any]:
    """`cites` names the claims that the proof uses; auxiliary lemmas are only counted."""
    used = [name for name in closure(key, proof) if name != key]
    claims = (name for name in used if name.endswith((".stated", ".repaired", ".literal")))
    return {
        "key": key,
        "steps": len(proof.steps),
        "lemmas": len(used),
        "cites": sorted(name.removesuffix(".stated") for name in claims),
        "assumes": [],
    }


def proof_files(key: str, proof: Proof) -> Files:
    files = {}
    for name, part in closure(key, proof).items():
        table, row = dump_terms([t for s in part.steps for t in (*s.arguments, *s.generalised)])
        rows = lambda terms, row=row: [row[term] for term in terms]
        steps = [[s.rule, rows(s.arguments), rows(s.generalised), s.lemma] for s in part.steps]
        statement = dump_statement(part.statement)
        stored = {"format": FORMAT, "statement": statement, "terms": table, "steps": steps}
        files[f"{FOLDER}/{name}.json"] = json_text(stored)
        files[f"{FOLDER}/{name}.smt2"] = part.query
    return files


class StoredProofs:
    """Puts stored proofs through the kernel again, with another solver."""

    def __init__(self, read: Callable[[str], str], solver: Callable[[str], Answer]) -> None:
        self._read, self._solver = read, solver
        self._proofs: dict[str, Proof | None] = {}

    def __getitem__(self, key: str) -> Proof:
        if key not in self._proofs:
            self._proofs[key] = None
            try:
                self._proofs[key] = self._certified(key)
            except BaseException:
                del self._proofs[key]
                raise
        if (proof := self._proofs[key]) is None:
            raise ValueError(f"{FOLDER}/{key}.json cites itself, in a cycle")
        return proof

    def _certified(self, key: str) -> Proof:
        stored, saved = json.loads(self._read(f"{FOLDER}/{key}.json")), f"{FOLDER}/{key}.smt2"
        terms = load_terms(stored["terms"])
        pick = lambda rows: tuple(terms[k] for k in rows)
        steps = [
            Step(rule, pick(args), pick(over), cited) for rule, args, over, cited in stored["steps"]
        ]
        lemmas = {step.lemma: self[step.lemma] for step in steps if step.rule == "lemma"}

        def solve(query: str) -> Answer:
            if query != self._read(saved):
                raise ValueError(f"{saved} is not the query that its statement and steps give")
            return self._solver(query)

        proof = certify(load_statement(stored["statement"]), steps, lemmas, solve)
        if proof is None:
            raise ValueError(f"cvc5 does not confirm {saved}")
        return proof
