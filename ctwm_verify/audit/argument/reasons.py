"""The words for each rule of the kernel, and for the prover's basic lemmas."""

from collections.abc import Callable, Iterable, Sequence

from ctwm_verify.audit.argument.inference import Fact, facts_of, visible
from ctwm_verify.logic.terms import SET, Term

PRINCIPLES = {
    "maximum-principle": "the maximum principle",
    "short-time": "the signs of the derivatives",
    "integrating-factor": "the integrating factor eᵗ",
    "fluctuation": "the fluctuation lemma",
    "late-time": "the definition of the limit superior",
    "tail-bounds": "passing to the limit",
    "limit-point": "compactness",
    "picard-lindelof": "the Picard–Lindelöf theorem",
    "fubini": "Fubini's theorem",
    "induction": "induction",
    "update-induction": "induction over the updates",
    "minimal-set": "finiteness",
}
"""The rules that carry a proof."""

_SMALL_STEPS = {
    "summation": "adding up node by node",
    "med-definition": "the definition of Med",
    "basic.med-is-balanced": "the definition of Med",
}
_ROUTINE = {
    "regions": "adding up the weights in a row",
    "support": "adding up the weights in a row",
    "tail-bounds": "passing to the limit",
    "orbit-step": "the rule of the orbit",
    **dict.fromkeys(("decay", "exponential"), "the properties of the exponential"),
    **dict.fromkeys(("counting", "numbering", "summation"), "counting the nodes"),
    **dict.fromkeys(("blend-range", "blend-slope", "blend-sum", "blend-share"), "multiplying out"),
}


_MAJORITIES = (
    "Call a set a majority of a row if it weighs over 1/2, or 1/2 and holds the row's own node. "
    "The nodes at or above a median are one, and so are those at or below it."
)


def is_claim(fact: Fact) -> bool:
    return fact.rule.endswith((".stated", ".repaired", ".literal"))


def is_own_lemma(fact: Fact) -> bool:
    """Whether it is part of this proof, so that a reader cannot look it up."""
    return fact.proof is not None and not is_claim(fact) and not fact.rule.startswith("basic.")


def is_lemma(fact: Fact) -> bool:
    return is_claim(fact) or is_own_lemma(fact)


def is_of_the_theory(fact: Fact) -> bool:
    return fact.rule.startswith("theory.")


def is_idea(fact: Fact) -> bool:
    """Whether a reader must be told of it. The rest is what a reader does unasked."""
    if fact.proof is not None and is_own_lemma(fact):
        return any(map(is_idea, facts_of(fact.proof, {})))
    return bool(name_of(fact))


def is_meeting(fact: Fact) -> bool:
    """Whether it is one of the basic lemmas that say that two parts of a row meet."""
    return fact.rule.startswith("basic.") and "-meets-" in fact.rule


def is_about_majorities(fact: Fact) -> bool:
    return fact.rule.startswith(("basic.high-", "basic.low-"))


def name_of(fact: Fact) -> str:
    if is_claim(fact):
        id, _, reading = fact.rule.removeprefix("theory.").rpartition(".")
        return id if reading == "stated" else f"{id} ({reading})"
    if is_meeting(fact):
        return "the meeting of majorities" if is_about_majorities(fact) else "comparing weights"
    if fact.rule == "summation" and all(part.op != "mass" for part in visible(*fact.arguments)):
        return ""
    return (PRINCIPLES | _SMALL_STEPS).get(fact.rule, "")


def _is_one_median(fact: Fact) -> bool:
    is_both_sides = fact.rule.startswith(("basic.high-meets-low", "basic.low-meets-high"))
    return is_both_sides and fact.arguments[1] is fact.arguments[2]


def glosses_for(fact: Fact) -> list[str]:
    return [_MAJORITIES] * (is_about_majorities(fact) and not _is_one_median(fact))


def reason_for(fact: Fact, show: Callable[[Term], str], premises: Sequence[Term]) -> str:
    """The words before what it says."""
    if fact.rule == "maximum-principle":
        return "by the maximum principle, the largest excess grows at some moment: "
    if not is_meeting(fact):
        return f"by {name_of(fact)}, "
    node, *others = fact.arguments
    if not is_about_majorities(fact):
        return " and ".join([f"row {show(node)} sums to 1", *map(show, premises)]) + ", so "
    if _is_one_median(fact):
        return "a median is one of the opinions, so "
    if others[1].sort is not SET:
        return f"two majorities of row {show(node)} meet, so "
    part = f"{'the complement of ' * ('outside' in fact.rule)}{show(others[1])}"
    return f"any two majorities of row {show(node)} meet, and one is {part}, so "


def routine(facts: Iterable[Fact]) -> list[str]:
    rules = ("regions" if is_meeting(fact) else fact.rule for fact in facts)
    return list(dict.fromkeys(_ROUTINE[rule] for rule in rules if rule in _ROUTINE))
