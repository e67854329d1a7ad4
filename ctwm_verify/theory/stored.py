"""The steps of the library's proofs, as last found. The kernel checks each when it is used.

After changing a fact, a hint or a basic lemma, run `python -m ctwm_verify.theory.stored`. It keeps
the proofs that still hold, unless it is given `--afresh`.
"""

import json
import sys
from functools import cache
from pathlib import Path

from ctwm_verify.engines.prover.basics import common_lemmas
from ctwm_verify.engines.prover.records import Record, dump_proof
from ctwm_verify.engines.prover.search import Prover
from ctwm_verify.theory import LIBRARY

FILE = Path(__file__).with_name("proofs.txt")


@cache
def stored() -> dict[str, str]:
    """The text of each proof, by its key. Only those that are used get parsed."""
    return dict(line.split(" ", 1) for line in FILE.read_text("utf-8").splitlines())


def recall(key: str) -> Record | None:
    return json.loads(stored()[key]) if key in stored() else None


def store(prover: Prover) -> list[str]:
    """Prove the library and write the file. Give the keys of the facts that were not proved."""
    proofs = {lemma.key: prover.prove(lemma) for lemma in (*common_lemmas(), *LIBRARY)}
    waiting = [(key, proof) for key, proof in proofs.items() if proof is not None]
    lines = {}
    for key, proof in waiting:
        if key not in lines:
            lines[key] = f"{key} {json.dumps(dump_proof(proof), separators=(',', ':'))}\n"
            waiting += proof.lemmas.items()
    FILE.write_text("".join(sorted(lines.values())), "utf-8")
    return [key for key, proof in proofs.items() if proof is None]


if __name__ == "__main__":
    if unproved := store(Prover(LIBRARY) if "--afresh" in sys.argv else Prover(LIBRARY, recall)):
        sys.exit(f"not proved: {', '.join(unproved)}")
