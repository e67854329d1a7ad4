"""Whatever the kernel's solver finds contradictory can be replayed, and nothing else can."""

from fractions import Fraction
from itertools import combinations, product
from random import Random

import pytest
import z3

from ctwm_verify import claims as v
from ctwm_verify.claims import Node, Nodes, Opinions, Real, Weights
from ctwm_verify.coq.errors import Rejected
from ctwm_verify.coq.project import Project
from ctwm_verify.coq.replay import Replay
from ctwm_verify.kernel.proof import query_of
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import variable

KINDS = {"x": Opinions, "S": Nodes} | dict.fromkeys("ijklm", Node) | dict.fromkeys("abc", Real)
SYMBOLS = [kind(variable(kind.sort, name)) for name, kind in KINDS.items()]
W, (x, S), NODES, REALS = Weights(), SYMBOLS[:2], SYMBOLS[2:7], SYMBOLS[7:]


def not_all(*formulas):
    return Statement({}, (~v.all_of(*formulas)).term, {k: t.__name__ for k, t in KINDS.items()})


def is_provable(statement):
    solver = z3.Solver()
    solver.from_string(query_of(statement, [], {}))
    return solver.check() == z3.unsat


def babble(random):
    """Clauses that mix arithmetic, cases, equal nodes and functions of all of these."""
    node = lambda: random.choice(NODES[:3])

    def number(depth):
        simple = [
            lambda: random.choice(REALS),
            lambda: x[node()],
            lambda: Real.of(random.randrange(2)),
        ]
        compound = [
            lambda: number(depth - 1) - number(0) * Fraction(random.randrange(4), 2),
            lambda: v.if_else(literal(depth - 1), number(0), number(0)),
            lambda: v.mass(W, node(), v.below(x, number(depth - 1))),
        ]
        return random.choice(simple + compound * (depth > 0))()

    def literal(depth):
        a, b = number(depth), number(depth - 1)
        atoms = [a < b, a <= b, a == b, a == b, node() == node(), S.has(node()), x <= a]
        atom = random.choice(atoms)
        return atom if random.random() < 0.6 else ~atom

    return [v.any_of(*(literal(2) for _ in range(random.choice((2, 2, 3))))) for _ in range(150)]


def at_the_edge(seed):
    """The longest start of a random list that is consistent, and that with one clause more."""
    clauses, low, high = babble(Random(seed)), 0, 150
    assert is_provable(not_all(*clauses))
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if is_provable(not_all(*clauses[:middle])) else (middle, high)
    return not_all(*clauses[:low]), not_all(*clauses[:high])


@pytest.fixture(scope="module")
def edges():
    return [at_the_edge(seed) for seed in range(6)]


def test_consistent_facts_are_rejected(edges):
    for consistent, _ in edges:
        with pytest.raises(Rejected, match="do not contradict"):
            Replay(consistent, [], {})


def test_coq_accepts_contradictions_of_every_kind(edges, in_coq, add_proof):
    (a, b, c), (i, j, *_), project = REALS, NODES, Project()
    pigeons = [v.any_of(*(p == v.node(hole) for hole in (1, 2, 3, 4))) for p in NODES]
    tiny = Fraction(1, 10**80)
    special = {
        "pigeons": [*pigeons, *(p != q for p, q in combinations(NODES, 2))],
        "gaps": [abs(p - q) >= 1 for p, q in combinations(REALS, 2)]
        + [side * p < 1 for side, p in product((1, -1), REALS)],
        "constant": [Real.of(1) < 0],
        "false": [v.any_of()],
        "both": [a < b, ~(a < b)],
        "repeated": [v.any_of(a < b, a < b), v.any_of(b < a, b < a)],
        "itself": [i != i],
        "tiny": [a + tiny <= b, b < a + tiny * tiny],
        "nested": [
            a <= b,
            b <= a,
            v.blend(v.blend(a, c, c), c, a) != v.blend(v.blend(b, c, c), c, b),
        ],
        "under a binder": [x[i] == a, i == j, v.forall(lambda k: x[k] < x[j]), ~(x < a)],
    }
    for title, formulas in special.items():
        add_proof(project, title, not_all(*formulas))
    for _, contradictory in edges:
        add_proof(project, "random", contradictory)
    assert in_coq(project) == {}
