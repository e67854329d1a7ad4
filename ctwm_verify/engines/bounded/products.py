"""The product γ·d in a blend. It is not linear, so there are three ways to stand in for it."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Literal

from ctwm_verify.engines.bounded.clauses import Clauses, Unencodable, choose
from ctwm_verify.kernel.smtlib import numeral
from ctwm_verify.logic.terms import Term, parts

Shares = Sequence[Fraction] | Literal["relaxed", "exact"]
"""How to write products. Only "relaxed" can rule a size out; the others find witnesses.

- "relaxed": an unknown, with linear facts that the true product obeys.
- A list: γ must be one of these values, at which the product is linear.
- "exact": the product itself. Z3 has been wrong on such queries, so its `unsat` is never used.
"""


def landmarks(formula: Term) -> list[Fraction]:
    """0, 1, and the shares that the constants of a formula make special."""
    constants = {abs(t.data) for t in parts(formula) if t.op in ("number", "scale") and t.data}
    shares = {min(c, 1 / c) for c in sorted(constants, key=lambda c: (c.denominator, c))[:8]}
    return sorted({Fraction(0), Fraction(1), *shares, *(1 - share for share in shares)})


class Products:
    def __init__(self, clauses: Clauses, shares: Shares, marks: Sequence[Fraction]) -> None:
        self._clauses, self._shares, self._marks = clauses, shares, marks
        self._known: dict[str, list[tuple[str, str]]] = {}

    def __call__(self, γ: str, d: str) -> str:
        d = self._clauses.named("Real", d)
        return self._clauses.once(("product", γ, d), lambda: self._product(γ, d))

    def confine(self, γ: str) -> None:
        """If shares come from a list, then so does this one."""
        if not isinstance(self._shares, str):
            self._clauses.require(*(f"(= {γ} {numeral(c)})" for c in self._shares))

    def _product(self, γ: str, d: str) -> str:
        if self._shares == "exact":
            return f"(* {γ} {d})"
        if self._shares == "relaxed":
            return self._relaxed(γ, d)
        self._clauses.once(("share", γ), lambda: self.confine(γ))
        product = "0.0"
        for c in map(numeral, self._shares):
            product = choose(f"(= {γ} {c})", f"(* {c} {d})", product)
        return self._clauses.named("Real", product)

    def _relaxed(self, γ: str, d: str) -> str:
        if self._clauses.is_quantified:
            raise Unencodable("a product of unknowns under a quantifier")
        product, siblings = self._clauses.unknown("Real"), self._known.setdefault(γ, [])
        self._compare(γ, d, product, sorted({*self._marks, Fraction(1, 2)}))
        for other, its_product in siblings[-4:]:
            self._compare(γ, f"(- {d} {other})", f"(- {product} {its_product})", self._marks)
        siblings.append((d, product))
        return product

    def _compare(self, γ: str, d: str, product: str, marks: Sequence[Fraction]) -> None:
        """γ·d − c·d has the sign of γ − c times that of d."""
        require = self._clauses.require
        require(f"(not (= {d} 0.0))", f"(= {product} 0.0)")
        for c in map(numeral, marks):
            require(f"(not (= {γ} {c}))", f"(= {product} (* {c} {d}))")
            for first, second, sign in (">>>", "<<>", "><<", "<><"):
                unless = f"(not ({first} {γ} {c}))", f"(not ({second} {d} 0.0))"
                require(*unless, f"({sign} {product} (* {c} {d}))")
