"""Put a proof's ideas in an order in which each follows from the last, and say what each gives.

A kernel proof is a set of true formulas that contradict the claim's negation. Most are routine. Of
each of the others we drop the premises that already follow and the conclusions that are not
needed, and name whatever it says exists. A lemma made for this proof is followed by its own.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

from ctwm_verify.audit.argument import reasons
from ctwm_verify.audit.argument.formulas import Formulas
from ctwm_verify.audit.argument.inference import (
    Fact,
    Oracle,
    about,
    choices_in,
    conjuncts,
    example_of,
    facts_of,
    failures,
    joined_by,
    negation,
)
from ctwm_verify.audit.argument.knowledge import Assertion, Knowledge
from ctwm_verify.audit.argument.prose import Prose, Sentences, leads, sentence
from ctwm_verify.audit.proofs import closure
from ctwm_verify.audit.wording import listed
from ctwm_verify.kernel.proof import Proof
from ctwm_verify.logic.terms import Term, make, parts, plain, substitute

_MOST_STEPS, _MOST_LETTERS = 12, 2400
_MOST_ASIDE = 700  # letters, for a lemma's proof inside one step
_SUPPOSE_NOT = ["Suppose not."]


@dataclass(frozen=True)
class Argument:
    preface: str  # what the names in the steps stand for
    steps: list[str]
    cited: dict[str, Proof]  # the claims that the steps name, by their keys


def argument(proof: Proof) -> Argument:
    """Each step has a sentence or a few. Lemmas are unfolded as far as there is room."""
    statement, oracle = proof.statement, Oracle()
    cited = [part.statement.formula for part in closure("", proof).values()]
    for room in (3, 2, 1, 0):
        show = Formulas(statement.parameters, cited)
        known = Knowledge(oracle, conjuncts(plain(statement.premise)), [], show.is_word)
        teller = _Teller(proof, {}, plain(statement.conclusion), known, show, room)
        steps = [" ".join(step) for step in teller.steps(statement.conclusion)]
        if len(steps) <= _MOST_STEPS and sum(map(len, steps)) <= _MOST_LETTERS:
            break
    words = [f"Write {listed(legend)}."] if (legend := list(show.legend())) else []
    words += show.glosses
    return Argument(" ".join(words), steps, show.cited)


class _Teller:
    """Tells one proof. Its main lemma gets steps of its own while there is `room`, which is
    negative inside a lemma that has only one step to itself.
    """

    def __init__(
        self,
        proof: Proof,
        values: dict[Term, Term],
        goal: Term,
        known: Knowledge,
        show: Formulas,
        room: int,
    ) -> None:
        facts = facts_of(proof, values)
        is_routine = partial(_is_routine, facts=facts, oracle=known.oracle)
        self.routine = [*filter(is_routine, facts)]
        self.known = replace(known, said=[*known.said], routine=known.routine + _of(self.routine))
        self.goal, self.show, self.room, self.prose = goal, show, room, Prose(show, self.known)
        self.ideas = self._needed([f for f in facts if f not in self.routine], negation(goal))
        self.is_done = False  # whether the last step said just what was to be shown
        self.proved: list[Term] = []  # what the last step's lemma said, if it took several steps
        self.used = {term for term in parts(*_of(facts)) if term.op == "choice"}
        self.obvious = conjuncts(plain(substitute(plain(proof.statement.domain), values)))
        self.obvious += [fact.formula for fact in facts if fact.rule == "initial-value"]
        self.main = _main(self.ideas) if room > 0 else None
        self.shapes: set[tuple[str, ...]] = set()

    def steps(self, conclusion: Term | None = None) -> list[Sentences]:
        """First what follows from the hypotheses alone, and then each way to fail in turn."""
        steps: list[Sentences] = []
        while fact := next(filter(self._stands_alone, self.ideas), None):
            self.ideas.remove(fact)
            steps = _joined(steps, self._told(fact, [negation(self.goal), *_of(self.ideas)]))
        ways = {way: self._needed(self.ideas, way) for way in failures(self.goal)}
        hard = [way for way in ways if ways[way]] or ([] if steps else [*ways])
        if not steps and not self.ideas and len(ways) > 1:
            return [[f"Each part follows from the definitions{self._how(negation(self.goal))}."]]
        kinds = [*{_shape(ways[way]): way for way in reversed(hard)}.values()]
        for k, way in enumerate(way for way in hard if way in kinds):
            is_plain = conclusion is None and len(ways) == 1 and not steps
            lead = "next, " if k else "now " * bool(steps)
            steps += self._refuted(way, ways[way], lead, is_plain)
        if not hard:
            if conclusion is not None and not self.is_done:
                steps.append([f"Hence {self.show.as_written(conclusion)}."])
            return steps
        if alike := len(hard) - len(kinds):
            steps = _ending(steps, f"The other {'cases are' if alike > 1 else 'case is'} alike.")
        return _ending(steps, "The rest follows directly.") if len(hard) < len(ways) else steps

    def _needed(self, ideas: list[Fact], denial: Term) -> list[Fact]:
        needed = self.known.needed(_of(ideas), denial)
        return [fact for fact in ideas if fact.formula in needed]

    def _is_named(self, fact: Fact) -> bool:
        return all(choice in self.show.names for choice in choices_in(*fact.arguments))

    def _applies(self, fact: Fact) -> bool:
        premise, *rest = fact.formula.args if fact.formula.op == "or" else [fact.formula]
        return not rest or self.known.clashes(premise)

    def _stands_alone(self, fact: Fact) -> bool:
        is_weighty = reasons.is_lemma(fact) or fact.rule in reasons.PRINCIPLES
        if not (is_weighty and self._is_named(fact) and self._applies(fact)):
            return False
        claims = self.known.spelt_out(fact.formula, simplify=True).claims
        later = _of(other for other in self.ideas if other is not fact)
        needed = self.known.needed(claims, negation(self.goal), *later)
        return not any(joined_by("or", self.show.folded(claim))[1:] for claim in needed)

    @contextmanager
    def _aside(self) -> Iterator[None]:
        """What is supposed or named in here is forgotten afterwards."""
        said, names = [*self.known.said], {**self.show.names}
        yield
        self.known.said, self.show.names = said, names

    def _refuted(self, way: Term, ideas: list[Fact], lead: str, is_plain: bool) -> list[Sentences]:
        """One way for the conclusion to fail, led to a contradiction."""
        with self._aside():
            if is_plain and any(fact.rule in reasons.PRINCIPLES for fact in ideas):
                steps = [_SUPPOSE_NOT]
            else:
                supposed = self._assertion(way, _of(ideas), simplify=False)
                chosen = choices_in(*supposed.claims)
                supposed.objects = [choice for choice in chosen if choice not in self.show.names]
                steps = [self.prose.state(f"{lead}suppose that ", supposed)]
            self.known.said += conjuncts(way)
            rest = list(ideas)
            while rest:
                fact = max(rest, key=lambda f: (self._applies(f), self._is_named(f)))
                rest.remove(fact)
                steps = _joined(steps, self._told(fact, _of(rest)))
            if self.proved:
                steps.append(self.prose.state("so ", Assertion(claims=self.proved)))
            ending, self.proved = self._contradiction(), []
        return [*steps, ending] if sum(map(len, ending)) > 60 else _ending(steps, *ending)

    def _told(self, fact: Fact, later: Sequence[Term]) -> list[Sentences]:
        before = replace(self.known, said=[*self.known.said])
        lets = self.prose.introduce(fact.arguments if reasons.is_meeting(fact) else ())
        formula, self.proved = fact.formula, []
        if fact.rule == "summation":  # it is mostly used to bound the sum
            formula = make("or", *reversed(formula.args))
        assertion = self._assertion(formula, later, simplify=True)
        if fact.is_general:
            assertion.claims = [before.tidied(claim) for claim in assertion.claims]
        self.is_done = {part for c in assertion.claims for part in conjuncts(c)} == {
            *conjuncts(self.goal)
        }
        is_plain = not assertion.objects and all(c.op != "or" for c in assertion.claims)
        if fact.proof and (reasons.is_own_lemma(fact) or (fact is self.main and is_plain)):
            return self._proved(fact, fact.proof, assertion, before)
        if reasons.is_meeting(fact) and not reasons.is_about_majorities(fact):
            lets += self.prose.introduce(assertion.premises)
        self._cite([fact])
        self.show.glosses |= dict.fromkeys(reasons.glosses_for(fact))
        lead = reasons.reason_for(fact, self.show, assertion.premises)
        return [lets + self.prose.state(lead, assertion)]

    def _proved(
        self, fact: Fact, proof: Proof, assertion: Assertion, before: Knowledge
    ) -> list[Sentences]:
        """A lemma with its own proof if that is short, and otherwise with what it rests on."""
        shape = _shape(facts_of(proof, {}))
        if shape in self.shapes and shape:
            return [_Likewise(self.prose.state("likewise, ", assertion))]
        self.shapes.add(shape)
        said = self.prose.state("we claim that ", assertion)
        variables = proof.statement.variables.values()
        if self.room >= 0 and not fact.is_general and len(variables) == len(fact.arguments):
            values = dict(zip(variables, fact.arguments, strict=True))
            goal = make("and", *assertion.claims)
            if assertion.objects or not assertion.claims:
                goal = plain(substitute(plain(proof.statement.conclusion), values))
            is_main = fact is self.main or self.is_done
            room = max(self.room - 1, 0) if is_main else -1
            with self._aside():
                inner = _Teller(proof, values, goal, before, self.show, room)
                is_whole = inner.known.clashes(*_of(inner.ideas), negation(goal))
                steps = inner.steps() if is_whole and len(inner.ideas) <= 6 else []
            if steps and self.is_done and steps[0] != _SUPPOSE_NOT:
                return steps
            if steps and is_main:
                self.proved, is_short = assertion.claims, steps[0] == _SUPPOSE_NOT
                return [said + steps[0], *steps[1:]] if is_short else [said, *steps]
            if steps and sum(len(text) for step in steps for text in step) <= _MOST_ASIDE:
                return [said + [text for step in steps for text in step]]
        self._cite(_means(proof))
        means = list(dict.fromkeys(map(reasons.name_of, _means(proof))))
        return [[*said, f"This comes from {listed(means)}."] if means else said]

    def _how(self, *denial: Term) -> str:
        """The routine that the contradiction takes, where that has a name."""
        named = [fact for fact in self.routine if reasons.routine([fact])]
        rest = [formula for formula in self.known.routine if formula not in _of(named)]
        needed = replace(self.known, routine=rest).needed(_of(named), *denial)
        words = reasons.routine(fact for fact in named if fact.formula in needed)
        return f" (by {listed(words)})" if words else ""

    def _cite(self, facts: Iterable[Fact]) -> None:
        self.show.cited |= {f.rule: f.proof for f in facts if f.proof and reasons.is_claim(f)}

    def _assertion(self, formula: Term, later: Sequence[Term], simplify: bool) -> Assertion:
        """Learn a formula, and give the part of it that the rest of the argument needs."""
        names = self.show.names
        outer = self.known.spelt_out(formula, simplify)
        useful = make("and", *self.known.needed(outer.claims, *later) or outer.claims)
        found = self.known.spelt_out(useful, simplify, lambda c: c in self.used and c not in names)
        found.premises += outer.premises
        whole = [part for claim in outer.claims + found.claims for part in conjuncts(claim)]
        for claim in found.claims[:]:  # a new node that is an old one keeps the old name
            new, old = claim.args if claim.op == "same" else (None, claim)
            if new in found.objects and all(choice in names for choice in choices_in(old)):
                found.objects.remove(new)
                found.claims.remove(claim)
                names[new], later = self.show(old), [*later, claim]
        found.claims = self.known.needed(found.claims, *later) or found.claims
        found.objects = [c for c in found.objects if c in choices_in(*found.claims)]
        found.premises = [p for p in found.premises if p not in self.known.said]
        self.known.said += [formula, *whole]
        return found

    def _contradiction(self) -> Sentences:
        """What the universal statements say of the objects in hand, which is then too much."""
        is_telling = lambda f: f.rule == "instance" and f.arguments[0] not in self.obvious
        instances = _of(filter(is_telling, self.routine))
        bare = replace(self.known, said=[*self.known.said])
        bare.routine = [formula for formula in bare.routine if formula not in instances]
        needed, said = bare.needed(instances), []
        is_news = lambda claim: claim.op != "forall" and self.show.folded(claim).args
        while ready := [formula for formula in needed if bare.clashes(formula.args[0])]:
            needed.remove(ready[0])
            claims = bare.spelt_out(ready[0].args[-1], simplify=True).claims
            said += [c for c in claims if is_news(c) and c not in bare.said]
            bare.said += claims
        how = self._how()
        regions = set(parts(*_of(fact for fact in self.routine if fact.rule == "regions")))
        chosen = choices_in(*said, *(formula.args[-1] for formula in needed))
        unnamed = [choice for choice in chosen if choice not in self.show.names]
        unsure = Prose(self.show, replace(bare, said=self.known.said))
        is_clear = all(_is_leader(choice) for choice in unnamed) and not needed
        if 0 < len(said) <= 5 and is_clear:
            return unsure.state("but ", Assertion(claims=said), f", a contradiction{how}")
        taken = [choice for choice in unnamed if choice not in regions or _is_leader(choice)]
        lead = "applying what we know to these nodes gives" if chosen else "this is"
        return [*unsure.introduce(taken[:2]), sentence(f"{lead} a contradiction{how}")]


class _Likewise(list[str]):
    """A step that mirrors an earlier one, and so needs no number of its own."""


def _joined(steps: list[Sentences], more: list[Sentences]) -> list[Sentences]:
    return _ending(steps, *more[0]) if steps and isinstance(more[0], _Likewise) else steps + more


def _is_routine(fact: Fact, facts: list[Fact], oracle: Oracle) -> bool:
    if fact.rule == "tail-bounds":
        return any(map(reasons.is_lemma, facts))
    if reasons.is_meeting(fact) and not reasons.is_about_majorities(fact):
        example = example_of(_last(fact.formula))
        return example is not None and oracle.clash([example[1]])  # the sets plainly cannot meet
    return not reasons.is_idea(fact)


def _last(formula: Term) -> Term:
    return _last(formula.args[-1]) if formula.op == "or" and formula.args else formula


def _of(facts: Iterable[Fact]) -> list[Term]:
    return [fact.formula for fact in facts]


def _ending(steps: list[Sentences], *sentences: str) -> list[Sentences]:
    return [*steps[:-1], [*steps[-1], *sentences]]


def _is_leader(choice: Term) -> bool:
    return any(leads(claim, choice) for claim in conjuncts(about(choice)))


def _main(ideas: list[Fact]) -> Fact | None:
    """The lemma that does the work, if the proof does no more than cite one or two."""
    proofs = {fact: fact.proof for fact in ideas if fact.proof and reasons.is_lemma(fact)}
    own = [fact for fact in proofs if reasons.is_own_lemma(fact)]
    if len(proofs) < len(ideas) or len({_shape(facts_of(proofs[f], {})) for f in own}) > 1:
        return None
    weight = lambda fact: sum(len(part.steps) for part in closure("", proofs[fact]).values())
    return max(own or filter(reasons.is_of_the_theory, proofs), key=weight, default=None)


def _shape(facts: Sequence[Fact]) -> tuple[str, ...]:
    """The same for two arguments that mirror one another."""
    names = (reasons.name_of(fact) or "a lemma" for fact in facts if reasons.is_idea(fact))
    return tuple(sorted([*names, *reasons.routine(f for f in facts if not reasons.is_idea(f))]))


def _means(proof: Proof) -> Iterator[Fact]:
    for fact in facts_of(proof, {}):
        if reasons.is_own_lemma(fact) and fact.proof is not None:
            yield from _means(fact.proof)
        elif reasons.name_of(fact):
            yield fact
