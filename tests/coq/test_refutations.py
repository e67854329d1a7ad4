"""Witnesses become Coq proofs, in every word of the vocabulary, and wrong ones do not."""

from fractions import Fraction

import pytest

from ctwm_verify.claims import (
    HALF,
    Node,
    Nodes,
    Opinions,
    Real,
    Strengths,
    Time,
    Weights,
    almost_always_disagrees,
    always,
    blend,
    cohesive,
    consensus,
    converges_to,
    decayed,
    distance,
    equilibrium,
    every_step,
    exists,
    exists_opinions,
    exists_real,
    forall_reals,
    given,
    has_no_split,
    if_else,
    is_network,
    largest,
    med,
    medians,
    node,
    opinions,
    orbit,
    reachable,
    size,
    some_step,
    sometime,
    trajectory,
)
from ctwm_verify.coq.errors import CannotCertify, Rejected
from ctwm_verify.coq.project import Part, Project
from ctwm_verify.coq.refutations import refutation
from ctwm_verify.logic.statement import statement_of

ALONE, FOLLOWER, SWAP = "1", "0 1, 0 1", "0 1, 1 0"
CHAIN, TIE = "0 1 0, 0 0 1, 0 0 1", "0 1/2 1/2, 0 1 0, 0 0 1"
WITNESSES = {}


def table(rows):
    return [row.split() for row in rows.split(",")]


def refuted_by(certificate, rows, **values):
    def record(function):
        witness = {"certificate": certificate, "W": table(rows), "values": values}
        WITNESSES[function.__name__] = statement_of(function), witness

    return record


def inertia(W, share):
    return lambda y: opinions(lambda j: blend(share, y[j], med(W, y, j)))


@refuted_by("exact", TIE, x=["1", "0", "3"], i="1")
def tie(W: Weights, x: Opinions, i: Node):
    return given(loopless=W[i, i] == 0).then(exists(lambda j: (j != i) & (med(W, x, i) == x[j])))


@refuted_by("exact", TIE, S=["1", "2"], x=["-2", "-1", "0"])
def sets(W: Weights, S: Nodes, x: Opinions):
    return given(split=~has_no_split(W), group=cohesive(W, S), empty=largest(x, S & ~S) == 0).then(
        (size(S) < 2) | (largest(x, S) >= 0)
    )


@refuted_by("exact", FOLLOWER, V=table(SWAP), x=["0", "1"])
def second_network(W: Weights, V: Weights, x: Opinions):
    return given(example=is_network(W, [[0, 1], [0, 1]])).then(
        med(W, x, node(2)) == med(V, x, node(2))
    )


@refuted_by("exact", SWAP, x=["0", "1"], y=["1", "0"], z=["1", "1"])
def updates(W: Weights, x: Opinions, y: Opinions, z: Opinions):
    return given(one=reachable(W, x, z)).then(reachable(W, x, y))


@refuted_by("exact", CHAIN)
def every_vector(W: Weights):
    return exists_opinions(lambda x: equilibrium(W, x) & ~consensus(x))


@refuted_by("exact", TIE)
def some_vector(W: Weights):
    return if_else(exists_opinions(lambda x: equilibrium(W, x) & ~consensus(x)), 1, 0) == 0


@refuted_by("exact", ALONE)
def alternation(W: Weights):
    return exists_real(lambda a: (a > 0) & forall_reals(lambda b: (b <= 0) | (b >= a)))


@refuted_by("finite certificate", FOLLOWER, x=["0", "1"])
def collapse(W: Weights):
    return almost_always_disagrees(W)


@refuted_by("finite certificate", "1 0, 0 1")
def abandonment(W: Weights):
    return ~almost_always_disagrees(W)


@refuted_by("closed form", CHAIN, x=["1", "1", "0"], t="1")
def rate(W: Weights, x: Opinions, t: Time):
    path = trajectory(W, x)
    return distance(path(t), path.limit) <= decayed(distance(x, path.limit), t)


@refuted_by("closed form", SWAP, x=["0", "1"])
def never_there(W: Weights, x: Opinions):
    return sometime(lambda t: equilibrium(W, trajectory(W, x)(t)))


