"""The steps about medians, masses and sizes that a branch may need."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from operator import mul
from typing import Any

from ctwm_verify.engines.prover import basics
from ctwm_verify.engines.prover.basics import Side
from ctwm_verify.engines.prover.branch import Branch
from ctwm_verify.engines.prover.forms import (
    ALL,
    ZERO,
    combined,
    entry,
    negation,
    only,
    remembered,
    sole_member,
    step,
    term_of,
)
from ctwm_verify.engines.prover.glance import defined_parts
from ctwm_verify.engines.prover.ground import Ground
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.kernel.proof import Step
from ctwm_verify.logic.symbols import Nodes
from ctwm_verify.logic.terms import MAIN, NODE, REAL, SET, Term, make, number, variable
from ctwm_verify.model.numbers import HALF

Part = tuple[Term, Side]  # of a median or of a mass
_MOST_SETS = 10


def _row(term: Term) -> Term:
    return term.args[term.op == "med"]


def _subject(term: Term) -> Term:
    return term.args[term.op == "mass"]


def _by_row(branch: Branch, op: str, cost: int) -> dict[Any, list[Term]]:
    """The medians or masses in play, once each, by network and node."""
    rows: dict[Any, dict[Term, Term]] = defaultdict(dict)
    for term in branch.aged(branch.terms[op], cost):
        rows[term.network, branch.value(_row(term))].setdefault(_subject(term), term)
    return defaultdict(list, {row: list(terms.values()) for row, terms in rows.items()})


def _citing(branch: Branch, lemma: Lemma, about: Term, *arguments: Term) -> Step:
    elsewhere = () if about.network is MAIN else (about.network,)
    return branch.setting.citing(lemma, (*arguments, *elsewhere))


@remembered
def _has(term: Term, side: Side, node: Term) -> Term:
    own = entry(_subject(term), node)
    if term.op == "mass":
        return own if side == "inside" else negation(own)
    return make("<=", term, own) if side == "high" else make("<=", own, term)


@remembered
def _link(term: Term, node: Term) -> Term:
    return make("mass", _row(term), only(node), term.network)


def _is_in(branch: Branch, has: Term) -> bool:
    return defined_parts(has) <= branch.noticed and bool(branch.value(has))


def _is_met(branch: Branch, parts: Sequence[Part]) -> bool:
    """Whether some named node is in all of these parts of a row."""
    value, (term, _) = branch.value, parts[0]
    for node in branch.named[NODE]:
        if all(_is_in(branch, _has(*part, node)) for part in parts):
            if not branch.setting.speaks_of_links:
                return True
            if term.op == "med" and value(node) == value(_row(term)):
                return True
            if _link(term, node) in branch.noticed and value(_link(term, node)) > 0:
                return True
    return False


def _must_meet(branch: Branch, *parts: Part) -> None:
    if parts not in branch.notes and not _is_met(branch, parts):
        (term, side), (other, other_side) = parts[0], parts[-1]
        heard = branch.setting.speaks_of_links
        if term.op == "med":
            lemma = basics.meeting(side, other_side, heard)
        else:
            lemma = basics.overlap(side, other_side if len(parts) > 1 else None, heard)
        branch.take(_citing(branch, lemma, term, _row(term), _subject(term), _subject(other)))
    branch.notes[parts] = True


def weigh(branch: Branch) -> None:
    """Masses lie between 0 and 1. Where there are n nodes, each is a sum of n weights."""
    n = branch.setting.size
    for term in list(branch.terms["mass"]) * (branch.setting.rank > 0):
        branch.assume(_citing(branch, basics.weight_range(), term, *term.operands))
        member = sole_member(term.args[1])
        if n and (member is None or member.op != "node"):
            branch.take(_citing(branch, basics.itemised(n), term, *term.operands))


def add_or_remove(branch: Branch) -> None:
    """A set with one node added or removed has gained or lost that node's share."""
    for term in [*branch.terms["mass"], *branch.terms["size"]] * (not branch.setting.size):
        if branch.setting.rank > 1 and (change := _one_change(term.operands[-1])):
            base, node, sign = change
            alike = lambda S: make(term.op, *(S if a.sort is SET else a for a in term.args))  # noqa: B023
            gap = {term: 1, alike(base): -1}
            if branch.value(entry(base, node)) == (sign < 0):
                gap[alike(only(node))] = -sign
            for way in (1, -1):
                branch.take(step("summation", combined({t: way * c for t, c in gap.items()})))


