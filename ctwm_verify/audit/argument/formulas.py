"""Write the prover's unfolded terms as a reader would: with definitions, and signs tidied."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import count
from operator import eq, le, lt

from ctwm_verify.audit.argument.inference import choices_in, joined_by, negation, visible
from ctwm_verify.kernel.proof import Proof
from ctwm_verify.logic import definitions
from ctwm_verify.logic.notation import Names, Notation
from ctwm_verify.logic.paths import almost_always_disagrees, has_unique_solution
from ctwm_verify.logic.symbols import Formula, Nodes, Opinions, Real, Weights, fresh
from ctwm_verify.logic.terms import (
    BINDERS,
    MAIN,
    NETWORK,
    NODE,
    REAL,
    SET,
    STEP,
    TIME,
    TRUTH,
    VECTOR,
    Term,
    bind,
    bound,
    instantiate,
    make,
    number,
    parts,
    plain,
    substitute,
)
from ctwm_verify.logic.vocabulary import maximum, minimum, smallest

_CHOSEN = {NODE: "klmrhpq", SET: "KLMNPQ", TIME: "srσ", STEP: "ml", VECTOR: "zvy", REAL: "cde"}
_BOUND = {NODE: "jih", SET: "ST", TIME: "tτ", STEP: "km", VECTOR: "zv", REAL: "cd"}
_OF_NAMED_SETS = ("non_empty", "subset")  # these would fit every quantifier over nodes
_PATHS = ("flow", "orbit")
_NOW = number(0)
_LOWEST = "liminf"  # in place of its variable's name, this marks a limit inferior
_OTHER = {"and": "or", "or": "and"}


def _everyday() -> list[Term]:
    x, a, S = Opinions(fresh(VECTOR)), Real(fresh(REAL)), Nodes(fresh(SET))
    notions: tuple[Formula, ...] = (
        definitions.cohesive(Weights(), S),
        definitions.equilibrium(Weights(), x),
    )
    notions += (almost_always_disagrees(Weights()), has_unique_solution(Weights(), x))
    words = (*notions, definitions.distance(x, x), S <= S, abs(a), maximum(a, a), smallest(x, S))
    return [word.term for word in words]


class Formulas:
    """Terms as text. It names each chosen object and each trajectory, and remembers the names."""

    def __init__(self, taken: Iterable[str], sources: Iterable[Term]) -> None:
        self._taken = {*taken, "W", "w"}
        self.names: dict[Term, str] = {}
        self.paths: dict[Term, str] = {}
        self._definitions: dict[str, dict[Term, None]] = defaultdict(dict)
        for defined in (t for t in parts(*sources, *_everyday()) if t.op == "definition"):
            body = plain(defined.args[0])
            if body.op != "variable" and (
                body.sort is TRUTH or body.op in ("if", "largest", "scale")
            ):
                self._definitions[body.op][defined] = None
        self.glosses: dict[str, None] = {}  # sentences that explain a word
        self.cited: dict[str, Proof] = {}
        self._has_limits = False
        self._folded: dict[Term, Term] = {}

    def name(self, term: Term) -> str:
        self.names[term] = self._unused(_CHOSEN.get(term.sort, "U"))
        return self.names[term]

    def abbreviations(self, terms: Iterable[Term]) -> Iterator[str]:
        """Name each long vector whose median is taken, and each long set that is weighed."""
        for whole in visible(*map(self.folded, terms)):
            part = whole.args[whole.op == "mass"] if whole.op in ("med", "mass") else whole
            is_known = not part.loose and set(choices_in(part)) <= self.names.keys()
            if part is not whole and part.op in BINDERS - {"choice"} and is_known:
                text = self.as_written(part)
                if len(text) > (32 if part.sort is SET else 24):
                    yield f"Write {self.name(part)} for {text}."

    def __call__(self, term: Term) -> str:
        return self.as_written(self.folded(term))

    def is_word(self, formula: Term) -> bool:
        folded = self.folded(formula)
        return (folded.args[0] if folded.op == "not" else folded).op == "call"

    def as_written(self, term: Term) -> str:
        return self._notation()(term)

    def legend(self) -> Iterator[str]:
        """What the names of the trajectories stand for."""
        for path, name in list(self.paths.items()):
            if path.op == "orbit":
                start, step = map(self, path.args[:2])
                yield f"{name}(k) for k steps of {step} from {start}"
                continue
            start, strengths, targets, _, *other = map(self, path.args)
            details = [f"with strengths {strengths} and targets {targets}"] * (strengths != "0")
            details += ["under equation (2) as printed"] * ("printed" in path.data)
            details += [f"on {network}" for network in other]
            yield " ".join([f"{name}(t) for the trajectory from {start}", *details])
        if self._has_limits:
            yield "∞ in place of t for the limit superior"

    def _unused(self, letters: str) -> str:
        taken = {*self._taken, *self.names.values(), *self.paths.values()}
        primed = (letter + "′" * k for k in count() for letter in letters)
        return next(name for name in primed if name not in taken)

    def _notation(self) -> Notation:
        return Notation([*self._taken, *self.names.values()], self._known)

    def _known(self, term: Term, names: Names) -> str | None:
        if term in self.names:
            return self.names[term]
        if term.op == "variable" and term.data[1].startswith("any "):
            return str(term.data[1].removeprefix("any "))
        show = lambda part: self._notation()(part, names)
        if term.op in _PATHS and (path := self._path(term)):
            return f"{path}({show(_time_of(term))})"
        if term.op == "limsup" and term.data[1] == _LOWEST:
            return f"liminf {self._notation()(term.args[0], ('t', *names))}"
        if term.op == "limsup" and (entry := term.args[0]).op == "at":
            state, node = entry.args
            is_end = state.op in _PATHS and _time_of(state).op == "bound" and not node.loose & 1
            if is_end and not _time_of(state).data[1] and (path := self._path(state)):
                self._has_limits = True
                return f"{path}(∞)[{self._notation()(node, ('', *names))}]"
        if term.op == "blend" and term.args[2] is _NOW:
            factor = lambda part: f"({show(part)})" if part.op == "add" else show(part)
            return f"{factor(term.args[0])}·{factor(term.args[1])}"
        return None

    def _path(self, state: Term) -> str | None:
        time = _time_of(state)
        k = state.args.index(time, 2)
        path = plain(make(state.op, *state.args[:k], _NOW, *state.args[k + 1 :], data=state.data))
        if path.loose or any(t.op == "choice" for t in parts(path)):
            return None
        if path not in self.paths:
            start = path.args[0]
            is_own = start.op == "variable" and start.data[1] not in self.paths.values()
            self.paths[path] = start.data[1] if is_own else self._unused("yzv")
        return self.paths[path]

    def folded(self, term: Term) -> Term:
        """A closed, plain term, with a definition wherever one fits."""
        if term not in self._folded:
            self._folded[term] = self._fold(term)
        return self._folded[term]

    def _fold(self, term: Term) -> Term:
        if term.op == "choice" or (not term.args and term.op != "consensus_is_null"):
            return term
        if call := self._call_for(term):
            is_mirrored = all(arg.op == "scale" and arg.data < 0 for arg in call.args[1:])
            if call.args[0].data[0] == "maximum" and is_mirrored:
                return (-minimum(*(-Real(arg) for arg in call.args[1:]))).term
            return call
        if term.op == "largest" and (least := self._call_for(_scaled(-1, term))):
            return _scaled(-1, least)
        if term.sort is TRUTH and (call := self._call_for(negation(term))):
            return negation(call)
        if term.op in BINDERS:
            own = fresh(term.data[0])
            body = self.folded(instantiate(term, own))
            if term.op == "forall" and not joined_by("and", body):
                return body
            letters = _BOUND.get(own.sort, "U")
            name = next((letter for letter in letters if letter not in self._taken), letters[0])
            return _at_one_node(term, own, body) or bind(term.op, own, body, name)
        if term.op in ("<", "<=", "="):
            left, right = term.args
            left, right = map(_sum, self._sides(_unfloored(left, right), _unfloored(right, left)))
            if left.op == right.op == "number":
                is_true = {"<": lt, "<=": le, "=": eq}[term.op](left.data, right.data)
                return make("and" if is_true else "or")
            return make(term.op, left, right)
        if term.op == "flow" and _time_of(term) is _NOW:
            return self.folded(term.args[0])
        if term.op in ("add", "scale"):
            return _sum(self._linear(term))
        args = [self.folded(arg) for arg in term.args]
        if term.op in ("and", "or"):
            args = [arg for arg in args if joined_by(term.op, arg)]  # true, or false, says nothing
            if decisive := [arg for arg in args if not joined_by(_OTHER[term.op], arg)]:
                return decisive[0]
        if term.op == "not" and args[0].op in _OTHER and not args[0].args:
            return make(_OTHER[args[0].op])
        if term.op == "if" and not args[0].args and args[0].op in ("and", "or"):
            return args[1 if args[0].op == "and" else 2]
        return make(term.op, *args, data=term.data)

    def _sides(self, left: Term, right: Term) -> list[dict[Term, Fraction]]:
        """Cancel what both sides have. Against a number, each summand goes where it is positive."""
        gap, on_left = self._linear(make("add", left, _scaled(-1, right))), self._linear(left)
        is_lopsided = "number" in (left.op, right.op) or all(c <= 0 for c in on_left.values())
        is_left = lambda part: gap[part] > 0 if is_lopsided else part in on_left
        sides: list[dict[Term, Fraction]] = [{}, {}]
        for part, c in gap.items():
            sides[not is_left(part)][part] = c if is_left(part) else -c
        return sides

    def _linear(self, term: Term, factor: Fraction = Fraction(1)) -> dict[Term, Fraction]:
        if term.op == "number":
            return {number(1): factor * term.data}
        if term.op == "scale":
            return self._linear(term.args[0], factor * term.data)
        if term.op == "limsup" and term.args[0].op == "scale" and term.args[0].data < 0:
            lowest = self.folded(make("limsup", _scaled(-1, term.args[0]), data=term.data))
            return {make("limsup", *lowest.args, data=(TIME, _LOWEST)): -factor}
        if term.op != "add":
            part = self.folded(term)
            return {part.args[0]: factor * part.data} if part.op == "scale" else {part: factor}
        form: dict[Term, Fraction] = defaultdict(Fraction)
        for arg in term.args:
            for part, c in self._linear(arg, factor).items():
                form[part] += c
        return form

    def _call_for(self, term: Term) -> Term | None:
        """Guess a definition's arguments from the shape of the term, and then check the guess."""
        for defined in self._definitions[term.op]:
            body, *parameters = defined.args
            values = {p: MAIN for p in parameters if p.sort is NETWORK}
            _guess(plain(body), term, values)
            with suppress(KeyError, TypeError):
                arguments = [values[parameter] for parameter in parameters]
                if defined.data[0] in _OF_NAMED_SETS and any(a.op == "set" for a in arguments):
                    continue
                if plain(make("call", defined, *arguments)) is term:
                    return make("call", defined, *map(self.folded, arguments))
        return None


