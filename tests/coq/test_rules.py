"""Each rule of the kernel has its theorem, and Coq takes its instances as they are built."""

import re
from fractions import Fraction

import pytest

from ctwm_verify import claims as v
from ctwm_verify.claims import Node, Nodes, Opinions, Real, Weights
from ctwm_verify.coq import library
from ctwm_verify.coq.build import AXIOMS
from ctwm_verify.coq.errors import Rejected
from ctwm_verify.coq.project import Part, Project
from ctwm_verify.coq.rules import home_of
from ctwm_verify.kernel import RULES, axioms
from ctwm_verify.kernel.kinds import CLOCK
from ctwm_verify.kernel.proof import Step, formula_of
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.symbols import Formula
from ctwm_verify.logic.terms import variable

KINDS = {"V": Weights, "x": Opinions, "g": Opinions, "S": Nodes, "i": Node, "a": Real, "b": Real}
V, x, g, S, i, a, b = (kind(variable(kind.sort, name)) for name, kind in KINDS.items())
W, now, THIRD = Weights(), Real(CLOCK), Fraction(1, 3)

# Arguments that `make` simplifies once they are in place: negations, multiples, joined sets.
y, either = -x / 2, S | v.below(x, -a)
free, pinned = v.trajectory(W, y), v.trajectory(V, x, g, -y, form="printed")
curve = free(now) - 2 * pinned(now + a) + v.decayed(x, now, THIRD) - b
sharper = v.opinions(
    lambda j: (
        v.if_else(~S.has(j), free(now)[j], v.blend(g[j], now, free(now)[i])) + v.blend(now, a, b)
    )
)
total = v.size(S) / 2 - v.mass(V, i, either) + v.blend(a, -v.mass(W, i, ~S), 0)
step = v.orbit(x, lambda z: -v.medians(W, z) / 2).map

INSTANCES = {
    "instance": [
        (v.forall(lambda j: ~S.has(j)), i),
        (v.forall_opinions(lambda z: -z[i] <= v.blend(z[i], a, -b)), v.opinions(lambda j: THIRD)),
    ],
    "witness": [(v.forall_sets(lambda T: ~T.has(i)),), (v.always(lambda t: free(t) <= x),)],
    "regions": [(i, ~S), (i, either, ~S, v.EVERYONE, V)],
    "support": [(i, either, V)],
    "summation": [(total,)],
    "counting": [(~S, i)],
    "numbering": [(2, 5)],
    "med-definition": [(y, i), (x, v.node(2), V)],
    "largest-opinion": [(y, ~either)],
    "minimal-set": [(v.forall_sets(lambda T: T.has(i) & ~(T <= S)),)],
    "blend-range": [(a, -b, 1), (THIRD, -a, 2)],
    "blend-slope": [(1, a, -b, b)],
    "blend-sum": [(a, b, 1, k, -a, 0) for k in (THIRD, 1, -1, 0)],
    "blend-share": [(a, 0, -a, b)],
    "decay": [(a, -b, rate) for rate in (THIRD, 1, -1, 0)],
    "exponential": [(-a, 2)],
    "whole-numbers": [(a, 3)],
    "orbit-step": [(y, step, a, a + 1)],
    "induction": [(v.forall_reals(lambda t: ~(t <= a) & (b < -t)), 0)],
    "update": [(x, y, i, g, V)],
    "update-induction": [(v.forall_opinions(lambda z: ~(-z <= x)), x, y)],
    "initial-value": [(pinned(a),), (v.trajectory(W, y, rule="average")(0),)],
    "picard-lindelof": [(y,)],
    "maximum-principle": [(curve, either, 0, a, b), (sharper, S, -a, 0, 1)],
    "short-time": [(sharper, -a)],
    "integrating-factor": [(curve, i, a, 1)],
    "fluctuation": [(-free(now), 0, a, b, THIRD, i)],
    "tail-bounds": [(v.orbit(x, lambda z: -z).at(now), x, y, a, -y)],
    "late-time": [(curve, x, y, 0, -a, i)],
    "limit-point": [(y, a, 1, b, 0, V)],
    "fubini": [(~S,), (S, V)],
}


def step_of(rule, arguments, generalised=()):
    terms = tuple(getattr(value, "term", None) or Real.of(value).term for value in arguments)
    return Step(rule, terms, tuple(symbol.term for symbol in generalised))


def saying(step):
    return Statement(
        {}, formula_of(step, {}), {name: kind.__name__ for name, kind in KINDS.items()}
    )


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_enters_the_kernel_only_with_its_theorem(rule):
    assert home_of(rule) in library.SOURCES
    assert INSTANCES[rule]


def test_a_rule_without_a_theorem_is_refused():
    with pytest.raises(Rejected, match="has no theorem"):
        home_of("wishful-thinking")


def test_the_library_assumes_nothing():
    words = r"\b(Admitted|admit|give_up|Abort|Axioms?|Parameters?|Conjecture|Unset|bypass_check)\b"
    for name, source in library.SOURCES.items():
        code = re.sub(r"\(\*.*?\*\)", "", source, flags=re.S)
        assert not re.findall(words, code), name


def test_coq_accepts_instances_of_every_rule(in_coq, add_proof):
    project = Project()
    for rule, instances in INSTANCES.items():
        for k, arguments in enumerate(instances):
            step = step_of(rule, arguments, generalised=(a, x) if k == 0 else ())
            add_proof(project, rule, saying(step), [step])
    assert in_coq(project) == {}


def test_coq_rejects_an_unsound_rule_and_no_other(in_coq, add_proof, monkeypatch):
    def support(W: Weights, i: Node, S: Nodes) -> Formula:
        return v.implies(v.mass(W, i, S) >= 0, v.exists(lambda j: W[i, j] > 0, among=S))

    project, sound = Project(), step_of("support", (i, S))
    add_proof(project, "sound", saying(sound), [sound])
    monkeypatch.setitem(RULES, "support", support)
    unsound = step_of("support", (i, v.where(lambda j: j != j)))
    assert formula_of(unsound, {}) is not axioms.support(W, i, Nodes(unsound.arguments[1])).term
    add_proof(project, "unsound", saying(unsound), [unsound])
    (name, fault), *others = in_coq(project).items()
    assert (name, type(fault), others) == ("unsound", Rejected, [])
    assert str(fault).startswith("it rests on the rule support: Coq says")


def project_with(text):
    project = Project()
    name = project.state("trivial", Statement({}, v.all_of().term))
    goal = f"From CTWM Require Statements.\n{text}\nTheorem proved : Statements.{name}."
    project.prove(name, Part("trivial", f"{goal}\nProof. pose proof used. now intro. Qed."))
    return project


def test_the_examples_hold_on_the_listed_axioms(in_coq):
    names = re.findall(r"^Example (\w+)", library.SOURCES["Examples"], re.M)
    uses = "".join(f"let _ := Examples.{name} in " for name in names)
    assert "the_unit_cube_is_not_null" in names
    assert in_coq(project_with(f"From CTWM Require Examples.\nDefinition used := {uses}I.")) == {}


def test_an_axiom_that_is_not_on_the_list_is_rejected(in_coq):
    faults = in_coq(project_with("Lemma used : False. Admitted."))
    assert isinstance(faults["trivial"], Rejected)
    assert re.fullmatch(r"the project assumes \S*used", str(faults["trivial"]))
    assert not any(axiom.endswith("used") for axiom in AXIOMS)