@remembered
def _one_change(nodes: Term) -> tuple[Term, Term, int] | None:
    """S, j and 1 for the set S ∪ {j}; and S, j and −1 for S ∖ {j}."""
    if nodes.op != "set" or (joined := nodes.args[0]).op not in ("and", "or") or not joined.args:
        return None
    *rest, last = joined.args
    as_set = lambda condition: make("set", condition, data=nodes.data)
    node = sole_member(as_set(last if joined.op == "or" else negation(last)))
    if node is None or node.loose:
        return None
    return as_set(make(joined.op, *rest)), node, 1 if joined.op == "or" else -1


def meet(branch: Branch) -> None:
    """In each row, two blocs meet, and so do two sets that are too heavy not to."""
    if not branch.setting.rank:
        return
    value = branch.value
    weight = lambda term, side: value(term) if side == "inside" else 1 - value(term)
    masses = _by_row(branch, "mass", 1)
    sides: tuple[Side, Side] = ("inside", "outside")
    for terms in list(masses.values()) * (not branch.setting.size):
        parts = [(term, side) for term in terms for side in sides if weight(term, side) > 0]
        # One weight seldom calls for a new node, so it waits longer to do so.
        is_fresh = lambda term: (
            sole_member(term.args[1]) and branch.terms["mass"][term] + 3 > branch.level
        )
        parts = [(term, side) for term, side in parts if side == "inside" or not is_fresh(term)]
        for first, second in combinations(parts, 2):
            is_due = first[0] is not second[0] and not (is_fresh(first[0]) and is_fresh(second[0]))
            if is_due and weight(*first) + weight(*second) > 1:
                _must_meet(branch, first, second)
        for part in parts:
            _must_meet(branch, part)
    if branch.setting.rank < 2:
        return
    for row, medians in _by_row(branch, "med", 1).items():
        for term in masses[row] * (not branch.setting.size):
            holds_own = value(entry(term.args[1], term.args[0]))
            side = sides[value(term) < HALF or (value(term) == HALF and not holds_own)]
            for median in medians:
                _must_meet(branch, (median, "high"), (term, side))
                _must_meet(branch, (median, "low"), (term, side))
        for one, other in [*combinations(medians, 2), *zip(medians, medians, strict=True)]:
            _must_meet(branch, (one, "high"), (other, "low"))
            _must_meet(branch, (other, "high"), (one, "low"))
            waited = branch.level - max(branch.terms["med"][one], branch.terms["med"][other])
            if one is not other and (branch.setting.mirrors or waited >= 4):
                _must_meet(branch, (one, "high"), (other, "high"))
                _must_meet(branch, (one, "low"), (other, "low"))


def _compared_rows(branch: Branch) -> Iterator[tuple[Term, Term]]:
    """Pairs of weights from different rows that are compared, in the same column."""
    seen = set()
    for atom in (atom for op in ("=", "<=", "<") for atom in list(branch.terms[op])):
        a, b = atom.args
        if a.op == b.op == "mass" and a.args[1] is b.args[1] and sole_member(a.args[1]):
            rows = frozenset((term.network, branch.value(_row(term))) for term in (a, b))
            if len(rows) == 2 and rows not in seen:
                seen.add(rows)
                yield from ((a, b), (b, a))


def compare_rows(branch: Branch) -> None:
    """If a set weighs more in one row than in another, so does one of its members."""
    value, masses = branch.value, _by_row(branch, "mass", 1)
    named = [node for node, level in branch.named[NODE].items() if not level]
    for one, other in _compared_rows(branch):
        in_row = lambda row, S: make("mass", _row(row), S, row.network)
        for median in _by_row(branch, "med", 0)[one.network, value(_row(one))]:
            branch.take(_citing(branch, basics.balance(), median, *median.operands))
        for term in masses[one.network, value(_row(one))]:
            if sole_member(S := term.args[1]) is not None:
                continue
            branch.notice(in_row(other, S))
            sets = [S, term_of(~Nodes(S))][: 1 + (term in branch.aged(branch.terms["mass"], 3))]
            for T in sets * (value(term) != value(in_row(other, S))):
                gap = {in_row(one, T): 1, in_row(other, T): -1}
                for node in named:  # the rows may be known to differ at a node that is named
                    a, b = _link(one, node), _link(other, node)
                    if value(entry(T, node)) and value(a) != value(b):
                        gap |= {a: -1, b: 1}
                for sign in (1, -1):
                    branch.take(step("summation", combined({t: sign * c for t, c in gap.items()})))


