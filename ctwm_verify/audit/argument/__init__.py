"""A kernel proof, retold as a few steps that a person can follow. No verdict rests on this.

`inference` asks the solver what follows from what, and `knowledge` keeps what has been said.
`telling` puts the steps in order, in the words of `reasons`, `prose` and `formulas`.
"""

from functools import lru_cache
from typing import Any

from ctwm_verify.audit.argument.telling import argument
from ctwm_verify.kernel.proof import Proof
from ctwm_verify.theory import FACTS

_argument = lru_cache(maxsize=256)(argument)


def in_words(proof: Proof) -> dict[str, Any]:
    """Its steps, and each fact of the theory that they name, with that fact's own steps."""
    known = {claim.lemma.key: claim for claim in FACTS.values() if claim.lemma is not None}
    steps = lambda told: {"preface": told.preface, "argument": told.steps}
    facts: dict[str, Any] = {}
    for key, cited in _argument(proof).cited.items():
        if key in known:
            further = (known[other] for other in _argument(cited).cited if other in known)
            facts = {claim.id: {"text": claim.text} for claim in further} | facts
            facts[known[key].id] = {"text": known[key].text, **steps(_argument(cited))}
    return {**steps(_argument(proof)), "facts": dict(sorted(facts.items()))}
