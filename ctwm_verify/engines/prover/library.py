"""Which facts bear on a statement, and which of their instances on a branch."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from ctwm_verify.engines.prover.branch import Branch, Levels
from ctwm_verify.engines.prover.forms import ZERO, found_in, inside, remembered
from ctwm_verify.engines.prover.glance import Glance
from ctwm_verify.engines.prover.guesses import sets_in_play, vectors_in_play
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.errors import InputError
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import MAIN, NETWORK, NODE, REAL, SET, TIME, VECTOR, Term, parts, plain

_SUBJECTS = {"flow", "orbit", "reachable", "size", "decayed", "well_posed", "consensus_is_null"}
_COMMON = {
    "absolute",
    "subset",
    "maximum",
    "minimum",
    "_smallest",
    "distance",
    "non_empty",
    "tends_to",
}
_EVERYDAY = {
    "cohesive",
    "maximal_cohesive",
    "equilibrium",
    "consensus",
    "holds_median",
    "is_median",
}
_MOST_INSTANCES = 24

Values = dict[Term, Term]


def in_order(lemmas: Iterable[Lemma]) -> list[Lemma]:
    """The lemmas and all that their hints cite, each after those that it cites."""
    done: dict[Lemma, None] = {}

    def visit(lemma: Lemma, above: tuple[Lemma, ...]) -> None:
        if lemma in above:
            cycle = " → ".join(part.key for part in (*above[above.index(lemma) :], lemma))
            raise InputError(f"the proofs cite one another in a cycle: {cycle}")
        if lemma not in done:
            for cited in lemma.cited:
                visit(cited, (*above, lemma))
            done[lemma] = None

    for lemma in lemmas:
        visit(lemma, ())
    return list(done)


@remembered
def words_of(formula: Term) -> frozenset[str]:
    """The operations and the named notions in it. It speaks of "velocity" if it takes the median
    of a trajectory's state, and of "pull" if it takes that of a start.
    """
    words = {part.data[0] if part.op == "definition" else part.op for part in parts(formula)}
    meds = found_in([plain(formula)], lambda part: part.op == "med")
    words.update("velocity" for term in meds if term.args[0].op == "flow")
    starts = {part.args[0] for part in inside(plain(formula)) if part.op == "flow"}
    words.update("pull" for term in meds if term.args[0] in starts)
    return frozenset(words - _COMMON)


@dataclass(frozen=True, eq=False)
class Fact:
    """A lemma, with the terms in it that must be in play for it to apply."""

    lemma: Lemma
    anchors: tuple[Term, ...]
    notions: frozenset[str]  # what sets it apart from the basic lemmas
    subjects: frozenset[str]

    def is_about(self, words: frozenset[str]) -> bool:
        return self.subjects <= words

    def is_close_to(self, words: frozenset[str]) -> bool:
        """A user's claim never is: it may be false, and finding that out is dear."""
        return self.lemma.key.startswith("theory.") and bool(self.notions) and self.notions <= words


@cache
def fact_of(lemma: Lemma) -> Fact:
    statement = lemma.statement
    formula, own = plain(statement.formula), set(statement.variables.values())
    anchors, covered = [], set[Term]()
    for op in ("flow", "orbit", "reachable", "med", "mass"):
        for term in found_in([formula], lambda part: part.op == op):  # noqa: B023
            fixed = term.args[: len(term.operands) - 1] if op in ("flow", "orbit") else term.args
            if not any(part.loose for part in fixed) and (new := own & set(inside(term)) - covered):
                anchors.append(term)
                covered |= new
    anchors = [a for a in anchors if not any(a in inside(b)[1:] and b.op != a.op for b in anchors)]
    for term in found_in([formula], lambda part: part.op == "med" and not part.loose):
        if term.temporal and term not in anchors:
            anchors = [a for a in anchors if a not in inside(term)] + [term]
    words = words_of(statement.formula)
    named = {part.data[0] for part in parts(statement.formula) if part.op == "definition"}
    notions = named - _COMMON - _EVERYDAY | words & {
        "velocity",
        "pull",
        "well_posed",
        "consensus_is_null",
    }
    if len(anchors) == 1 and anchors[0].loose and covered == own:
        notions |= words & {"limsup"}
    subjects = _SUBJECTS if "flow" in words else {*_SUBJECTS, "blend"}
    return Fact(lemma, tuple(anchors), frozenset(notions), words & subjects)