def _at_one_node(binder: Term, own: Term, body: Term) -> Term | None:
    """What "for every j that is i" says of i."""
    guard, *rest = (binder.op == "forall" and joined_by("or", body)) or [body]
    if rest and guard.op == "not" and (same := guard.args[0]).op == "same" and same.args[0] is own:
        return substitute(make("or", *rest), {own: same.args[1]})
    return None


def _unfloored(term: Term, other: Term) -> Term:
    """Compared with c, limsup max(a, c) says no more than limsup a does on the extended line."""
    if term.op != "limsup" or (body := term.args[0]).op != "if":
        return term
    test, floor, own = body.args
    is_floored = floor is other and test is make("<", own, other)
    return make("limsup", own, data=term.data) if is_floored else term


def _guess(pattern: Term, term: Term, values: dict[Term, Term]) -> None:
    if pattern.op == "variable":
        if not term.loose:
            values.setdefault(pattern, term)
    elif pattern.op in ("at", "in") and pattern.args[0].op == "variable" and term.loose == 1:
        if pattern.args[1] is bound(NODE, 0):
            whole = make("vector" if pattern.op == "at" else "set", term, data=(NODE, ""))
            values.setdefault(pattern.args[0], whole)
    elif pattern.op == term.op:
        for pair in zip(pattern.args, term.args, strict=False):
            _guess(*pair, values)


def _time_of(state: Term) -> Term:
    return state.operands[-1]


def _scaled(factor: Fraction | int, term: Term) -> Term:
    return make("scale", term, data=Fraction(factor))


def _sum(form: dict[Term, Fraction]) -> Term:
    """Positive summands first, and the constant last among its kind."""
    order = sorted(form.items(), key=lambda item: (item[1] < 0, item[0].op == "number"))
    summands = [_scaled(c, part) for part, c in order if c]
    return make("add", *summands) if summands else _NOW
