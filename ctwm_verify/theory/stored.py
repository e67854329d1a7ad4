"""The steps of the library's proofs, as last found. The kernel checks each when it is used.

After changing a fact, a hint or a basic lemma, run `python -m ctwm_verify.theory.stored`. It keeps
the proofs that still hold, unless it is given `--afresh`.
"""

import sys
from pathlib import Path

from ctwm_verify.engines.prover.basics import common_lemmas
from ctwm_verify.engines.prover.records import Shelf
from ctwm_verify.engines.prover.search import Prover
from ctwm_verify.theory import LIBRARY

recall = Shelf(Path(__file__).with_name("proofs.txt"))

if __name__ == "__main__":
    prover = Prover(LIBRARY) if "--afresh" in sys.argv else Prover(LIBRARY, recall)
    proofs = {lemma.key: prover.prove(lemma) for lemma in (*common_lemmas(), *LIBRARY)}
    recall.write(proofs)
    if unproved := [key for key, proof in proofs.items() if proof is None]:
        sys.exit(f"not proved: {', '.join(unproved)}")
