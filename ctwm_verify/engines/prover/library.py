"""Which facts bear on a statement, and which of their instances on a branch."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice, product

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
    """The operations and the named notions in it."""
    words = {part.data[0] if part.op == "definition" else part.op for part in parts(formula)}
    meds = found_in([plain(formula)], lambda part: part.op == "med")
    words.update("velocity" for term in meds if term.args[0].op == "flow")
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
        return bool(self.notions) and self.notions <= words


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
    notions = named - _COMMON - _EVERYDAY | words & {"velocity", "well_posed", "consensus_is_null"}
    if len(anchors) == 1 and anchors[0].loose and covered == own:
        notions |= words & {"limsup"}
    return Fact(lemma, tuple(anchors), frozenset(notions), words & {*_SUBJECTS, "blend"})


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


def _instances(branch: Branch, fact: Fact) -> Iterator[tuple[Term, ...]]:
    statement = fact.lemma.statement
    joined: list[tuple[Values, int]] = [({}, 0)]
    for anchor in fact.anchors:
        found = [
            (_matches(fact.lemma, anchor, t), level)
            for t, level in _occurrences(branch, anchor).items()
        ]
        joined = [
            (values | more, max(level, later))
            for values, level in joined
            for more, later in found
            if more is not None
            and all(values.get(free, value) is value for free, value in more.items())
        ]
    for values, level in joined:
        free = [v for v in statement.variables.values() if v not in values]
        cost = 1 + len(free) + (not fact.notions)
        if level + cost <= branch.level:
            pools = (branch.aged(_pool(branch, statement, v), cost) for v in free)
            for chosen in islice(product(*pools), _MOST_INSTANCES):
                every = values | dict(zip(free, chosen, strict=True))
                network = [every[MAIN]] if every.get(MAIN, MAIN) is not MAIN else []
                yield (*(every[v] for v in statement.variables.values()), *network)


def cite(branch: Branch) -> None:
    """Apply facts to what is in play, where the model may not agree with them."""
    for fact in branch.problem.facts:
        for arguments in islice(dict.fromkeys(_instances(branch, fact)), _MOST_INSTANCES):
            citing = branch.setting.citing(fact.lemma, arguments)
            if (
                citing not in branch.steps
                and Glance(branch)(branch.setting.says(citing)) is not True
            ):
                branch.take(citing)
