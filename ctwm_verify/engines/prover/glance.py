"""What a formula would come to if a branch's nodes were all that there are.

This tells which guesses are worth a step, before any term is built for them. A set is a bit mask
over the nodes. The answer is None where it rests on something that the branch has not taken up.
"""

from fractions import Fraction
from typing import Any

from ctwm_verify.engines.prover.branch import CONNECTIVES, DEFINED, Branch, lightest_first
from ctwm_verify.engines.prover.forms import entry, inside, remembered
from ctwm_verify.logic.terms import NODE, Term, rewrite

Stack = tuple[Any, ...]  # for each bound variable, innermost first: a node, or a mask
Range = tuple[Fraction, Fraction]


class Glance:
    def __init__(self, branch: Branch) -> None:
        self._branch, self._value, self.nodes = branch, branch.value, list(branch.named[NODE])
        self._bits = {self._value(node): 1 << k for k, node in enumerate(self.nodes)}
        self.everyone = (1 << len(self.nodes)) - 1
        self._rows: dict[Any, list[tuple[int, Fraction]]] = {}

    def mask(self, nodes: Term) -> int:
        return sum(1 << k for k, node in enumerate(self.nodes) if self._value(entry(nodes, node)))

    def __call__(self, formula: Term, stack: Stack = ()) -> bool | None:
        op, args = formula.op, formula.args
        if formula in self._branch.held:
            return bool(self._value(formula))
        if op == "not":
            return None if (inner := self(args[0], stack)) is None else not inner
        if op == "forall" and formula.data[0] is NODE:
            self._branch.setting.context.charge(len(self.nodes) // 4)
            truths = (self(args[0], (node, *stack)) for node in self.nodes)
        elif op in CONNECTIVES:
            truths = (self(part, stack) for part in lightest_first(formula))
        else:
            return self._atom(formula, stack)
        answer: bool | None = op != "or"
        for truth in truths:
            if truth is (op == "or"):
                return truth
            answer = None if truth is None else answer
        return answer

    def _atom(self, atom: Term, stack: Stack) -> bool | None:
        if atom.op == "in" and atom.args[0].op == "bound":
            bit = self._bits.get(self._value(self._closed(atom.args[1], stack)))
            return bit and bool(bit & stack[atom.args[0].data[1]])  # type: ignore[return-value]
        closed = self._closed(atom, stack)
        if closed is not None and defined_parts(closed) <= self._branch.noticed:
            return bool(self._value(closed))
        if atom.op not in ("<", "<=", "="):
            return bool(self._value(closed)) if closed in self._branch.held else None
        a, b = (self._range(side, stack) for side in atom.args)
        if a is None or b is None:
            return None
        if a[0] == a[1] == b[0] == b[1]:
            return atom.op != "<"
        if a[1] < b[0] or (atom.op == "<=" and a[1] == b[0]):
            return atom.op != "="
        return False if a[0] > b[1] or (atom.op == "<" and a[0] == b[1]) else None

    def _closed(self, term: Term, stack: Stack) -> Any:
        used = tuple(value if term.loose >> k & 1 else None for k, value in enumerate(stack))
        return None if int in map(type, used) else _filled(term, used) if term.loose else term

    def _range(self, term: Term, stack: Stack) -> Range | None:
        """Bounds on a constant, or on a mass: from the sets that are weighed in its row."""
        if term.op != "mass":
            return (term.data, term.data) if term.op == "number" else None
        node, nodes = term.args[:2]
        if nodes.op == "bound":
            mask = stack[nodes.data[1]]
        elif not nodes.loose:
            mask = self.mask(nodes)
        elif None in (members := [self(nodes.args[0], (j, *stack)) for j in self.nodes]):
            return None
        else:
            mask = sum(1 << k for k, member in enumerate(members) if member)
        known = self._row(term.network, self._value(self._closed(node, stack)))
        low = max((weight for other, weight in known if not other & ~mask), default=Fraction(0))
        return low, min(
            (weight for other, weight in known if not mask & ~other), default=Fraction(1)
        )

    def _row(self, *row: Any) -> list[tuple[int, Fraction]]:
        if row not in self._rows:
            masses = self._branch.terms["mass"]
            here = [t for t in masses if (t.network, self._value(t.args[0])) == row]
            known = [(self.mask(term.args[1]), self._value(term)) for term in here]
            known.append((0, Fraction(0)))
            self._rows[row] = known + [(self.everyone ^ mask, 1 - weight) for mask, weight in known]
        return self._rows[row]


@remembered
def _filled(term: Term, values: Stack) -> Term:
    def rule(part: Term, depth: int) -> Any:
        if not part.loose >> depth:
            return part
        return values[part.data[1] - depth] if part.op == "bound" else None

    return rewrite(term, rule)


@remembered
def defined_parts(formula: Term) -> frozenset[Term]:
    """The closed parts whose values in a model mean nothing until they are in play."""
    kinds = DEFINED | {"blend", "decayed", "limsup"}
    return frozenset(part for part in inside(formula) if not part.loose and part.op in kinds)
