"""The states that updates of one node at a time can reach from x, as a finite graph.

No update makes a new opinion. So list n increasing levels that include the opinions of x; a state
then gives each node a level. Medᵢ is at level c or above exactly when the nodes there win row i,
so which moves exist depends on the weights alone.
"""

from collections import defaultdict
from itertools import pairwise, product

from ctwm_verify.engines.bounded.clauses import HALF, Clauses, Unencodable, each, either, negation
from ctwm_verify.engines.bounded.masses import Masses

Vector = tuple[str, ...]
State = tuple[int, ...]
MOST_NODES = 4


def reached_from(clauses: Clauses, mass: Masses, x: Vector) -> dict[Vector, str]:
    """Each state's opinions, and the condition under which it can be reached."""
    nodes, require = range(len(x)), clauses.require
    if len(x) > MOST_NODES:
        raise Unencodable(f"`reachable` on more than {MOST_NODES} nodes")
    levels = [clauses.unknown("Real") for _ in nodes]
    require(each([f"(< {a} {b})" for a, b in pairwise(levels)]))
    for opinion in x:
        require(*(f"(= {opinion} {level})" for level in levels))

    def wins(i: int, state: State, level: int) -> str:
        members = tuple("true" if held >= level else "false" for held in state)
        sign = ">=" if state[i] >= level else ">"
        return clauses.named("Bool", f"({sign} {mass(i, members)} {HALF})")

    states = list(product(nodes, repeat=len(x)))
    reached = {state: clauses.unknown("Bool") for state in states}
    moment = {state: clauses.unknown("Real") for state in states}  # so no cycle supports itself
    ways: dict[State, list[str]] = defaultdict(list)
    for state in states:
        ways[state].append(each([f"(= {x[j]} {levels[state[j]]})" for j in nodes]))
        require(negation(ways[state][-1]), reached[state])
        for i, level in product(nodes, sorted(set(state))):
            if level != state[i]:
                after = (*state[:i], level, *state[i + 1 :])
                move = [reached[state], wins(i, state, level), negation(wins(i, state, level + 1))]
                require(*map(negation, move), reached[after])
                ways[after].append(each([*move, f"(< {moment[state]} {moment[after]})"]))
    for state in states:
        require(negation(reached[state]), either(ways[state]))
    return {tuple(levels[k] for k in state): reached[state] for state in states}
