"""A proof of the kernel as a Coq theorem. What it cites, it takes as hypotheses."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from ctwm_verify.coq.certificate import Certificate
from ctwm_verify.coq.contradiction import Contradiction, Reason
from ctwm_verify.coq.printer import Scope, Text, applied, premises, type_of
from ctwm_verify.coq.rules import Condition, Generic, Use, home_of
from ctwm_verify.coq.script import (
    Abstract,
    Literal,
    Script,
    Substitution,
    Value,
    literally,
    numbered,
    sweetening,
)
from ctwm_verify.kernel.proof import Step, formula_of
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import MAIN, TRUTH, Term, bound, make, plain, substitute, variable

HEADER = "From CTWM Require Import Replay."


class Replay:
    """`text` proves the statement from what is in `cited`: rules, and lemmas by their keys."""

    def __init__(
        self, statement: Statement, steps: Sequence[Step], lemmas: Mapping[str, Statement]
    ) -> None:
        self.cited: list[Generic | str] = []
        self._lemmas, self._script, self._headers = lemmas, Script(), {HEADER: None}
        goal = plain(statement.formula)
        failure = make("not", goal)
        facts: dict[Term, Reason] = {failure: lambda: "fails"}
        for step in steps:
            formula = formula_of(step, lemmas)
            facts.setdefault(formula, partial(self._proof_of, step, formula))
        contradiction = Contradiction(self._script, facts)
        absurd = Certificate(contradiction).proof_of_false(contradiction.refutation())
        proof = f"fun fails : {self._script(failure)} => {absurd}"
        proof = proof if goal.op == "not" else f"NNPP {self._script(goal):0} ({proof})"
        given = [
            c.statement if isinstance(c, Generic) else literally(lemmas[c]) for c in self.cited
        ]
        self.text = "\n".join([*self._headers, self._script.theorem(statement, given, proof)])

    def _proof_of(self, step: Step, formula: Term) -> str:
        """The step's arguments are put under a binder for each variable that it generalises."""
        script, depth = self._script, len(step.generalised)
        cited: Generic | str
        conditions: Sequence[Condition]
        if step.rule == "lemma":
            cited, lemma, conditions = step.lemma, self._lemmas[step.lemma], ()
            general, slots = plain(lemma.formula), [*lemma.variables.values()]
            terms = dict(zip([*slots, MAIN], map(plain, step.arguments), strict=False))
        else:
            use = Use(step)
            cited, terms, slots = use.generic, use.values, [*use.values]
            general, conditions = use.generic.formula, use.generic.conditions
        if cited not in self.cited:
            self.cited.append(cited)

        values = {MAIN: Value(MAIN, depth)}
        for slot, term in terms.items():
            indices = reversed([*enumerate(step.generalised, start=int(slot.op == "definition"))])
            values[slot] = Value(substitute(term, {v: bound(v.sort, k) for k, v in indices}), depth)

        def text_of(slot: Term, write: Callable[[Term, int], Text] = script) -> Text:
            if slot.op != "definition":
                return write(values[slot].term, depth)
            body = write(values[slot].term, depth + 1)
            return Text(f"fun b{depth} : {type_of(slot.args[1].sort)} => {body}", 200)

        arguments = [Text("Node"), *map(text_of, [MAIN, *slots])]
        for template, tactic, about in conditions:
            self._headers[f"From CTWM Require Import {home_of(step.rule)}."] = None
            condition = template.format(*(text_of(slot, script.unshared) for slot in about))
            arguments.append(Text(f"(ltac:({tactic}) : {condition})"))
        binders = ""
        for level in range(depth):
            binders += f"fun b{level} : {type_of(formula.data[0])} => "
            formula = formula.args[0]
        proof = f"{applied(Text(f'h{self.cited.index(cited)}'), arguments):0}"
        says = script.rewritten(general, Substitution(values), depth)
        return f"({binders}{script.converted(proof, says, formula)})"


def readably(statement: Statement, name: str) -> str:
    """From the statement as the kernel has it, its readable form: `name` in Statements.v."""
    script = Script(shares=False)
    names = [script(free).text for free in statement.variables.values()]
    listed = [*(term for _, term in premises(statement)), statement.conclusion]
    readable = " -> ".join(f"{Abstract().text(t, Scope(script.variables)):85}" for t in listed)
    known = f"(h Node W {' '.join(names)})"
    if same := script.rewritten(statement.formula, Substitution(), 0).proof:
        known = f"(cast (eq_sym {same}) {known})"
    curried = script.lemma(_currying(statement, len(listed)), "tauto")
    return "\n".join(
        [
            HEADER,
            "From CTWM Require Statements.",
            *script.lemmas,
            f"Theorem proved : ({literally(statement)}) -> Statements.{name}.",
            f"Proof. intros h Node W {' '.join(names)}.",
            f"refine (cast {sweetening(Text(readable))} _); cbv beta.",
            f"refine ({curried}{' _' * len(listed)} _); exact {known}.",
            "Qed.",
        ]
    )


def _currying(statement: Statement, count: int) -> str:
    """`Statement.formula`, in outline, gives the conclusion from one premise after another."""
    letters = [variable(TRUTH, f"p{k}") for k in range(count)]
    domain = len(statement.domain.args) if statement.domain.op == "and" else 1
    named = letters[count - 1 - len(statement.hypotheses) : -1]
    premise = make("and", make("and", *letters[:domain]), *named)
    scope = numbered(letters, "p")
    outline = Literal().text(make("or", make("not", premise), letters[-1]), scope)
    return f"forall{scope.binders}, {outline} -> {' -> '.join(scope.free.values())}"
