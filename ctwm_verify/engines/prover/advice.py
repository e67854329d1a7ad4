"""What to tell the author of a claim that was not proved."""

from collections.abc import Iterator

from ctwm_verify.engines.prover.attempt import Attempt, cases
from ctwm_verify.engines.prover.branch import Branch
from ctwm_verify.engines.prover.forms import found_in
from ctwm_verify.engines.prover.ground import Spent
from ctwm_verify.engines.prover.lemmas import Citation, Lemma
from ctwm_verify.kernel.proof import Step
from ctwm_verify.logic.notation import Notation, unused
from ctwm_verify.logic.statement import Statement, conjuncts
from ctwm_verify.logic.terms import (
    BINDERS,
    NODE,
    SET,
    TIME,
    VECTOR,
    Term,
    parts,
    plain,
    substitute,
)

_LETTERS = {NODE: "j", SET: "S", VECTOR: "z", TIME: "t"}
_KINDS = {NODE: "node", SET: "set", VECTOR: "vector", TIME: "time"}
_LONGEST = 200


def left_open(
    statement: Statement, outline: Lemma, search: Attempt, unproved: set[Lemma]
) -> list[str]:
    """The part that is open, the kind of hint that it wants, and the fate of each citation."""
    if (branch := search.open) is None:
        return []
    search.setting.context.allowed += 10**6
    show = _Words(statement)
    try:
        denial = branch.problem.known[-1]
        is_open = lambda part: any(known[-1] is denial for known, _ in cases(plain(part)))
        wanted = filter(is_open, conjuncts(statement.conclusion))
        lines = [f"Not shown: {show(next(wanted, statement.conclusion))}."]
        denied = " and ".join(map(show, branch.denied[-3:]))
        if show.names and len(denied) <= _LONGEST:
            objects = ", ".join(
                f"a {_KINDS.get(c.sort, 'number')} {n}" for c, n in show.names.items()
            )
            lines.append(f"Nothing found rules out {objects} with {denied}.")
        cited = [
            hint for hint in outline.hints if isinstance(hint, Citation) and hint.lemma is not None
        ]
        fates = dict.fromkeys(_fate(hint, branch, show, unproved) for hint in cited)
        return [*lines, *_hints(branch, search.setting.words), *fates]
    except Spent:
        return []


class _Words:
    """Shows plain terms as the statement wrote them, with a letter for each chosen object."""

    def __init__(self, statement: Statement) -> None:
        closed = (
            part for part in parts(statement.formula) if part.op == "call" or part.op in BINDERS
        )
        self._written = {plain(part): part for part in closed if not part.loose}
        self._taken = list(statement.parameters)
        self.names: dict[Term, str] = {}

    def __call__(self, term: Term) -> str:
        for choice in found_in([plain(term)], lambda part: part.op == "choice" and not part.loose):
            if choice not in self.names:
                self.names[choice] = unused(_LETTERS.get(choice.sort, "a"), self._taken)
                self._taken.append(self.names[choice])
        return Notation(self._taken, self._known)(term)

    def _known(self, term: Term, _: object) -> str | None:
        if term in self._written and self._written[term] is not term:
            return Notation(self._taken)(self._written[term])
        return self.names.get(term)


def _hints(branch: Branch, words: frozenset[str]) -> Iterator[str]:
    sorts = {literal.data[0] for literal in branch.given if literal.op == "forall"}
    if "average" in {rule for state in branch.terms["flow"] for rule in state.data}:
        yield "The prover has no rule for trajectories that average, so no hint will help."
        return
    if sorts - {NODE}:
        yield (
            "It may need a particular set, vector or time: yield that from the claim's proof, "
            "or `minimal(...)` for a least set of some kind."
        )
    if words & {"flow", "orbit", "reachable"}:
        yield (
            "It may need a stronger invariant. State a bound that holds for all nodes, "
            "all along the way, as a claim of its own above this one."
        )
    elif sorts <= {NODE}:
        yield (
            "It may need a node at which something is largest (`yield leader(x - y)`), or a step "
            "in between, stated as a claim of its own above this one."
        )


def _fate(hint: Citation, branch: Branch, show: _Words, unproved: set[Lemma]) -> str:
    assert hint.lemma is not None
    name, cited = (
        hint.lemma.key.removeprefix("theory.").removesuffix(".stated"),
        hint.lemma.statement,
    )
    if hint.lemma in unproved:
        return f"Citing {name} was of no use, since it could not be proved itself."
    if lacking := next(_unmet(cited, hint.step, branch), None):
        return f"Citing {name} was of no use: {lacking[0]} ({show(lacking[1])}) was not shown."
    return f"Citing {name} was not enough: what it says is consistent with the open case."


def _unmet(cited: Statement, step: Step, branch: Branch) -> Iterator[tuple[str, Term]]:
    values = dict(zip(cited.variables.values(), step.arguments, strict=False))
    named = {f"its hypothesis {name}": term for name, term in cited.hypotheses.items()}
    for name, hypothesis in {**named, "the range of its parameters": cited.domain}.items():
        instance = substitute(hypothesis, values)
        if not step.generalised and not branch.value(plain(instance)):
            yield name, instance
