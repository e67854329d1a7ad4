"""The steps of the paper's proofs, as last found. An audit has the kernel check them again.

A claim whose stored steps no longer prove it is searched for as any other is. To search for all of
them afresh and store the result, run `python -m ctwm_verify.audit.found`.
"""

import sys
import tomllib

from ctwm_verify.audit.importing import paper_folder
from ctwm_verify.audit.loading import load
from ctwm_verify.engines.prover.records import Shelf
from ctwm_verify.engines.prover.search import Prover
from ctwm_verify.theory import LIBRARY, stored

recall = Shelf(paper_folder() / "proofs" / "found.txt", beneath=stored.recall)

if __name__ == "__main__":
    expected = tomllib.loads((paper_folder() / "verdicts.toml").read_text("utf-8"))
    wanted = (c.lemma for c in load().claims if expected[c.reading].get(c.id) == "proved")
    prover = Prover(LIBRARY, stored.recall)
    proofs = {lemma.key: prover.prove(lemma) for lemma in wanted if lemma is not None}
    recall.write(proofs)
    if unproved := [key for key, proof in proofs.items() if proof is None]:
        sys.exit(f"not proved: {', '.join(unproved)}")
