"""What a reader knows at one point of an argument, and what a further formula adds to that."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from ctwm_verify.audit.argument.inference import (
    Oracle,
    conjuncts,
    example_of,
    joined_by,
    negation,
)
from ctwm_verify.logic.symbols import fresh
from ctwm_verify.logic.terms import Term, bind, instantiate, make


@dataclass
class Assertion:
    objects: list[Term] = field(default_factory=list)  # which it says exist
    claims: list[Term] = field(default_factory=list)
    premises: list[Term] = field(default_factory=list)  # which were found to hold


@dataclass
class Knowledge:
    oracle: Oracle
    said: list[Term]
    routine: list[Term]  # true, and left to the reader
    is_word: Callable[[Term], bool]  # whether a definition says this formula at once

    def clashes(self, *more: Term) -> bool:
        return self.oracle.clash([*self.said, *self.routine, *more])

    def holds(self, formula: Term) -> bool:
        return self.clashes(negation(formula))

    def needed(self, optional: Sequence[Term], *more: Term) -> list[Term]:
        """Those of the formulas without which there is no contradiction."""
        return self.oracle.needed([*self.said, *self.routine, *more], optional)

    def spelt_out(
        self, formula: Term, simplify: bool, is_wanted: Callable[[Term], bool] = lambda _: False
    ) -> Assertion:
        """Its conjuncts, with the wanted examples taken, and perhaps without premises that hold."""
        found, waiting = Assertion(), [formula]
        while waiting:
            part = waiting.pop()
            if (example := example_of(part)) and is_wanted(example[0]):
                found.objects.append(example[0])
                waiting.append(example[1])
            elif self.is_word(part):
                found.claims.append(part)
            elif (each := joined_by("and", part)) != [part]:
                waiting += reversed(each)
            elif simplify and (simpler := self._simpler(part, found.premises)) is not part:
                waiting.append(simpler)
            else:
                found.claims.append(part)
        return found

    def tidied(self, claim: Term) -> Term:
        """A universal claim, without the premises that hold whatever its variables are."""
        if claim.op != "forall":
            return self._simpler(claim, [])
        own = fresh(claim.data[0])
        return bind("forall", own, self.tidied(instantiate(claim, own)))

    def _simpler(self, formula: Term, premises: list[Term]) -> Term:
        """A disjunction without the alternatives that cannot be, though never without them all."""
        options = joined_by("or", formula)
        if options == [formula] or self.is_word(formula):
            return formula
        kept = list(options)
        for option in options:
            if len(kept) > 1 and self.clashes(option):
                kept.remove(option)
                premises += conjuncts(negation(option))
        if len(kept) > 1:
            kept = [self._simpler(option, premises) for option in kept]
        if kept == options:
            return formula
        return (
            make("or", *kept) if formula.op == "or" else negation(make("and", *map(negation, kept)))
        )
