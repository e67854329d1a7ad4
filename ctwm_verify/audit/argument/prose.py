"""Assertions as sentences, with each object introduced before it is spoken of."""

from collections.abc import Iterable, Sequence

from ctwm_verify.audit.argument.formulas import Formulas
from ctwm_verify.audit.argument.inference import about, choices_in, example_of, joined_by
from ctwm_verify.audit.argument.knowledge import Assertion, Knowledge
from ctwm_verify.audit.wording import listed
from ctwm_verify.logic.terms import NODE, SET, STEP, TIME, VECTOR, Term, make

Sentences = list[str]
_NOUNS = {NODE: "node", SET: "set", TIME: "time", STEP: "step", VECTOR: "state"}


def sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:]}."


class Prose:
    def __init__(self, show: Formulas, known: Knowledge) -> None:
        self._show, self._known = show, known

    def state(self, lead: str, assertion: Assertion, end: str = "") -> Sentences:
        """The lead is words, since a formula cannot take a capital."""
        before = self.introduce(assertion.claims, but=assertion.objects)
        before += self._show.abbreviations(assertion.claims)
        things = [self._named(choice) for choice in assertion.objects]
        said = self._clauses(assertion.claims)
        if things:
            there = f"there {'are' if things[1:] else 'is'} {listed(things)}"
            said = f"{there} {self._such_that(assertion.claims)}"
        return [*before, sentence(f"{lead}{said}{end}")]

    def introduce(self, terms: Iterable[Term], but: Sequence[Term] = ()) -> Sentences:
        """Take each chosen object that has no name yet."""
        sentences: Sentences = []
        is_new = lambda choice: choice not in but and choice not in self._show.names
        for choice in filter(is_new, choices_in(*terms)):
            sentences += self.introduce(choice.args, but)
            sentences += [*self._show.abbreviations([about(choice)]), self._taken(choice)]
        return sentences

    def _taken(self, choice: Term) -> str:
        claims = self._known.spelt_out(about(choice), simplify=False).claims
        thing = self._named(choice)
        if not claims:
            return f"Take {thing}."
        if leads(claims[-1], choice):
            entry, among = self._show(claims[-1].args[0]), self._show(claims[-1].args[1].args[1])
            is_least = (
                top := self._show.folded(claims[-1].args[0])
            ).op == "scale" and top.data == -1
            extreme = (
                f"minimises {self._show.as_written(top.args[0])}"
                if is_least
                else f"maximises {entry}"
            )
            return f"Take {thing}{f' in {among}' * (among != 'V')} that {extreme}."
        doubt = "" if self._known.holds(about(choice)) else ", if there is one"
        return f"Take {thing} {self._such_that(claims)}{doubt}."

    def _named(self, choice: Term) -> str:
        return f"a {_NOUNS.get(choice.sort, 'number')} {self._show.name(choice)}"

    def _such_that(self, claims: list[Term]) -> str:
        atoms = (c.args[0] if c.op == "not" else c for c in map(self._show.folded, claims))
        is_wordy = any(atom.op in ("call", "forall", "reachable") for atom in atoms)
        return f"{'such that' if is_wordy else 'with'} {self._clauses(claims)}"

    def _clauses(self, claims: list[Term]) -> str:
        def clause(claim: Term) -> str:
            folded = self._show.folded(claim)
            is_open = folded.op == "forall" or example_of(folded) or joined_by("or", folded)[1:]
            return f"({self._show(claim)})" if is_open and claims[1:] else self._show(claim)

        return listed(dict.fromkeys(map(clause, _merged(claims))))


def leads(claim: Term, node: Term) -> bool:
    """Whether it says that this node has the largest entry of some vector."""
    is_maximum = claim.op == "=" and claim.args[1].op == "largest" and node.sort is NODE
    return is_maximum and make("at", claim.args[1].args[0], node) is claim.args[0]


def _merged(claims: list[Term]) -> list[Term]:
    """Two opposite inequalities are one equation."""
    merged: list[Term] = []
    for claim in claims or [make("and")]:
        if claim.op == "<=" and (other := make("<=", *claim.args[::-1])) in merged:
            merged[merged.index(other)] = make("=", *other.args)
        else:
            merged.append(claim)
    return merged