def _match(pattern: Term, term: Term, values: Values, own: set[Term]) -> bool:
    if pattern in own:
        fits = not term.loose and pattern.sort.base is term.sort.base
        return fits and values.setdefault(pattern, term) is term
    if (pattern.op, pattern.data, len(pattern.args)) != (term.op, term.data, len(term.args)):
        return False
    return all(_match(a, b, values, own) for a, b in zip(pattern.args, term.args, strict=True))


@remembered
def _matches(lemma: Lemma, anchor: Term, term: Term) -> Values | None:
    """Values for the lemma's parameters that make the anchor this term, on the term's network."""
    values, own = Values(), set(lemma.statement.variables.values())
    pairs = list(zip(anchor.operands, term.operands, strict=True))
    if anchor.network is MAIN:
        values[MAIN] = term.network
    else:
        pairs.append((anchor.network, term.network))
    fits = all(a.loose or _match(a, b, values, own) for a, b in pairs)
    return values if fits and anchor.data == term.data else None


def _occurrences(branch: Branch, anchor: Term) -> Levels:
    """The terms in play that it might match. One with a bound time wants a path in a limit."""
    if not anchor.loose:
        return branch.terms[anchor.op]
    ends = reversed(branch.terms["limsup"].items())
    return {s: level for end, level in ends for s in found_in([end], lambda p: p.op == anchor.op)}


def _pool(branch: Branch, statement: Statement, free: Term) -> Levels:
    if free.sort is VECTOR:
        is_strength = statement.parameters[free.data[1]] == "Strengths"
        return (
            dict.fromkeys(branch.setting.strengths, 0) if is_strength else vectors_in_play(branch)
        )
    if free.sort is SET:
        return sets_in_play(branch)
    if free.sort in (NODE, NETWORK):
        return branch.named[free.sort]
    return {**branch.named[REAL if free.sort is REAL else TIME], ZERO: 0}


def _instances(branch: Branch, fact: Fact) -> Iterator[tuple[tuple[Term, ...], int]]:
    """Arguments for the fact, each with the level of the last of them to come into play."""
    statement = fact.lemma.statement
    joined: list[tuple[Values, int]] = [({}, 0)]
    for anchor in fact.anchors:
        found = _occurrences(branch, anchor).items()
        joined = _joined(joined, [(_matches(fact.lemma, anchor, t), level) for t, level in found])
    for free in statement.variables.values():
        if joined and free not in joined[0][0]:
            pool = _pool(branch, statement, free).items()
            joined = _joined(joined, [({free: value}, level) for value, level in pool])
    branch.setting.context.charge(len(joined))
    for values, level in joined:
        network = [values[MAIN]] if values.get(MAIN, MAIN) is not MAIN else []
        yield (*(values[v] for v in statement.variables.values()), *network), level


def _joined(
    first: list[tuple[Values, int]], second: list[tuple[Any, int]]
) -> list[tuple[Values, int]]:
    agree = lambda values, more: all(values.get(free, term) is term for free, term in more.items())
    both = [
        (a | b, max(k, m)) for a, k in first for b, m in second if b is not None and agree(a, b)
    ]
    return sorted(both, key=lambda pair: pair[1])[:_MOST_INSTANCES]


def cite(branch: Branch) -> None:
    """Apply facts to what is in play: first those that are close, or whose hypotheses hold."""
    glance = Glance(branch)
    for fact in branch.problem.facts * bool(branch.level):
        for arguments, level in list(_instances(branch, fact)):
            citing, waited = branch.setting.citing(fact.lemma, arguments), branch.level - level
            if waited < 1 or citing in branch.steps:
                continue
            unmet, conclusion = map(glance, branch.setting.says(citing).args)
            is_apt = fact.notions or fact.lemma.statement.hypotheses
            cost = 3 if unmet is None else 1 if is_apt or conclusion is False else 3
            if not unmet and not conclusion and waited >= cost:
                branch.take(citing)
