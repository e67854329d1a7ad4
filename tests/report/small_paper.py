"""A made-up paper that is quick to audit, and has one of everything that a report shows."""

from ctwm_verify.claims import (
    Cause,
    Node,
    Nodes,
    Note,
    Opinions,
    Paper,
    Real,
    Weights,
    claim,
    cohesive,
    converges_to,
    forall,
    given,
    med,
    trajectory,
)
from ctwm_verify.engines.symbolic import Counterexample, Experiment, Missing, equal

PAPER = Paper("On Stubborn Medians", reference="Preprint", typeset=True)
NOTES = [Note("Section 9", "The index $x_j$ should be $x_i$.")]
LISTENING = Cause("Nodes listen to others", "A row may put its weight elsewhere.", "Bound it.")


@claim("squares", title="Lemma A", where="Section 1")
def squares():
    """Every $a$ has $a^2 ≥ a$."""
    yield Counterexample("Take $a = 0.5$.", (equal("its square is smaller", 0.25 < 0.5, True),))


@squares.repaired
def whole_squares():
    """The same, for whole numbers."""
    yield equal("it holds from −9 to 9", all(a * a >= a for a in range(-9, 10)), True)


@claim("still", title="Lemma B", where="Section 2", cause=LISTENING)
def still(W: Weights, x: Opinions, i: Node):
    """Every node has $Med_i(x) = x_i$."""
    return med(W, x, i) == x[i]


@still.repaired
def stubborn(W: Weights, x: Opinions, i: Node, u: Real):
    """The same, at consensus."""
    return given(agreed=forall(lambda j: x[j] == u)).then(med(W, x, i) == x[i])


@claim("rising", title="Theorem C", where="Section 3", cites=["still"], cause=LISTENING)
def rising(W: Weights, x: Opinions, u: Real):
    """All opinions tend to any $u$ that the first of them exceeds."""
    return given(above=forall(lambda j: x[j] > u)).then(converges_to(trajectory(W, x), u))


@rising.repaired
def bounded_below(W: Weights, x: Opinions, i: Node, u: Real):
    """No median is below all the opinions."""
    return given(above=forall(lambda j: x[j] >= u)).then(med(W, x, i) >= u)


@claim("rising.step", title="Proof of Theorem C", where="Appendix", kind="step")
def step():
    """Subtraction commutes."""
    yield Counterexample("Take 1 and 2.", (equal("they differ", 1 - 2 != 2 - 1, True),))


@claim("members", title="Proposition D", where="Section 4", cites=["rising"])
def members(W: Weights, S: Nodes):
    """A cohesive set has a member."""
    return given(cohesive=cohesive(W, S)).then(~forall(lambda j: ~S.has(j)))


@members.literal
def any_set(W: Weights, S: Nodes):
    """Every set has a member."""
    return ~forall(lambda j: ~S.has(j))


@claim("density", title="Figure E", kind="experiment")
def density():
    """Denser networks need more pins."""
    from ctwm_verify.experiments.pinning_study import study

    result = study("er", runs=3, nodes=6, seed=0)
    yield Experiment("Three runs a point.", tuple(result.pop("tests")), result)


@claim("survey", title="Figure F", kind="experiment")
def survey():
    """People follow the median."""
    yield Missing("The survey is not at hand.")


@claim("doubles", title="Doubling", kind="addition")
def doubles():
    """Twice a whole number is even."""
    yield equal("it holds up to 9", all(2 * a % 2 == 0 for a in range(10)), True)
