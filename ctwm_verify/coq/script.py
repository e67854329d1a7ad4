"""The text of one exported proof: terms with their shared parts named, and proofs that rewrite.

`make` simplifies a term as it builds it: ¬¬P is P, and 2(3a) is 6a. Coq substitutes without
simplifying. So `Script.rewritten` does what `plain` and `substitute` do, and proves along the way
that Coq's result equals Python's.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, reduce
from typing import NamedTuple

from ctwm_verify.coq.printer import (
    FORMS,
    TYPES,
    Printer,
    Scope,
    Text,
    applied,
    children,
    type_of,
)
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import (
    BINDERS,
    NETWORKED,
    TRUTH,
    VECTOR,
    Term,
    bound,
    free_variables,
    make,
    plain,
    rewrite,
    variable,
)

NETWORK_BINDERS = "(Node : population) (W : network Node)"
POSITION = variable(VECTOR, "#position")
"""A different number for each node."""


class Inlining(Printer):
    """Writes each notion out where it is used. Those in `functions` are variables, so named."""

    def __init__(self, functions: Mapping[Term, str] | None = None) -> None:
        super().__init__()
        self.functions = functions or {}

    def notion(self, definition: Term) -> Text:
        if definition in self.functions:
            return Text(self.functions[definition])
        scope = numbered(definition.args[1:], "p")
        body = self.text(definition.args[0], scope)
        return Text(f"fun{scope.binders} => {body}", 200) if scope.free else body

    def under(self, binder: Term, bodies: Sequence[Term], scope: Scope) -> list[Text]:
        inner = Scope(scope.free, _levels(len(scope.bound) + 1))
        return [Text(inner.bound[0]), *(self.text(body, inner) for body in bodies)]


class Literal(Inlining):
    """Spells a term as it is stored, so that substitution keeps its shape."""

    def sweetened(self, term: Term, scope: Scope) -> None:
        return None


class Abstract(Inlining):
    """Has variables for the words that the printer sweetens. See `sweeten` in Replay.v."""

    forms = FORMS | {
        "implies": (10, "implies {:0} {:0}"),
        "exists": (10, "some _ (fun {} : {} => {})"),
        "among": (10, "among _ (fun {0} : {1} => {2}) (fun {0} : {1} => {3})"),
        "weight": (10, "link {:0} {:0} {:0}"),
    }


def sweetening(formula: Text) -> str:
    """For a formula as `Abstract` writes it, a proof that its two spellings are equal."""
    return f"(@sweeten Node (fun implies some among link => {formula}))"


def numbered(variables: Sequence[Term], letter: str) -> Scope:
    return Scope({term: f"{letter}{k}" for k, term in enumerate(variables)})


def _levels(depth: int) -> tuple[str, ...]:
    """Bound variables are named from the outside in, so a text stays good under more binders."""
    return tuple(f"b{level}" for level in reversed(range(depth)))


def literally(statement: Statement) -> str:
    """What the kernel proves of a statement."""
    scope = numbered([*statement.variables.values()], "v")
    formula = Literal().text(plain(statement.formula), scope)
    return f"forall {NETWORK_BINDERS}{scope.binders}, {formula}"


class Value(NamedTuple):
    """A plain term that lives under `depth` binders, and why what Coq has there equals it. There
    is no proof where Coq can see that by itself.
    """

    term: Term
    depth: int
    proof: str = ""


@dataclass(frozen=True, eq=False)
class Substitution:
    """Values for free variables, and for the innermost bound ones. The other bound variables are
    those of the first `base` binders. A definition's value is a function: a term under one binder.
    """

    free: Mapping[Term, Value] = field(default_factory=dict)
    bound: tuple[Value, ...] = ()
    base: int = 0
    flat: bool = False  # whether to flatten nested "and" and "or" as well


class Script(Literal):
    """Gathers the variables, names and small lemmas that a proof needs, as it is written."""

    def __init__(self, shares: bool = True) -> None:
        super().__init__()
        self._shares = shares
        self.variables: dict[Term, str] = {}
        self.lines: list[str] = []
        self._lemmas: dict[tuple[str, str], str] = {}
        self._shared: dict[Term, Text] = {}
        self._rewritten: dict[tuple[Term, Substitution, int], Value] = {}

    def __call__(self, term: Term, depth: int = 0) -> Text:
        return self.text(term, Scope(bound=_levels(depth)))

    def text(self, term: Term, scope: Scope) -> Text:
        if term is POSITION:
            return Text("position Node", 10)
        if term.op == "variable":
            return Text(self.variables.setdefault(term, f"v{len(self.variables)}"))
        if term.loose or not term.args or term.op == "not" or not self._shares:
            return super().text(term, scope)
        if term not in self._shared:
            body = super().text(term, Scope())
            name = self._shared[term] = Text(f"t{len(self._shared)}")
            self.lines.append(f"Definition {name} : {type_of(term.sort)} := {body}.")
        return self._shared[term]

    def unshared(self, term: Term, depth: int) -> Text:
        """The term in full, for a tactic that must see into it."""
        names = {free: self(free).text for free in free_variables(term)}
        return Literal().text(term, Scope(names, _levels(depth)))

    def lemma(self, statement: str, tactic: str) -> Text:
        return Text(self._lemmas.setdefault((statement, tactic), f"l{len(self._lemmas)}"))

    @property
    def lemmas(self) -> list[str]:
        return [f"Lemma {n} : {says}. Proof. {by}. Qed." for (says, by), n in self._lemmas.items()]

    def theorem(self, statement: Statement, hypotheses: Sequence[str], proof: str) -> str:
        """The whole text. `proof` shows the statement's formula from hypotheses h0, h1, ..."""
        own, goal = [*statement.variables.values()], self(plain(statement.formula))
        bound_here = "".join(f" {self(term)}" for term in own)
        given = "".join(f" h{k}" for k in range(len(hypotheses)))
        premises = "".join(f"given{k} -> " for k in range(len(hypotheses)))
        # A variable that only the steps mention may have any value.
        values = (
            n if term in own else TYPES[term.sort.base][1] for term, n in self.variables.items()
        )
        return "\n".join(
            [
                *self.lemmas,
                *(f"Definition given{k} : Prop := {says}." for k, says in enumerate(hypotheses)),
                "Section Values.",
                f"Variables {NETWORK_BINDERS}{Scope(self.variables).binders}.",
                *self.lines,
                f"Lemma main : {premises}{goal}.",
                f"Proof using All. intros{given}. exact_no_check ({proof}). Qed.",
                "End Values.",
                f"Theorem proved : {premises}{literally(statement)}.",
                f"Proof (fun{given} Node W{bound_here} => main Node W {' '.join(values)}{given}).",
            ]
        )

    def rewritten(self, term: Term, values: Substitution, depth: int) -> Value:
        """The plain form of a term after a substitution, under `depth` binders."""
        if not (values.free or values.flat or term.loose) and plain(term) is term:
            return Value(term, depth)
        key = (term, values, depth)
        if key not in self._rewritten:
            self._rewritten[key] = self._rewrite(term, values, depth)
        return self._rewritten[key]

    def _rewrite(self, term: Term, values: Substitution, depth: int) -> Value:
        if term.op == "bound" and (index := term.data[1] - len(values.bound)) >= 0:
            return Value(bound(term.sort, index + depth - values.base), depth)
        if term.op == "bound" or term in values.free:
            value = values.bound[term.data[1]] if term.op == "bound" else values.free[term]
            return Value(_lifted(value.term, depth - value.depth), depth, value.proof)
        if not children(term):
            return Value(term, depth)
        if term.op in BINDERS:
            return self._rewrite_binder(term, values, depth)
        operands = term.args[1:] if term.op == "call" else children(term)
        args = [self.rewritten(part, values, depth) for part in operands]
        if term.op == "call":
            return self._unfolded(term.args[0], args, values, depth)
        new = [arg.term for arg in args]
        if term.op in ("at", "in") and new[0].op in ("vector", "set"):
            entry = Substitution({}, (Value(new[1], depth),), depth)
            result = self.rewritten(new[0].args[0], entry, depth)
        else:
            result = self._simplified(term, new, depth, values.flat)
        return result._replace(proof=chained(self._congruence(term, args, depth), result.proof))

    def _rewrite_binder(self, term: Term, values: Substitution, depth: int) -> Value:
        sort, name = term.data[0], Text(f"b{depth}")
        inner = replace(values, bound=(Value(bound(sort, 0), depth + 1), *values.bound))
        body, _, proof = self.rewritten(term.args[0], inner, depth + 1)
        if proof:
            outline = self.binder(term.op, sort, name, applied(Text("c"), [name]))
            function = f"fun c : ({type_of(sort)}) -> {type_of(body.sort)} => {outline}"
            proof = f"(f_equal ({function}) (pointwise (fun {name} : {type_of(sort)} => {proof})))"
        return Value(make(term.op, body, data=(sort, "")), depth, proof)

    def _unfolded(
        self, definition: Term, args: Sequence[Value], values: Substitution, depth: int
    ) -> Value:
        if function := values.free.get(definition):
            return self.rewritten(function.term, Substitution({}, (*args,), function.depth), depth)
        body, *parameters = definition.args
        passed = dict(zip(parameters, args, strict=True))
        return self.rewritten(body, Substitution(passed), depth)

    def _congruence(self, term: Term, args: Sequence[Value], depth: int) -> str:
        """Why the term equals its operation on the new arguments."""
        changed = {f"c{k}": arg for k, arg in enumerate(args) if arg.proof}
        if not changed:
            return ""
        texts = [Text(f"c{k}") if a.proof else self(a.term, depth) for k, a in enumerate(args)]
        holes = "".join(f" ({name} : {type_of(arg.term.sort)})" for name, arg in changed.items())
        function = f"fun{holes} => {self.operation(term.op, term.data, texts)}"
        return applied_to_equals(function, [arg.proof for arg in changed.values()])

    def _simplified(self, term: Term, args: Sequence[Term], depth: int, flat: bool) -> Value:
        """The term's operation on plain arguments, and why `make` may simplify it as it does."""
        merges = _MERGES.get(term.op, ()) + (term.op,) * (flat and term.op in ("and", "or"))

        def built(parts: Sequence[Term]) -> Term:
            if term.op in NETWORKED:
                parts = [*parts[1:], parts[0]]
            elif term.op in ("and", "or") and flat:
                parts = [p for part in parts for p in (part.args if part.op in merges else [part])]
            return make(term.op, *parts, data=term.data)

        result = built(args)
        if not merges or (result.op == term.op and result.args == tuple(args)):
            return Value(result, depth)
        leaves: dict[Term, Term] = {}
        leaf = lambda part: leaves.setdefault(part, variable(part.sort.base, f"a{len(leaves)}"))
        outline = [
            make(a.op, *map(leaf, a.args), data=a.data) if a.op in merges else leaf(a) for a in args
        ]
        scope, printer = numbered([*leaves.values()], "a"), Literal()
        before = printer.operation(term.op, term.data, [printer.text(a, scope) for a in outline])
        says = f"{before:0} = {printer.text(built(outline), scope):0}"
        tactic = "same_formula" if term.sort is TRUTH else "same_number"
        lemma = self.lemma(f"forall{scope.binders}, {says}" if leaves else says, tactic)
        return Value(result, depth, f"{applied(lemma, [self(a, depth) for a in leaves]):0}")

    def converted(self, proof: str, says: Value, wanted: Term) -> str:
        """A proof of `wanted`, from one of what was rewritten to `says`. Python's `&` and `|`
        flatten what they are given, so the two may differ in their brackets.
        """
        chain = [says.proof]
        if not _same_brackets(says.term, wanted):
            flat = Substitution(base=says.depth, flat=True)
            there, back = (self.rewritten(t, flat, says.depth).proof for t in (says.term, wanted))
            chain += [there, back and f"(eq_sym {back})"]
        return f"(cast {same} {proof})" if (same := chained(*chain)) else proof


