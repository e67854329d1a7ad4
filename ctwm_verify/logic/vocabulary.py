"""The primitive words of a claim: connectives, quantifiers, sets, mass and Med."""

import inspect
from collections.abc import Callable
from functools import cache, partial, wraps
from typing import Any, ParamSpec, TypeVar

from ctwm_verify.logic.symbols import (
    Formula,
    Map,
    Node,
    Nodes,
    Number,
    Opinions,
    Real,
    StatementError,
    Step,
    Strengths,
    Symbol,
    Time,
    Weights,
    argument_names,
    binder,
    entry,
    fresh,
)
from ctwm_verify.logic.terms import MAIN, Term, free_variables, make, substitute, variable

P = ParamSpec("P")
S = TypeVar("S", bound=Symbol)

KINDS: dict[str, Any] = {
    kind.__name__: kind for kind in (Weights, Opinions, Strengths, Nodes, Node, Real, Time, Step)
}


def kinds_of(function: Callable[..., object], known: dict[str, Any] = KINDS) -> dict[str, Any]:
    """The kind of each parameter, read from its annotation."""
    kinds = {}
    for name, parameter in inspect.signature(function).parameters.items():
        annotation = Real if parameter.annotation == Number else parameter.annotation
        kind = str(getattr(annotation, "__name__", annotation)).rpartition(".")[2]
        if kind not in known:
            raise StatementError(f"annotate the parameter {name} as one of {', '.join(KINDS)}")
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            raise StatementError(f"name each parameter; *{name} would stand for only one")
        if parameter.default is not parameter.empty:
            raise StatementError(
                f"the parameter {name} stands for every value, so it cannot have a default; "
                "use a constant instead"
            )
        kinds[name] = known[kind]
    return kinds


def symbols_for(kinds: dict[str, Any]) -> dict[str, Any]:
    """A free variable for each named kind. Of the networks, W or else the first is the main one."""
    networks = [name for name, kind in kinds.items() if kind is Weights]
    main = ["W"] if "W" in networks else networks[:1]
    return {
        name: kind(MAIN if name in main else variable(kind.sort, name))
        for name, kind in kinds.items()
    }


def definition(wording: str) -> Callable[[Callable[P, S]], Callable[P, S]]:
    """Give a notion a name. Readers see `wording`, with `{}` for each argument but the networks."""

    def decorate(function: Callable[P, S]) -> Callable[P, S]:
        kinds, signature = kinds_of(function, KINDS | {"Map": Map}), inspect.signature(function)
        names = [name for name, kind in kinds.items() if kind is not Weights]
        try:
            wording.format(*names)
        except (ValueError, LookupError, AttributeError):
            raise StatementError(f"the wording takes at most {len(names)} of `{{}}`") from None

        def meaning(*passed: str) -> tuple[type[S], Term]:
            # Built on fresh variables, so that a claim's parameter is never taken for its own.
            own = {name: fresh(kinds[name].sort) for name in passed}
            symbols = {name: kind(own.get(name, MAIN)) for name, kind in kinds.items()}
            body = apply(function, symbols)
            if not isinstance(body, Symbol):
                raise StatementError(f"{function.__name__} must return a term of the vocabulary")
            if not set(free_variables(body.term)) <= set(own.values()):
                raise StatementError(f"{function.__name__} may use only its own parameters")
            named = {free: variable(free.sort, name) for name, free in own.items()}
            parts = (substitute(body.term, named), *named.values())
            result: Any = type(body)
            return result, make("definition", *parts, data=(function.__name__, wording))

        # Anyone else's function may read a value that changes, so it is run at every use.
        is_ours = str(function.__module__).startswith("ctwm_verify.")
        look_up = cache(meaning) if is_ours and not function.__closure__ else meaning

        @wraps(function)
        def use(*args: P.args, **kwargs: P.kwargs) -> S:
            try:
                given = signature.bind(*args, **kwargs).arguments
            except TypeError:
                raise StatementError(f"write {function.__name__}({', '.join(kinds)})") from None
            terms = {name: kind.of(given[name]).term for name, kind in kinds.items()}
            networks = [name for name in kinds if name not in names and terms[name] is not MAIN]
            result, defined = look_up(*names, *networks)
            return result(make("call", defined, *(terms[name] for name in (*names, *networks))))

        return use

    return decorate


def apply(function: Callable[..., Any], symbols: dict[str, Any]) -> Any:
    """Call a function with a value for each parameter, be it positional or a keyword."""
    call = inspect.BoundArguments(inspect.signature(function), symbols)  # type: ignore[arg-type]
    return function(*call.args, **call.kwargs)


def all_of(*conditions: Formula) -> Formula:
    return Formula(make("and", *(Formula.of(condition).term for condition in conditions)))


