"""Put a proof's ideas in an order in which each follows from the last, and say what each gives.

A kernel proof is a set of true formulas that contradict the claim's negation. Most are routine. Of
each of the others we drop the premises that already follow and the conclusions that are not
needed, and name whatever it says exists. A lemma made for this proof is followed by its own.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from ctwm_verify.audit.argument import reasons
from ctwm_verify.audit.argument.formulas import Formulas, noun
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
from ctwm_verify.audit.proofs import closure
from ctwm_verify.audit.wording import listed
from ctwm_verify.kernel.proof import Proof
from ctwm_verify.logic.terms import Term, make, parts, plain, substitute

_MOST_LETTERS = 700  # in the proof of one lemma

Sentences = list[str]


def argument(proof: Proof) -> list[str]:
    """The steps, each of a sentence or a few."""
    statement = proof.statement
    cited = (part.statement.formula for part in closure("", proof).values())
    show = Formulas(statement.parameters, cited)
    steps = _Teller(proof, {}, Oracle(), show, depth=0).steps()
    if len(steps) <= 2 and len(steps[0]) > 3:  # it is all one lemma, whose proof can have room
        steps = [steps[0][:2], *([sentence] for sentence in steps[0][2:]), *steps[1:]]
    words = [f"Write {listed(legend)}."] if (legend := list(show.legend())) else []
    words += [reasons.MAJORITIES] * show.speaks_of_majorities
    return [" ".join(step) for step in (words, *steps) if step]


@dataclass
class _Assertion:
    """What a formula adds to what is known."""

    objects: list[Term] = field(default_factory=list)  # which it says exist
    claims: list[Term] = field(default_factory=list)
    premises: list[Term] = field(default_factory=list)  # which were found to hold


class _Teller:
    def __init__(
        self, proof: Proof, values: dict[Term, Term], oracle: Oracle, show: Formulas, depth: int
    ) -> None:
        self.proof, self.oracle, self.show, self.depth = proof, oracle, show, depth
        put = lambda term: plain(substitute(plain(term), values))
        self.goal = put(proof.statement.conclusion)
        facts = facts_of(proof, values)
        self.ideas = [fact for fact in facts if reasons.is_idea(fact)]
        self.routine = [fact for fact in facts if fact not in self.ideas]
        self.used = {t for t in parts(*(f.formula for f in facts)) if t.op == "choice"}
        self.background = [fact.formula for fact in self.routine]
        self.known = conjuncts(put(proof.statement.premise))
        self.obvious = conjuncts(put(proof.statement.domain))
        self.obvious += [fact.formula for fact in facts if fact.rule == "initial-value"]
        self.shapes: set[tuple[str, ...]] = set()

    def steps(self) -> list[Sentences]:
        """First what follows from the hypotheses alone, and then each way to fail in turn."""
        steps, denial = [], negation(self.goal)
        while fact := next(filter(self._stands_alone, self.ideas), None):
            self.ideas.remove(fact)
            steps.append(self._told(fact, [denial, *_formulas(self.ideas)]))
        ways = [(way, self._ideas_for(way)) for way in failures(self.goal)]
        hard = [(way, ideas) for way, ideas in ways if ideas or not steps]
        for k, (way, ideas) in enumerate(hard):
            steps += self._refuted(way, ideas, is_first=not k, is_only=len(ways) == 1)
        conclusion = self.show.as_written(self.proof.statement.conclusion) if not self.depth else ""
        if not hard:
            steps.append([f"Hence {conclusion}." if conclusion else "It follows."])
        elif len(hard) < len(ways):
            steps.append(["The rest of the conclusion now follows directly."])
        return [step for step in steps if step]

    def _holds(self, formula: Term) -> bool:
        return self.oracle.clash([*self.known, *self.background, negation(formula)])

    def _is_named(self, fact: Fact) -> bool:
        return all(choice in self.show.names for choice in choices_in(*fact.arguments))

    def _applies(self, fact: Fact) -> bool:
        premise, *rest = fact.formula.args if fact.formula.op == "or" else [fact.formula]
        return not rest or self._holds(negation(premise))

    def _stands_alone(self, fact: Fact) -> bool:
        is_lemma = reasons.is_claim(fact) or reasons.is_own_lemma(fact)
        return is_lemma and self._is_named(fact) and self._applies(fact)

    def _ideas_for(self, way: Term) -> list[Fact]:
        needed = self.oracle.needed([*self.known, *self.background, way], _formulas(self.ideas))
        return [fact for fact in self.ideas if fact.formula in needed]

    def _refuted(
        self, way: Term, ideas: list[Fact], is_first: bool, is_only: bool
    ) -> list[Sentences]:
        """One way for the conclusion to fail, led to a contradiction."""
        known, names, shape = list(self.known), dict(self.show.names), _shape(ideas)
        is_carried = any(fact.rule in reasons.PRINCIPLES for fact in ideas)
        if self.depth and is_only and is_carried:
            steps = [["Suppose not."]]
        else:
            supposed = self._assertion(way, _formulas(ideas), simplify=False)
            unnamed = (c for c in choices_in(*supposed.claims) if c not in self.show.names)
            supposed.objects = list(unnamed)
            lead = "suppose that " if is_first else "next, suppose that "
            steps = [self._sentences(lead, supposed)]
        self.known += conjuncts(way)
        if shape in self.shapes:
            steps[0].append("The same steps rule that out.")
        else:
            self.shapes.add(shape)
            rest = list(ideas)
            while rest:
                fact = max(rest, key=lambda f: (self._applies(f), self._is_named(f)))
                rest.remove(fact)
                steps.append(self._told(fact, _formulas(rest)))
            steps.append(self._contradiction())
        self.known, self.show.names = known, names
        return steps

    def _told(self, fact: Fact, later: Sequence[Term]) -> Sentences:
        lets = self._lets(fact.arguments[:1]) if reasons.is_meeting(fact) else []
        assertion = self._assertion(fact.formula, later, backwards=fact.rule == "summation")
        if not reasons.is_own_lemma(fact):
            is_shown = reasons.is_meeting(fact) and not reasons.is_about_majorities(fact)
            lets += self._lets(assertion.premises if is_shown else ())
            lead = reasons.reason_for(fact, self.show, assertion.premises)
            self.show.speaks_of_majorities |= "majorities" in lead
            return lets + self._sentences(lead, assertion)
        assert fact.proof is not None
        shape = _shape(facts_of(fact.proof, {}))
        if shape in self.shapes and shape:
            return self._sentences("likewise, ", assertion)
        self.shapes.add(shape)
        names = dict(self.show.names)
        said = self._sentences("we claim that ", assertion)
        named, self.show.names = self.show.names, self.show.names | names
        why = self._why(fact, fact.proof)
        self.show.names = named
        return said + why

    def _why(self, fact: Fact, proof: Proof) -> Sentences:
        """A lemma's own proof if that is short, and otherwise what it rests on."""
        variables = proof.statement.variables.values()
        if not self.depth and not fact.is_general and len(variables) == len(fact.arguments):
            values = dict(zip(variables, fact.arguments, strict=True))
            inner = _Teller(proof, values, self.oracle, self.show, self.depth + 1)
            whole = [*inner.known, *inner.background, *_formulas(inner.ideas), negation(inner.goal)]
            if 0 < len(inner.ideas) <= 4 and self.oracle.clash(whole):
                sentences = [sentence for step in inner.steps() for sentence in step]
                if sum(map(len, sentences)) <= _MOST_LETTERS:
                    return sentences
        means = list(dict.fromkeys(_means(proof)))
        return [f"This comes from {listed(means)}."] if means else []

    def _contradiction(self) -> Sentences:
        """What the universal statements say of the objects in hand, which is then too much."""
        is_telling = lambda f: f.rule == "instance" and f.arguments[0] not in self.obvious
        instances = _formulas(filter(is_telling, self.routine))
        background, self.background = (
            self.background,
            [f for f in self.background if f not in instances],
        )
        needed = self.oracle.needed([*self.known, *self.background], instances)
        before, found = list(self.known), _Assertion()
        while ready := [f for f in needed if self._holds(negation(f.args[0]))]:
            needed.remove(ready[0])
            self._spell_out(ready[0].args[-1], found, simplify=True, may_name=False)
            self.known += found.claims if needed else []
        said = [f for f in dict.fromkeys(found.claims) if f.op != "forall" and f not in before]
        self.known, self.background = before, background
        by = reasons.routine(self.routine)
        how = f" (by {listed(by)})" if by else ""
        if 0 < len(said) <= 5 and set(choices_in(*said)) <= self.show.names.keys():
            return self._sentences("but ", _Assertion(claims=said), f", a contradiction{how}")
        lead = "with what is known of all nodes, this" if said or needed else "this"
        return [_sentence(f"{lead} is a contradiction{how}")]

    def _assertion(
        self, formula: Term, later: Sequence[Term], simplify: bool = True, backwards: bool = False
    ) -> _Assertion:
        found = _Assertion()
        if backwards and formula.op == "or":
            formula = make("or", *reversed(formula.args))
        self._spell_out(formula, found, simplify)
        every = [part for claim in found.claims for part in conjuncts(claim)]
        rest = [*self.known, *self.background, *later]
        aliases = [c for c in found.claims if c.op == "same" and c.args[0] in found.objects]
        found.claims = (
            self.oracle.needed(rest + aliases, [c for c in found.claims if c not in aliases])
            or found.claims
        )
        for alias in aliases:
            if alias.args[1].op != "choice" or alias.args[1] in self.show.names:
                found.objects.remove(alias.args[0])
                self.show.names[alias.args[0]] = self.show(alias.args[1])
            else:
                found.claims.append(alias)
        mentioned = choices_in(*found.claims)
        found.objects = [choice for choice in found.objects if choice in mentioned]
        found.premises = [p for p in found.premises if p not in self.known]
        self.known += [formula, *every]
        return found

    def _spell_out(
        self, formula: Term, found: _Assertion, simplify: bool, may_name: bool = True
    ) -> None:
        example = example_of(formula)
        if may_name and example and example[0] in self.used and example[0] not in self.show.names:
            found.objects.append(example[0])
            return self._spell_out(example[1], found, simplify)
        folded = self.show.folded(formula)
        if (folded.args[0] if folded.op == "not" else folded).op == "call":
            return found.claims.append(formula)
        if (each := joined_by("and", formula)) != [formula]:
            for part in each:
                self._spell_out(part, found, simplify, may_name)
            return None
        options = list(formula.args) if formula.op == "or" else joined_by("or", formula)
        for option in options[:] if simplify else ():
            if len(options) > 1 and self._holds(negation(option)):
                options.remove(option)
                found.premises += conjuncts(negation(option))
        if len(options) == 1 and options[0] is not formula:
            return self._spell_out(options[0], found, simplify, may_name)
        return found.claims.append(make("or", *options))

    def _sentences(self, lead: str, assertion: _Assertion, end: str = "") -> Sentences:
        lets = self._lets(assertion.claims, but=assertion.objects)
        lets += self.show.abbreviations(assertion.claims)
        things = [f"a {noun(c.sort)} {self.show.name(c)}" for c in assertion.objects]
        said = self._such_that(assertion) if things else self._clauses(assertion)
        there = f"there {'are' if things[1:] else 'is'} {listed(things)} " if things else ""
        return [*lets, _sentence(f"{lead}{there}", f"{said}{end}")]

    def _such_that(self, assertion: _Assertion) -> str:
        atoms = (c.args[0] if c.op == "not" else c for c in map(self.show.folded, assertion.claims))
        is_wordy = any(atom.op in ("call", "forall", "reachable") for atom in atoms)
        return f"{'such that' if is_wordy else 'with'} {self._clauses(assertion)}"

    def _clauses(self, assertion: _Assertion) -> str:
        return listed(self._clause(claim, assertion) for claim in _merged(assertion.claims))

    def _clause(self, claim: Term, assertion: _Assertion) -> str:
        folded = self.show.folded(claim)
        is_open = folded.op in ("forall", "or") or example_of(folded) or joined_by("or", folded)[1:]
        return f"({self.show(claim)})" if is_open and assertion.claims[1:] else self.show(claim)

    def _lets(self, terms: Iterable[Term], but: Sequence[Term] = ()) -> Sentences:
        """Introduce the chosen objects that have no name yet."""
        sentences: Sentences = []
        for choice in choices_in(*terms):
            if choice not in but and choice not in self.show.names:
                sentences += self._lets(choice.args, but)
            if choice not in but and choice not in self.show.names:
                sentences += [*self.show.abbreviations([about(choice)]), self._let(choice)]
        return sentences

    def _let(self, choice: Term) -> str:
        found = _Assertion([choice])
        self._spell_out(about(choice), found, simplify=False, may_name=False)
        thing = f"a {noun(choice.sort)} {self.show.name(choice)}"
        doubt = "" if self._holds(about(choice)) else ", if there is one"
        match found.claims:
            case [*_, last] if (
                (top := last.args[-1:]) and top[0].op == "largest" and last.op == "="
            ):
                among = self.show(top[0].args[1])
                among = "" if among == "V" else f" over {among}"
                return f"Take {thing} that maximises {self.show(last.args[0])}{among}."
            case []:
                return f"Take any {thing.removeprefix('a ')}."
        return f"Take {thing} {self._such_that(found)}{doubt}."


def _merged(claims: list[Term]) -> list[Term]:
    """Two opposite inequalities are one equation."""
    merged: list[Term] = []
    for claim in claims or [make("and")]:
        if claim.op == "<=" and (other := make("<=", *claim.args[::-1])) in merged:
            merged[merged.index(other)] = make("=", *other.args)
        else:
            merged.append(claim)
    return merged


def _formulas(facts: Iterable[Fact]) -> list[Term]:
    return [fact.formula for fact in facts]


def _shape(facts: Sequence[Fact]) -> tuple[str, ...]:
    """The same for two arguments that mirror one another."""
    return tuple(sorted([*filter(None, map(reasons.name_of, facts)), *reasons.routine(facts)]))


def _means(proof: Proof) -> Iterator[str]:
    for fact in facts_of(proof, {}):
        if reasons.is_own_lemma(fact) and fact.proof is not None:
            yield from _means(fact.proof)
        elif name := reasons.name_of(fact):
            yield name


def _sentence(words: str, formula: str = "") -> str:
    """A formula keeps its case, so it cannot come first."""
    words = words or "we have "
    return f"{words[0].upper()}{words[1:]}{formula}."