@refuted_by("closed form", FOLLOWER, x=["0", "3"])
def irrational_time(W: Weights, x: Opinions):
    return always(lambda t: trajectory(W, x)(t)[node(1)] != 2)


@refuted_by("closed form", CHAIN, x=["0", "1", "0"])
def below_a_peak(W: Weights, x: Opinions):
    return sometime(lambda t: trajectory(W, x)(t)[node(1)] >= Fraction(2, 5))


@refuted_by("closed form", ALONE, x=["0"], γ=["1"], u="-1")
def drift(W: Weights, x: Opinions, γ: Strengths, u: Real):
    path = trajectory(W, x, γ, u, form="printed")
    return converges_to(path, path.limit)


@refuted_by("closed form", SWAP, x=["0", "0"], γ=["1/2", "1/2"], u=["0", "3"])
def targets(W: Weights, x: Opinions, γ: Strengths, u: Opinions):
    return consensus(trajectory(W, x, γ, u, rule="average").limit)


@refuted_by("closed form", SWAP, x=["0", "1"])
def cycle(W: Weights, x: Opinions):
    path = orbit(x, lambda y: medians(W, y))
    return converges_to(path, path.limit) | some_step(lambda k: path(k + 1) == path(k))


@refuted_by("closed form", CHAIN, x=["1", "1", "0"])
def geometric(W: Weights, x: Opinions):
    path = orbit(x, inertia(W, HALF))
    return given(ends=converges_to(path, 0)).then(some_step(lambda k: consensus(path(k))))


@refuted_by("closed form", SWAP, x=["0", "1"])
def alternating(W: Weights, x: Opinions):
    path = orbit(x, inertia(W, Fraction(1, 4)))
    return some_step(lambda m: every_step(lambda k: path(k)[node(1)] <= HALF, since=m))


def add(project, title, statement, witness, change=lambda text: text):
    name = project.state(title, statement)
    text = "From CTWM Require Statements.\n" + refutation(f"Statements.{name}", statement, witness)
    project.prove(name, Part(title, change(text), theorem="refuted"), refutes=True)


def changed(name, **values):
    statement, witness = WITNESSES[name]
    return statement, witness | {"values": witness["values"] | values}


def test_coq_accepts_each_witness(in_coq):
    project = Project()
    for title, pair in WITNESSES.items():
        add(project, title, *pair)
    assert in_coq(project) == {}


def test_coq_rejects_changed_witnesses_and_skips_what_it_cannot_settle(in_coq):
    def rewriting(old, new):
        def change(text):
            assert old in text
            return text.replace(old, new)

        return change

    def gap(W: Weights, x: Opinions):
        at = lambda t: trajectory(W, x)(t)[node(1)]
        return sometime(lambda s: sometime(lambda t: at(t) > at(s) + 3, since=s))

    project = Project()
    add(project, "value", *changed("tie", x=["4", "0", "3"]))
    add(project, "time", *WITNESSES["rate"], rewriting("(Q2R (1 # 1))", "(Q2R (0 # 1))"))
    add(project, "curve", *WITNESSES["never_there"], rewriting("(-2 # 1)", "(-3 # 1)"))
    add(project, "orbit", *WITNESSES["geometric"], rewriting("(1 # 2)", "(1 # 3)"))
    add(project, "gap", statement_of(gap), WITNESSES["irrational_time"][1])
    assert {name: type(fault) for name, fault in in_coq(project).items()} == {
        **dict.fromkeys(("not_value", "not_time", "not_curve"), Rejected),
        **dict.fromkeys(("not_orbit", "not_gap"), CannotCertify),  # a closed form is only a hint
    }


def test_a_witness_that_fails_its_replay_or_has_no_closed_form_is_not_written():
    with pytest.raises(Rejected, match="does not break"):
        refutation("claim", *changed("rate", t="0"))
    statement, witness = WITNESSES["rate"]
    with pytest.raises(CannotCertify, match="error bound"):
        refutation("claim", statement, witness | {"certificate": "error bound"})
