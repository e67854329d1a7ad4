"""One HTML file that needs nothing else: MathML for formulas, and the pictures inside it."""

import base64
from collections.abc import Iterable
from importlib.resources import files
from itertools import pairwise

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from ctwm_verify.report.blocks import Inline, Math, Report, Text
from ctwm_verify.report.formulas import Atom, atoms
from ctwm_verify.report.phrases import verdict_name
from ctwm_verify.report.pictures.svg import COLOURS, element


def html(report: Report) -> str:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {
        "kind": lambda part: type(part).__name__,
        "mathml": mathml,
        "punctuated": _punctuated,
        "base64": lambda text: base64.b64encode(text.encode()).decode(),
        "verdict_name": verdict_name,
    }
    source = lambda name: files(__package__).joinpath(name).read_text(encoding="utf-8")
    template = environment.from_string(source("page.html"))
    return template.render(report=report, style=Markup(source("page.css")), colours=COLOURS) + "\n"


def _punctuated(text: Text) -> list[Inline]:
    """The text with a stop moved into the formula before it, so that it cannot begin a line.

    >>> _punctuated([Math("x"), ", then"])
    [Math(source='x,'), ' then']
    """
    parts = list(text)
    for k, (before, after) in enumerate(pairwise(text)):
        if isinstance(before, Math) and isinstance(after, str) and after.startswith((",", ".")):
            parts[k : k + 2] = Math(before.source + after[0]), after[1:]
    return parts


def mathml(source: str) -> Markup:
    """Browsers do not break a line inside `math`, so one ends at each operator and comma.

    >>> print(mathml("x_i"))
    <math><msub><mi class="letter">x</mi><mrow><mi class="letter">i</mi></mrow></msub></math>
    """
    pieces: list[list[Atom]] = [[]]
    for atom in atoms(source):
        pieces[-1].append(atom)
        if atom.role in ("operator", "comma"):
            pieces.append([])
    return Markup("<wbr>").join(element("math", *_row(piece)) for piece in pieces if piece)


def _row(row: Iterable[Atom]) -> list[Markup]:
    parts, previous = [], None
    for atom in row:
        if previous == "word" and atom.role in ("letter", "word"):
            parts.append(element("mspace", width="0.17em"))
        parts.append(_atom(atom))
        previous = atom.role
    return parts


def _atom(atom: Atom) -> Markup:
    match atom.role:
        case "letter":
            base = element("mi", atom.symbol, **{"class": "letter"})
        case "word":
            base = element("mi", atom.symbol)
        case "number":
            base = element("mn", atom.symbol)
        case role:
            gaps = {"operator": (0.25, 0.25), "comma": (0, 0.17), "sum": (0, 0.17)}
            left, right = gaps.get(role, (0, 0))
            base = element(
                "mo", atom.symbol, lspace=f"{left}em", rspace=f"{right}em", stretchy="false"
            )
    scripts = [element("mrow", *_row(script)) for script in (atom.below, atom.above) if script]
    tag = "m" + "sub" * bool(atom.below) + "sup" * bool(atom.above)
    return element(tag, base, *scripts) if scripts else base
