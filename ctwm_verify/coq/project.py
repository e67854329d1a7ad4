"""A Coq project: the statements, the parts that prove them, and the library that those need.

No part loads another. Each takes what it cites as hypotheses, so all can be checked side by side,
and one that fails stops no other. Theorems.v then applies each to the parts that it cites.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from ctwm_verify.coq import library
from ctwm_verify.coq.errors import CannotCertify, NotCertified
from ctwm_verify.coq.printer import Printer, identifier
from ctwm_verify.logic.statement import Statement

_LEAST_IN_A_FILE, _REFUTING = 150_000, 15_000  # in characters of proof, or what takes as long
_KINDS = {"proved": "Proofs", "refuted": "Refutations", "settled": "Shipped"}
_REQUIRE = re.compile(r"^From (\w+) Require (Import |Export )?([\w ]+)\.$", re.M)

_STATEMENTS = """(** * What is proved

    This file has the model's definitions, then the notions that the claims define, and then one
    proposition for each claim. Theorems.v says which are proved, and which refuted.

    The definitions are copied from the library. Each line "Module ... <: ..." makes Coq check that
    the library's are exactly these. *)
"""
_MAKEFILE = """# `make` checks every proof, and prints the axioms that the theorems use.
COQC ?= coqc

Theorems.vo:

%.vo: %.v
\t$(COQC) -q -noglob -Q . CTWM $<

clean:
\trm -f *.vo *.vo? */*.vo */*.vo?

"""


@dataclass(eq=False)
class Part:
    """Coq source for one `theorem`, whose hypotheses are the theorems of the parts in `cites`."""

    title: str
    text: str = ""
    cites: Sequence["Part"] = ()
    theorem: str = "proved"
    failure: NotCertified | None = None

    @property
    def fault(self) -> NotCertified | None:
        """Why it, or something that it rests on, is not certified."""
        for part in _in_order([self]):
            if part.failure and part is not self:
                return type(part.failure)(f"it rests on {part.title}: {part.failure}")
        return self.failure

    @property
    def cites_itself(self) -> bool:
        return self in _in_order(self.cites)


@dataclass
class File:
    """Parts that are checked in one run of Coq, each in a module of its own."""

    name: str
    parts: dict[Part, str] = field(default_factory=dict)

    def pieces(self, parts: Iterable[Part]) -> Iterator[tuple[Part | None, str]]:
        parts = list(parts)
        yield None, _requirements(part.text for part in parts)
        for part in parts:
            module = self.parts[part]
            yield part, f"\nModule {module}.\n{_body(part.text)}\nEnd {module}.\n"


@dataclass(frozen=True)
class Theorem:
    name: str
    statement: str  # its name in Statements.v
    refutes: bool
    part: Part


class Project:
    def __init__(self) -> None:
        self.theorems: list[Theorem] = []
        self._printer = Printer(taken=["everything"])
        self._propositions: list[str] = []
        self._quoted = ["Model"]

    def state(self, title: str, statement: Statement | str) -> str:
        """Add a claim's statement, or one that the library has as FILE.NAME. Returns its name."""
        if isinstance(statement, str):
            self._quoted += {statement.partition(".")[0]} - {*self._quoted}
            text = f"  {statement}"
        else:
            text = self._printer.statement(statement)
        name = self._printer.global_name(title)
        self._propositions.append(f"Definition {name} : Prop :=\n{text}.")
        return name

    def prove(self, statement: str, part: Part, refutes: bool = False) -> Theorem:
        name = self._printer.global_name(f"not_{statement}") if refutes else statement
        self.theorems.append(Theorem(name, statement, refutes, part))
        return self.theorems[-1]

    def layout(self) -> list[File]:
        """Parts of a kind share files. Starting Coq is slow, so there are only about a dozen."""
        parts = [part for part in _in_order(each.part for each in self.theorems) if part.text]
        effort = lambda part: len(part.text) + _REFUTING * (part.theorem == "refuted")
        enough = max(_LEAST_IN_A_FILE, sum(map(effort, parts)) / 10)
        files: list[File] = []
        filling: dict[str, File] = {}
        for k, part in enumerate(parts):
            kind = _KINDS[part.theorem]
            if kind not in filling or sum(map(effort, filling[kind].parts)) >= enough:
                filling[kind] = File(f"{kind}{len(files) + 1}")
                files.append(filling[kind])
            filling[kind].parts[part] = f"P{k}_{identifier(part.title)}"
        return files

    def statements(self) -> str:
        lines = [_STATEMENTS, _requirements(library.SOURCES[name] for name in self._quoted)]
        lines += [f"From CTWM Require {' '.join(self._quoted)}.\nImport Model.\n"]
        for name in self._quoted:
            lines += [f"Module Type {name}_text.\n", _body(library.SOURCES[name]), ""]
            lines += [f"End {name}_text."]
            lines += [f"Module {name}_checked <: {name}_text := {name}.\n"]
        notions = ["(** * Notions *)", *self._printer.definitions]
        claims = ["(** * Claims *)", *self._propositions]
        return "\n".join([*lines, "\n\n".join([*notions, *claims]), ""])

    def conclusion(self, files: Sequence[File], is_usable: Callable[[Part], bool]) -> str:
        """Theorems.v, for the theorems that have all their parts."""
        theorems = [each for each in self.theorems if all(map(is_usable, _in_order([each.part])))]
        homes = {part: (file.name, module) for file in files for part, module in file.parts.items()}
        parts = list(_in_order(theorem.part for theorem in theorems))
        loaded = dict.fromkeys(["Statements", *(homes[part][0] for part in parts)])
        lines = [f"From CTWM Require {' '.join(loaded)}.", "", "Module Parts."]
        for part in parts:
            cited = "".join(f" {homes[each][1]}" for each in part.cites)
            file, module = homes[part]
            lines.append(f"Definition {module} := {file}.{module}.{part.theorem}{cited}.")
        lines += ["End Parts.", ""]
        for each in theorems:
            lines.append(f"Theorem {each.name} : {'~ ' * each.refutes}Statements.{each.statement}.")
            lines.append(f"Proof Parts.{homes[each.part][1]}.")
        uses = "".join(f"\n  let _ := {theorem.name} in" for theorem in theorems)
        lines += ["", f"Definition everything :={uses} 0.", "Print Assumptions everything.", ""]
        return "\n".join(lines)

    def files(self) -> dict[str, str]:
        """Every file, by its path. A rejected part stays, so that `make` shows Coq's objection."""
        layout, texts = self.layout(), {"Statements": self.statements()}
        is_kept = lambda part: bool(part.text) and not isinstance(part.failure, CannotCertify)
        for file in layout:
            texts[file.name] = "".join(text for _, text in file.pieces(filter(is_kept, file.parts)))
        texts["Theorems"] = self.conclusion(layout, is_kept)
        needs = {name: library.required_by(text) for name, text in texts.items()}
        needs["Theorems"] = list(texts)[:-1]
        shipped = library.closure(name for names in needs.values() for name in names)
        needs = {name: library.required_by(library.SOURCES[name]) for name in shipped} | needs
        paths = {name: path_of(name) for name in needs}
        rules = (" ".join([f"{paths[n]}o:", *(f"{paths[m]}o" for m in needs[n])]) for n in needs)
        return {paths[name]: texts.get(name) or library.SOURCES[name] for name in needs} | {
            "_CoqProject": "\n".join(["-Q . CTWM", *paths.values(), ""]),
            "Makefile": _MAKEFILE + "\n".join([*rules, ""]),
        }


def path_of(name: str) -> str:
    if name in ("Statements", "Theorems"):
        return f"{name}.v"
    return f"{'library' if name in library.SOURCES else 'proofs'}/{name}.v"


def _in_order(parts: Iterable[Part], seen: set[Part] | None = None) -> Iterator[Part]:
    """These parts and all that they cite, each once, and after those that it cites."""
    seen = set() if seen is None else seen
    for part in parts:
        if part not in seen:
            seen.add(part)
            yield from _in_order(part.cites, seen)
            yield part


def _requirements(texts: Iterable[str]) -> str:
    """The lines that load other files. They belong at the top, and each takes a while."""
    found = (match.groups("") for text in texts for match in _REQUIRE.finditer(text))
    loads = ((root, how, name) for root, how, names in found for name in names.split())
    return "".join(
        f"From {root} Require {how}{name}.\n" for root, how, name in dict.fromkeys(loads)
    )


def _body(text: str) -> str:
    return _REQUIRE.sub("", text).strip()
