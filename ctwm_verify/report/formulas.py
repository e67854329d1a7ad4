"""Read the mathematics in a claim's words.

It is Unicode text between dollar signs. `_` and `^` take one token or a group in parentheses, and
braces are a set's braces.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

_WORDS = ("Med", "max", "min", "limsup", "liminf", "lim", "sup", "inf", "log", "exp", "eq")
_TOKEN = re.compile(rf"(?:{'|'.join(_WORDS)})(?![A-Za-z])|\d+(?:\.\d+)?|\S")
_OPERATORS = "=≠<>≤≥⊂⊆⊃⊇∈∉→↦⇒⇔≈:+−·×∪∩∖"
_SCRIPTS = {
    "_": dict(zip("0123456789+−,aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉₊₋,ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", strict=True)),
    "^": dict(zip("0123456789+−*ijkntTα", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻*ⁱʲᵏⁿᵗᵀᵅ", strict=True)),
}
_SCRIPT = re.compile(rf"([_^])(?:\(([^()]*)\)|({_TOKEN.pattern}))")

Role = Literal["letter", "word", "number", "operator", "sum", "comma", "mark"]


@dataclass(frozen=True)
class Atom:
    role: Role
    symbol: str
    below: tuple["Atom", ...] = ()
    above: tuple["Atom", ...] = ()


def atoms(source: str) -> tuple[Atom, ...]:
    """
    >>> [(atom.role, atom.symbol, len(atom.below)) for atom in atoms("−w_(ij) − 0.5")]
    [('mark', '−', 0), ('letter', 'w', 2), ('operator', '−', 0), ('number', '0.5', 0)]
    """
    found: list[Atom] = []
    tokens = iter(_TOKEN.findall(source))
    for token in tokens:
        if token in "_^" and found and (script := atoms(_argument(tokens))):
            last = found[-1]
            found[-1] = replace(last, below=script) if token == "_" else replace(last, above=script)
        else:
            found.append(Atom(_role(token, found[-1] if found else None), token))
    return tuple(found)


def as_text(source: str) -> str:
    """The formula with Unicode's own subscripts and superscripts, where it has them.

    >>> as_text("w_(ij) x^* + X_(eq) + ‖x‖_∞")
    'wᵢⱼ x* + X_eq + ‖x‖_∞'
    """

    def script(match: re.Match[str]) -> str:
        small, content = _SCRIPTS[match[1]], match[2] or match[3] or ""
        if content and set(content) <= small.keys():
            return "".join(map(small.__getitem__, content))
        return match[1] + content if content.isalpha() else match[0]

    return _SCRIPT.sub(script, source)


def _argument(tokens: Iterator[str]) -> str:
    if (first := next(tokens, "")) != "(":
        return first
    depth, inside = 1, []
    for token in tokens:
        depth += (token == "(") - (token == ")")
        if depth == 0:
            break
        inside.append(token)
    return " ".join(inside)


def _role(token: str, previous: Atom | None) -> Role:
    if token in _WORDS:
        return "word"
    if token[0].isdigit():
        return "number"
    if token.isalpha():
        return "letter"
    opens = previous is None or previous.role in ("operator", "comma") or previous.symbol in "([{"
    if token in _OPERATORS and not (token in "+−" and opens):
        return "operator"
    return "comma" if token in ",;" else "sum" if token in "∑∏" else "mark"
