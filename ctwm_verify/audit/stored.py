"""Read a stored audit's statements, witnesses and proofs. Nothing here solves or runs anything."""

import json
from pathlib import Path
from typing import Any

from ctwm_verify.audit.evidence import Record
from ctwm_verify.audit.proofs import FOLDER
from ctwm_verify.audit.store import FORMAT, inside, read_report
from ctwm_verify.audit.witnesses import replayed_statement
from ctwm_verify.kernel.proof import Step
from ctwm_verify.logic.statement import Case, Statement
from ctwm_verify.logic.storage import load_case, load_statement, load_terms


class Stored:
    """An audit's folder, in any format. A damaged part raises one of `store.DAMAGE`."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        self.document = read_report(self.folder)

    @property
    def claims(self) -> list[Record]:
        return self.document["claims"] if isinstance(self.document["claims"], list) else []

    def read(self, name: str) -> str:
        path = inside(self.folder, name)
        if not path.is_file():
            raise ValueError(f"{name} is missing")
        return path.read_bytes().decode(errors="replace")

    def load(self, name: str) -> Any:
        content = json.loads(self.read(name))
        if content["format"] not in range(1, FORMAT + 1):
            raise ValueError(f"{name} has format {content['format']}, which is not known here")
        return content

    def statement(self, entry: Record) -> Statement:
        return load_statement(self.load(f"{folder_of(entry)}/statement.json"))

    def witness(self, entry: Record) -> tuple[Case, Statement, str]:
        """The case, the statement whose parameters it gives values to, and its certificate."""
        witness = entry["evidence"]["witness"]
        replayed = replayed_statement(self.statement(entry), witness["certificate"])
        return load_case(witness, replayed), replayed, witness["certificate"]

    def steps(self, key: str) -> tuple[Statement, list[Step]]:
        """What the proof of this name proves, and its steps."""
        stored = self.load(f"{FOLDER}/{key}.json")
        terms = load_terms(stored["terms"])
        pick = lambda rows: tuple(terms[k] for k in rows)
        steps = [
            Step(rule, pick(on), pick(over), cited) for rule, on, over, cited in stored["steps"]
        ]
        return load_statement(stored["statement"]), steps


def folder_of(entry: Record) -> str:
    return f"evidence/{entry['id']}.{entry['reading']}"
