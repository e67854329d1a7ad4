"""The claims of arXiv:2404.16318, one module per result.

A docstring restates its claim in our words, with mathematics between dollar signs. The hints and
checks are in `proofs`; none of them is needed to see what a claim says.
"""

from ctwm_verify.claims import Paper
from proofs_checks import proofs as proofs

PAPER = Paper(
    title="Modeling, Analysis, and Control of Continuous-Time Weighted-Median Opinion Dynamics",
    authors="Yi Han, Julien M. Hendrickx, Ge Chen and Wenjun Mei",
    reference="arXiv:2404.16318",
    typeset=True,
    order=(
        *("best-response", "figure-1", "lemma-1", "notation-example", "lemma-2", "lemma-3"),
        *("lemma-4", "proposition-5", "lemma-6", "lemma-7", "theorem-8", "theorem-9"),
        *("proposition-10", "theorem-11", "theorem-12", "consensus-conjecture", "proposition-13"),
        *("remark-1", "taylor-model", "proposition-14", "figure-2a", "figure-2b", "lemma-15"),
        *("lemma-16", "lemma-17", "lemma-18", "lemma-19", "lemma-20", "med-exists", "med-balance"),
        *("med-clamp", "med-monotone", "med-translation", "med-essential", "links-without-ties"),
        *("flow-monotone", "flow-non-expansive", "exponential-rate", "pinned-lipschitz"),
    ),
)
