"""Proofs as JSON, so that those of the library need not be searched for again."""

from collections.abc import Mapping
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
