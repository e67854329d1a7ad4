"""Find the graph in a notion of reachability, so that it can be explained by paths.

The vocabulary defines those notions by closed sets, which suits the solver but not a reader.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from ctwm_verify.logic.definitions import linked, strongly_connected
from ctwm_verify.logic.exact import Evaluator, Stack
from ctwm_verify.logic.symbols import Node, Weights
from ctwm_verify.logic.terms import MAIN, NODE, SET, Term, bound, make, parts, substitute, unfold
from ctwm_verify.logic.terms import variable as free


@dataclass(frozen=True)
class Graph:
    """Links, and the nodes that are said to be reachable from everywhere."""

    no_link: Term  # true on (j, i, *stack) unless there is a link i → j
    goals: Sequence[int]
    evaluate: Evaluator
    stack: Stack

    def paths_from(self, start: int) -> dict[int, tuple[int, ...]]:
        """A shortest path to each node that has one."""
        paths: dict[int, tuple[int, ...]] = {start: (start,)}
        queue = [start]
        for i in queue:
            for j in self.evaluate.nodes:
                if j not in paths and not self.evaluate(self.no_link, (j, i, *self.stack)):
                    paths[j] = (*paths[i], j)
                    queue.append(j)
        return paths


def graph_in(call: Term, evaluate: Evaluator, stack: Stack) -> Graph | None:
    """The graph behind `strongly_connected`, or behind one node of `has_reachable_node`."""
    defined, *arguments = call.args
    if defined.data == strongly_connected(Weights()).term.args[0].data:
        i, j, W = free(NODE, "#i"), free(NODE, "#j"), Weights(arguments[0] if arguments else MAIN)
        link = linked(W, Node(i), Node(j)).term
        link = substitute(link, {i: bound(NODE, 1), j: bound(NODE, 0)})
        return Graph(make("not", link), evaluate.nodes, evaluate, stack)
    if defined.data[1].startswith("node {} is globally reachable by "):
        inner = [unfold(part) for part in parts(unfold(call).args[0]) if _takes_the_set(part)]
        for no_link in filter(None, map(no_link_in, inner)):
            return Graph(no_link, [evaluate(arguments[0], stack)], evaluate, (None, *stack))
    return None


def _takes_the_set(term: Term) -> bool:
    return term.op == "call" and bound(SET, 0) in term.args


def no_link_in(term: Term) -> Term | None:
    """If the term says that no link leaves a set, what it says of each i inside and j outside."""
    guards = []
    for _ in "ij":
        if term.op != "forall" or term.data[0] is not NODE:
            return None
        if (body := term.args[0]).op != "or" or len(body.args) != 2:
            return None
        guards.append(body.args[0])
        term = body.args[1]
    outside, inside = guards
    if outside.op != "not" or (own := outside.args[0]).op != "in" or inside.op != "in":
        return None
    first, second = own.args[0], inside.args[0]
    lifted = bound(SET, first.data[1] + 1) if first.op == "bound" else first
    is_same_set = second is lifted and (first.op == "bound" or not first.loose)
    own_nodes = own.args[1] is inside.args[1] is bound(NODE, 0)
    is_about_weights = any(part.op == "mass" for part in parts(term))
    return term if is_same_set and own_nodes and is_about_weights else None
