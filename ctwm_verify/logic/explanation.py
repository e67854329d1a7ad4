"""Work a counterexample through for a reader: what holds, what fails, and the sums that say so."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import groupby, pairwise
from typing import Any

from ctwm_verify.logic.definitions import non_empty
from ctwm_verify.logic.exact import Evaluator, Stack, Undecidable, reachable_from
from ctwm_verify.logic.graphs import Graph, graph_in, no_link_in
from ctwm_verify.logic.notation import Names, Notation, show_value
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.symbols import Nodes
from ctwm_verify.logic.temporal import is_ceiling
from ctwm_verify.logic.terms import NETWORK, NODE, SET, Term, bound, make, parts, unfold

Line = tuple[int, str]  # depth, text
Show = Callable[[Any], str]
INFINITE = "∞"  # how a limit is shown that is no number
_SIGNS = ("<", "<=", "=")
_MOST_LINES = 30
_MOST_SETS = 4
_MOST_STATES = 8


def explain(
    statement: Statement, evaluate: Evaluator, show: Show = show_value, *, certain: bool = True
) -> list[Line]:
    """An outline of true sentences, each backed by the deeper lines that follow it."""
    explainer = _Explainer(statement, evaluate, show, certain)
    lines: list[Line] = []
    headed = [(f"Hypothesis {name} holds", term) for name, term in statement.hypotheses.items()]
    failure = "The conclusion fails" if certain else "The conclusion seems to fail"
    for heading, term in [*headed, (failure, statement.conclusion)]:
        reasons = [line for line, _ in groupby(explainer.reasons(term, (), 1))]
        while len(reasons) > _MOST_LINES and (deepest := max(d for d, _ in reasons)) > 1:
            reasons = [line for line in reasons if line[0] < deepest]
        if len(reasons) > _MOST_LINES // 2 and all(depth == 1 for depth, _ in reasons):
            reasons[3:] = [(1, f"and so on, for {len(reasons) - 3} more")]
        lines += [(0, f"{heading}."), *reasons]
    return lines


class _Explainer:
    def __init__(
        self, statement: Statement, evaluate: Evaluator, show: Show, certain: bool
    ) -> None:
        self.evaluate, self.taken = evaluate, tuple(statement.parameters)
        self.show, self.certain = show, certain
        self.said: set[str] = set()

    def text(self, term: Term, stack: Stack) -> str:
        """The term, with the nodes and sets in it worked out."""

        def known(part: Term, names: Names) -> str | None:
            unknown = len(names) - len(stack)
            if part.sort not in (NODE, SET) or part.loose & ((1 << unknown) - 1):
                return None
            if part.op == "set" and part.args[0] is make("and"):
                return None
            value = self.value(part, (None,) * unknown + stack)
            return show_value(value) if isinstance(value, int | frozenset) else None

        name = lambda v: (
            f"({text})" if " " in (text := self.show(v)) and text[0] not in "({" else text
        )
        return Notation(self.taken, known)(term, tuple(map(name, stack)))

    def value(self, term: Term, stack: Stack) -> Any:
        """None for a part that cannot be decided, and that the verdict therefore does not need."""
        with suppress(Undecidable):
            return self.evaluate(term, stack)
        return None

    def reasons(self, term: Term, stack: Stack, depth: int) -> Iterator[Line]:
        """Why `term` has the truth value that it has."""
        if (truth := self.value(term, stack)) is None:
            return
        if term.op == "not":
            yield from self.reasons(term.args[0], stack, depth)
        elif term.op in ("and", "or"):
            deciding = [part for part in term.args if self.value(part, stack) == truth]
            needs_all = truth == (term.op == "and")
            for part in deciding if needs_all else deciding[:1]:
                yield from self.reasons(part, stack, depth)
        elif term.op == "forall":
            yield from self._universal(term, stack, depth, truth)
        elif term.op == "call":
            yield from self._notion(term, stack, depth, truth)
        elif term.op == "reachable":
            yield from self._updates(term, stack, depth)
        elif is_ceiling(term) and term.args[0].args[0].op == "call":
            yield from self._ending(term, stack, depth) if not truth else ()
        elif term.op in _SIGNS:
            yield from self._comparison(term, stack, depth)

    def _ending(self, ceiling: Term, stack: Stack, depth: int) -> Iterator[Line]:
        """Why a curve does not tend to a level: where it ends up instead, on that side."""
        limsup, level = ceiling.args
        curve, is_lower = limsup.args[0].args[1], level.op == "scale" and level.data == -1
        mirrored = lambda term: make("scale", term, data=Fraction(-1))
        limit = lambda term: make("limsup", term, data=limsup.data)
        if is_lower:
            curve, level = mirrored(curve), mirrored(level)
        name = self.text(limit(curve), stack).partition(" ")[2]
        ends = [
            self.value(term, stack) for term in (mirrored(limit(mirrored(curve))), limit(curve))
        ]
        low, high = (INFINITE if end is None else self.show(end) for end in ends)
        if INFINITE in (low, high):
            yield depth, f"{name} runs away, and has no limit"
        elif low == high:
            yield (
                depth,
                f"{name} tends to {low}, and not to {' = '.join(self._steps(level, stack))}",
            )
        else:
            yield depth, f"{name} has no limit: it keeps coming back to {low} and to {high}"

    def _notion(self, call: Term, stack: Stack, depth: int, truth: bool) -> Iterator[Line]:
        """A defined notion. It is opened up if it takes more than a glance to check."""
        text = self.text(call if truth else make("not", call), stack)
        takes_work = call.temporal or _takes_work(call.args[0])
        if takes_work or depth == 1 or not truth:
            yield depth, text
        if takes_work and text not in self.said:
            self.said.add(text)
            if graph := graph_in(call, self.evaluate, stack):
                yield from self._walks(graph, depth + 1)
            else:
                yield from self.reasons(unfold(call), stack, depth + 1)

    def _walks(self, graph: Graph, depth: int) -> Iterator[Line]:
        """A path from every node to each goal; or a node that has none, and where it can get."""
        for start in self.evaluate.nodes:
            reached = frozenset(graph.paths_from(start))
            if missed := [goal for goal in graph.goals if goal not in reached]:
                ends = f"no path leads from node {start + 1} to node {missed[0] + 1}"
                yield depth, f"{ends}: paths from it stay in {show_value(reached)}"
                yield from self._none_leaves(graph.no_link, graph.stack, reached, depth + 1)
                return
        paths = [graph.paths_from(i)[goal] for goal in graph.goals for i in self.evaluate.nodes]
        texts = {" → ".join(map(show_value, path)): path for path in paths if len(path) > 1}
        for text, path in texts.items():
            if not any(f" {text} " in f" {other} " for other in texts if other != text):
                yield depth, f"{text} is a path"
                for i, j in pairwise(path):
                    yield from self._once(graph.no_link, (j, i, *graph.stack), depth + 1)

    def _none_leaves(
        self, no_link: Term, stack: Stack, inside: frozenset[int], depth: int
    ) -> Iterator[Line]:
        """Why no link leaves a set. Only a pair with some weight on it needs a reason."""
        networks = [part for part in parts(no_link) if part.op == "variable"]
        W = next((self.evaluate(V) for V in networks if V.sort is NETWORK), self.evaluate.case.W)
        outside = [j for j in self.evaluate.nodes if j not in inside]
        pairs = [(j, i) for i in sorted(inside) for j in outside if W[i][j]]
        for pair in pairs:
            yield from self._once(no_link, (*pair, *stack), depth)
        if inside and outside:
            yield depth, f"no {'other ' * bool(pairs)}weight leaves {show_value(inside)}"

    def _once(self, term: Term, stack: Stack, depth: int) -> Iterator[Line]:
        """A fact about a link, with its reasons the first time that it comes up."""
        fact = term if self.evaluate(term, stack) else make("not", term)
        if (text := self.text(fact, stack)) not in self.said:
            yield from self.reasons(term, stack, depth)
            self.said.add(text)

    def _updates(self, term: Term, stack: Stack, depth: int) -> Iterator[Line]:
        """The updates that lead from one state to another, or else all that the first leads to."""
        x, y, W = (self.evaluate(part, stack) for part in (*term.operands, term.network))
        truth = self.evaluate(term, stack)
        yield depth, self.text(term if truth else make("not", term), stack)
        if not _are_fractions((*x, *y)):
            return
        states = [state for state, _ in reachable_from(W, x)] if not truth else []
        if states:
            listed = ", ".join(map(show_value, states))
            few = len(states) <= _MOST_STATES
            yield depth + 1, f"updates lead only to {listed if few else f'{len(states)} states'}"
        for before, after in pairwise(states_between(W, x, y)):
            i = next(i for i in self.evaluate.nodes if before[i] != after[i])
            yield (
                depth + 1,
                f"updating node {i + 1} takes {show_value(before)} to {show_value(after)}",
            )

    def _universal(self, term: Term, stack: Stack, depth: int, truth: bool) -> Iterator[Line]:
        sort, body = term.data[0], term.args[0]
        if sort not in (NODE, SET):
            yield depth, self.text(term if truth else make("not", term), stack)
            if truth:
                how = "for every value, and not on a sample" if self.certain else "on a sample"
                yield depth + 1, f"checked {how}"
            else:
                value = self.evaluate.exception(term, stack)
                yield depth + 1, f"take {term.data[1]} = {self.show(value)}"
                yield from self.reasons(body, (value, *stack), depth + 1)
            return
        stacks = [(value, *stack) for value in self.evaluate.range_of(sort)]
        if not truth:
            yield from self.reasons(body, (self.evaluate.exception(term, stack), *stack), depth)
        elif (no_link := no_link_in(term)) is not None:
            inside = frozenset(s[0] for s in stacks if not self.evaluate(body.args[0], s))
            yield from self._none_leaves(no_link, stack, inside, depth)
        elif sort is NODE:
            for inner in stacks:
                passed_over = body.op == "or" and body.args and self.value(body.args[0], inner)
                if not passed_over or any(part.op == "mass" for part in parts(body.args[0])):
                    yield from self.reasons(body, inner, depth)
        elif sort is SET and len(stacks) > 2:
            if weighed := _weight_of_set(body):
                sums = sorted({self.evaluate(weighed, inner) for inner in stacks})
                row = self.text(weighed.args[0], stacks[0])
                yield depth, f"in row {row} a set can weigh only {', '.join(map(str, sums))}"
            else:
                yield from self._set_by_set(body, stacks, depth)

    def _set_by_set(self, body: Term, stacks: list[Stack], depth: int) -> Iterator[Line]:
        """The reasons for each set, but for those where a glance shows that the body holds."""
        options = body.args if body.op == "or" else (body,)
        glances = [part for part in options if not _takes_work(part)]
        hard = [inner for inner in stacks if not any(self.value(p, inner) for p in glances)]
        if (
            hard
            and not hard[0][0]
            and self._is_only_empty(body, hard[0])
            and not (hard := hard[1:])
        ):
            return
        if not 0 < len(hard) <= _MOST_SETS:
            yield depth, f"checked on each of the {len(stacks)} sets of nodes"
            return
        for inner in hard:
            yield depth, f"for the set {show_value(inner[0])}:"
            yield from self.reasons(body, inner, depth + 1)
        if len(hard) < len(stacks):
            yield depth, "for the other sets there is nothing to check"

    def _is_only_empty(self, body: Term, stack: Stack) -> bool:
        """Whether all that there is to say of the empty set is that it is empty."""
        said = set(self.said)
        lines = [text for _, text in self.reasons(body, stack, 1)]
        self.said = said
        return lines[-1:] == [self.text((~non_empty(Nodes(bound(SET, 0)))).term, stack)]

    def _comparison(self, term: Term, stack: Stack, depth: int) -> Iterator[Line]:
        """One chain, such as w(1, {2, 3}) = 1/3 + 1/3 = 2/3 > 1/2, then the values inside it."""
        sides = term.args[::-1] if term.args[0].op == "number" else term.args
        left, right = (self._steps(side, stack) for side in sides)
        if left == right:
            return
        a, b = sides
        tests = {"=": ("=", a, b), "<": ("<", a, b), ">": ("<", b, a), "≤": ("<=", a, b)}
        sign = next((s for s, test in tests.items() if self.value(make(*test), stack)), "≥")
        same = sign == "="
        chain = [" = ".join(left), sign, " = ".join(reversed(right))]
        if same and len(right) > 1:
            chain[-1] = " = ".join(reversed(right[:-1]))
        elif same:
            chain = [" = ".join(left)]
        if len(left) + len(right) > 2:
            yield depth, " ".join(chain)
        details = dict.fromkeys(line for side in sides for line in self._details(side, stack, True))
        yield from ((depth + 1, line) for line in details)

    def _steps(self, term: Term, stack: Stack) -> list[str]:
        """The term, its sum if it is a mass, and its value."""
        steps = [self.text(term, stack)]
        if term.op == "mass" and isinstance(self.value(term.args[1], stack), frozenset):
            row, members, W = (self.evaluate(p, stack) for p in (*term.operands, term.network))
            weights = [W[row][j] for j in sorted(members)]
            steps += [" + ".join(map(show_value, weights))] if len(weights) > 1 else []
        return list(dict.fromkeys([*steps, self.show(self.evaluate(term, stack))]))

    def _details(self, term: Term, stack: Stack, shown: bool = False) -> Iterator[str]:
        """The medians, masses and states that a term is computed from."""
        remark = self._remark(term, stack)
        if remark or (not shown and term.op in ("mass", "largest", "size", "call")):
            yield " = ".join(self._steps(term, stack)) + remark
        elif term.op == "at" and term.temporal and not shown:
            yield " = ".join(self._steps(term, stack))
        if term.op in ("at", "med", "largest") and term.args[0].op == "orbit":
            yield " = ".join(self._steps(term.args[0], stack))
        if term.op in ("add", "scale", "blend", "call"):
            for part in term.args[term.op == "call" :]:
                yield from self._details(part, stack)

    def _remark(self, term: Term, stack: Stack) -> str:
        if term.op == "largest" and not self.evaluate(term.args[1], stack):
            return " (by convention, for the empty set)"
        if term.op != "med" or not _are_fractions(self.value(term.args[0], stack)):
            return ""
        x, i, W = (self.evaluate(part, stack) for part in (*term.operands, term.network))
        value = self.evaluate(term, stack)
        weighted = list(zip(W[i], x, strict=True))
        under = sum((w for w, v in weighted if v < value), Fraction(0))
        over = sum((w for w, v in weighted if v > value), Fraction(0))
        return f", with weight {under} below it and {over} above"


def states_between(W: Any, x: Any, y: Any) -> list[Any]:
    """The states on a shortest way from x to y by single updates; none if there is no way."""
    states = {}
    for state, route in reachable_from(W, x):
        states[tuple(route)] = state
        if state == y:
            return [states[tuple(route[:k])] for k in range(len(route) + 1)]
    return []


def _are_fractions(x: Any) -> bool:
    return all(isinstance(v, Fraction) for v in x)


def _takes_work(term: Term) -> bool:
    """One weight, W[i, j], can be read off."""
    is_sum = lambda p: (
        p.op == "mass" and not (p.args[1].op == "set" and p.args[1].args[0].op == "same")
    )
    return term.temporal or any(p.op in ("med", "reachable") or is_sum(p) for p in parts(term))


def _weight_of_set(body: Term) -> Term | None:
    """In the body of a quantifier over sets: the set's mass in a row that is fixed outside it."""
    if body.op == "mass" and body.args[1] is bound(SET, 0):
        return body
    inner = body.args if body.op in ("and", "or", "not", *_SIGNS) else ()
    return next(filter(None, map(_weight_of_set, inner)), None)