def any_of(*conditions: Formula) -> Formula:
    return Formula(make("or", *(Formula.of(condition).term for condition in conditions)))


def implies(premise: Formula, conclusion: Formula) -> Formula:
    return any_of(~Formula.of(premise), conclusion)


def iff(left: Formula, right: Formula) -> Formula:
    return all_of(implies(left, right), implies(right, left))


def if_else(condition: Formula, then: Number, otherwise: Number) -> Real:
    return Real(make("if", Formula.of(condition).term, Real.of(then).term, Real.of(otherwise).term))


def quantify(
    kind: type[S],
    body: Callable[..., Formula],
    domain: Callable[[S], Formula] | None = None,
    *,
    negated: bool = False,
) -> Formula:
    """∀ over each argument of `body`; or, if `negated`, ∀ of its negation."""

    def over(names: list[str], function: Callable[..., Formula]) -> Formula:
        if not names:
            return ~Formula.of(function()) if negated else Formula.of(function())

        def inner(value: S) -> Formula:
            rest = over(names[1:], partial(function, value))
            return implies(domain(value), rest) if domain else rest

        return Formula(binder("forall", kind, inner, names[0]))

    return over(argument_names(body), body)


def forall(body: Callable[..., Formula], among: Nodes | None = None) -> Formula:
    """For all nodes, or all those `among` a set. `lambda i, j:` quantifies over both."""
    return quantify(Node, body, None if among is None else Nodes.of(among).has)


def exists(body: Callable[..., Formula], among: Nodes | None = None) -> Formula:
    """For some node, or some node `among` a set."""
    return ~quantify(Node, body, None if among is None else Nodes.of(among).has, negated=True)


def forall_sets(body: Callable[..., Formula]) -> Formula:
    """For all sets of nodes, the empty set and V included."""
    return quantify(Nodes, body)


def exists_set(body: Callable[..., Formula]) -> Formula:
    return ~quantify(Nodes, body, negated=True)


def forall_opinions(body: Callable[..., Formula]) -> Formula:
    """For all vectors of opinions."""
    return quantify(Opinions, body)


def exists_opinions(body: Callable[..., Formula]) -> Formula:
    return ~quantify(Opinions, body, negated=True)


def forall_reals(body: Callable[..., Formula]) -> Formula:
    """For all real numbers."""
    return quantify(Real, body)


def exists_real(body: Callable[..., Formula]) -> Formula:
    return ~quantify(Real, body, negated=True)


def where(condition: Callable[[Node], Formula]) -> Nodes:
    """The set of nodes that meet a condition."""
    return Nodes(binder("set", Node, condition))


def just(node: Node) -> Nodes:
    """The set of one node."""
    return where(lambda j: j == node)


EVERYONE = where(lambda j: all_of())


def size(nodes: Nodes) -> Real:
    """How many nodes a set has."""
    return Real(make("size", Nodes.of(nodes).term))


def opinions(value: Callable[[Node], Number]) -> Opinions:
    """The vector with the given entries."""
    return Opinions(binder("vector", Node, value))


def mass(W: Weights, i: Node, nodes: Nodes) -> Real:
    """The weight that node i gives to a set."""
    network = Weights.of(W).term
    return Real(make("mass", Node.of(i).term, Nodes.of(nodes).term, network))


def med(W: Weights, x: Opinions, i: Node) -> Real:
    """Medᵢ(x; W): of row i's weighted medians, the nearest to xᵢ (Definition 2)."""
    network = Weights.of(W).term
    return Real(make("med", Opinions.of(x).term, Node.of(i).term, network))


def largest(x: Opinions, among: Nodes = EVERYONE) -> Real:
    """The largest opinion in a set; 0 if the set is empty."""
    return Real(make("largest", Opinions.of(x).term, Nodes.of(among).term))


def smallest(x: Opinions, among: Nodes = EVERYONE) -> Real:
    """The smallest opinion in a set; 0 if the set is empty."""
    return _smallest(x, among)


@definition("min({}, {})")
def _smallest(x: Opinions, S: Nodes) -> Real:
    return -largest(-x, S)


@definition("max({}, {})")
def maximum(a: Number, b: Number) -> Real:
    return if_else(Real.of(a) < b, b, a)


@definition("min({}, {})")
def minimum(a: Number, b: Number) -> Real:
    return if_else(Real.of(a) < b, a, b)


def blend(share: Number, a: Number, b: Number) -> Real:
    """share·a + (1 − share)·b: the one product of unknowns that a claim may use."""
    return Real(make("blend", *(Real.of(value).term for value in (share, a, b))))


def at_most(x: Opinions, limit: Opinions | Number, among: Nodes) -> Formula:
    """Whether x ≤ limit on a set of nodes."""
    return forall(lambda j: x[j] <= entry(limit, j), among)
