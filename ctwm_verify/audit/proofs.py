"""Proofs as files: the steps, and the query that the kernel builds from them."""

from collections.abc import Callable

from ctwm_verify.audit.evidence import Files, Record
from ctwm_verify.audit.store import FORMAT
from ctwm_verify.audit.witnesses import json_text
from ctwm_verify.engines.prover.records import dump_proof
from ctwm_verify.kernel.proof import Proof

FOLDER = "evidence/proofs"


def closure(
    key: str, proof: Proof, through: Callable[[str], bool] = lambda name: True
) -> dict[str, Proof]:
    """The proof and the proofs that it rests on, by name, looking `through` some of them only."""
    found, waiting = {}, [(key, proof)]
    while waiting:
        name, part = waiting.pop()
        if name not in found:
            found[name] = part
            waiting.extend(part.lemmas.items() if name == key or through(name) else ())
    return found


def summary(key: str, proof: Proof) -> Record:
    """`cites` names all the claims and facts that the proof rests on, and `uses` those that it
    applies itself. Auxiliary lemmas are only counted.
    """
    id_of = lambda name: name.removeprefix("theory.").removesuffix(".stated")
    claims = lambda names: sorted({id_of(name) for name in names - {key} if is_claim(name)})
    every, near = closure(key, proof), closure(key, proof, lambda name: not is_claim(name))
    return {
        "key": key,
        "steps": len(proof.steps),
        "lemmas": len(every) - 1,
        "cites": claims(every.keys()),
        "uses": claims(near.keys()),
    }


def is_claim(key: str) -> bool:
    return key.endswith((".stated", ".repaired", ".literal"))


def proof_files(key: str, proof: Proof) -> Files:
    files = {}
    for name, part in closure(key, proof).items():
        files[f"{FOLDER}/{name}.json"] = json_text({"format": FORMAT, **dump_proof(part)})
        files[f"{FOLDER}/{name}.smt2"] = part.query
    return files