def unfold_medians(branch: Branch) -> None:
    """Weigh what lies on each side of a median: soon, if all sets or levels are spoken of."""
    if branch.setting.rank > 1:
        cost = (
            0 if branch.setting.size else 2 if any(map(branch.universals.get, (SET, REAL))) else 5
        )
        for median in branch.aged(branch.terms["med"], cost):
            branch.take(_citing(branch, basics.balance(), median, *median.operands))


def add_up(branch: Branch) -> None:
    """Masses in one row, and sizes, are sums over the nodes."""
    if branch.setting.rank < 2:
        return
    for terms in list(_by_row(branch, "mass", 2).values()) * (not branch.setting.size):
        if len(terms) > 2:
            whole = make("mass", _row(terms[0]), ALL, terms[0].network)
            _add_up(
                branch,
                {t: branch.value(t) for t in terms if t.args[1] is not ALL} | {whole: Fraction(1)},
            )
    sizes = branch.aged(branch.terms["size"], 1)
    if sizes and not (branch.setting.size and sizes == [make("size", ALL)]):
        nodes = list(branch.named[NODE])
        for term in sizes:
            branch.take(step("counting", term.args[0], nodes[0]))
        ones = {make("size", only(node)): Fraction(1) for node in nodes}
        values = {term: branch.value(term) for term in sizes if not sole_member(term.args[0])}
        if not _add_up(branch, values):
            branch.assume(*(step("counting", only(node), node) for node in nodes))
            _add_up(branch, values | ones)


def _add_up(branch: Branch, values: dict[Term, Fraction]) -> bool:
    """If the named nodes cannot give the sets these values, ask for the node that is missing."""
    members = lambda term: [branch.value(entry(term.operands[-1], j)) for j in branch.named[NODE]]
    table = {term: members(term) for term in values}
    shares = [variable(REAL, f"#share {j}") for j in range(len(branch.named[NODE]))]
    sums = [
        make(
            "=", combined({s: 1 for s, has in zip(shares, table[t], strict=True) if has}), number(v)
        )
        for t, v in values.items()
    ]
    ground = Ground(branch.setting.context, [make("<=", ZERO, share) for share in shares])
    core = ground.core(sums, reversed(range(len(sums))))
    if core is None or len(core) > _MOST_SETS:
        return False
    terms = [term for k, term in enumerate(values) if k in core]
    whole = [terms.pop()] if terms[-1].op == "mass" and terms[-1].args[1] is ALL else []
    patterns = set(zip(*(table[term] for term in terms), strict=True))
    for signs in product((1, -1), repeat=len(terms)):
        most = max((sum(map(mul, signs, pattern)) for pattern in patterns), default=0)
        if sum(map(mul, signs, map(values.get, terms))) > most * len(whole) and (
            whole or most <= 0
        ):
            for term in whole:
                everyone = basics.overlap("outside", None, False)
                branch.assume(_citing(branch, basics.weight_range(), term, *term.operands))
                branch.take(_citing(branch, everyone, term, _row(term), ALL, ALL))
            total = dict(zip(terms + whole, [*signs, -most], strict=False))
            branch.take(step("summation", combined(total)))
            return True
    return False


def number_nodes(branch: Branch) -> None:
    if (n := branch.setting.size) and branch.setting.rank:
        branch.take(branch.setting.citing(basics.census(n), ()))
    for a, b in combinations(sorted(branch.terms["node"], key=lambda node: node.data), 2):
        if branch.value(a) == branch.value(b):
            branch.assume(step("numbering", a.data + 1, b.data + 1))