_MERGES = {"not": ("not",), "scale": ("number", "scale"), "blend": ("number", "scale")}
"""What `make` looks into among an operation's arguments."""


@lru_cache(maxsize=1 << 14)
def _same_brackets(a: Term, b: Term) -> bool:
    """Of two spellings of one term. Coq itself sees through the other ways in which they differ."""
    if a is b:
        return True
    for wrapped, whole in ((a, b), (b, a)):
        if wrapped.op in ("vector", "set") and whole.op != wrapped.op:  # j ↦ x[j] is x
            return _same_brackets(wrapped.args[0].args[0], whole)
    return (a.op, len(a.args)) == (b.op, len(b.args)) and all(map(_same_brackets, a.args, b.args))


def chained(*equalities: str) -> str:
    proofs = [proof for proof in equalities if proof]
    return reduce(lambda first, then: f"(eq_trans {first} {then})", proofs) if proofs else ""


def applied_to_equals(function: str, equalities: Sequence[str]) -> str:
    first, *rest = equalities
    return reduce(lambda f, a: f"(apply_equal {f} {a})", rest, f"(f_equal ({function}) {first})")


def _lifted(term: Term, by: int) -> Term:
    def rule(part: Term, depth: int) -> Term | None:
        if not part.loose >> depth:
            return part
        return bound(part.sort, part.data[1] + by) if part.op == "bound" else None

    return rewrite(term, rule) if by and term.loose else term
