"""Confirm a stored audit without Z3: replay the witnesses, and put the queries to cvc5.

Digests name what was edited, but nothing rests on them. Each query is rebuilt from the stored
statement and steps, and solved afresh. No text decides anything: where today's code would word or
rank a verdict differently, that is reported as a change.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from ctwm_verify.audit import legacy
from ctwm_verify.audit.checks import Subject, checked
from ctwm_verify.audit.evidence import Record
from ctwm_verify.audit.loading import Collection, load
from ctwm_verify.audit.proofs import FOLDER, closure, summary
from ctwm_verify.audit.runner import rejudged
from ctwm_verify.audit.store import DAMAGE, digest, inside, sealed
from ctwm_verify.audit.stored import Stored, folder_of
from ctwm_verify.audit.verdicts import ground_of, need_of, rests_on, verdict_of
from ctwm_verify.audit.witnesses import replays
from ctwm_verify.claims.declaration import Claim, Settings
from ctwm_verify.engines.bounded.clauses import Unencodable
from ctwm_verify.engines.bounded.encoding import Encoding, Style
from ctwm_verify.engines.smt import ask_cvc5
from ctwm_verify.errors import InputError
from ctwm_verify.kernel.proof import Proof, certify
from ctwm_verify.kernel.smtlib import Answer
from ctwm_verify.logic.basins import finite_form
from ctwm_verify.logic.exact import refutes
from ctwm_verify.logic.notation import show_statement
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.storage import load_case
from ctwm_verify.logic.terms import plain

SECONDS = 120.0


@dataclass
class Recheck:
    """What `recheck` found. Each item of the first three lists has a `name` and a `why`."""

    failed: list[dict[str, str]] = field(default_factory=list)
    """Evidence that is wrong, edited or missing."""
    undecided: list[dict[str, str]] = field(default_factory=list)
    """Evidence that was neither confirmed nor rejected, as when cvc5 runs out of time."""
    changed: list[dict[str, str]] = field(default_factory=list)
    """What today's code has otherwise. `what` is the "verdict", "statement" or "wording"."""
    claims: int = 0
    witnesses: int = 0
    queries: int = 0
    notes: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return not self.failed and not self.undecided

    def __str__(self) -> str:
        reworded = {each["name"] for each in self.changed if each["what"] == "wording"}
        changed = [each for each in self.changed if each["what"] != "wording"]
        lists = {"CHANGED": changed, "UNDECIDED": self.undecided, "REJECTED": self.failed}
        lines = [f"{word} {e['name']}: {e['why']}" for word, found in lists.items() for e in found]
        if self.ok:
            lines.append(
                f"Confirmed. Verdicts issued again: {self.claims}. Witnesses replayed: "
                f"{self.witnesses}. Queries unsatisfiable in cvc5: {self.queries}."
            )
        if reworded:
            lines.append(
                f"Entries that today's code words differently: {len(reworded)} (see --json)."
            )
        return "\n".join([*lines, *self.notes])


def recheck(
    folder: str | Path,
    claims: str | Path | None = None,
    progress: Callable[[float, str], None] = lambda done, detail: None,
    *,
    time_limit: float = SECONDS,
) -> Recheck:
    """Confirm the audit that is stored in `folder`, without Z3.

    Parameters
    ----------
    claims : the source of a user's own claims, to compare the stored statements with
    time_limit : seconds for each query
    """
    stored = Stored(folder)
    source = load(claims) if claims or stored.document.get("source") != "user" else None
    checker = _Checker(stored, source, time_limit)
    with checker.about("report.json"):
        checker.digests()
    for k, entry in enumerate(stored.claims):
        name = f"{entry.get('id')} ({entry.get('reading')})" if isinstance(entry, dict) else "?"
        progress(k / len(stored.claims), name)
        with checker.about(name):
            checker.claim(entry)
    if source is None:
        checker.note(
            "The claims are a user's own, so the evidence was checked against the statements "
            "stored with it. --claims PATH checks it against their source."
        )
    return checker.result


class _Unconfirmed(Exception):
    """Evidence that could be neither confirmed nor rejected."""


class _Checker:
    def __init__(self, stored: Stored, source: Collection | None, seconds: float) -> None:
        self.stored, self.source, self.seconds = stored, source, seconds
        self.is_old = stored.document["format"] == 1
        self.result, self.name = Recheck(), ""
        self._proofs: dict[str, Proof | Exception] = {}

    @contextmanager
    def about(self, name: str) -> Iterator[None]:
        self.name = name
        try:
            yield
        except _Unconfirmed as error:
            self.result.undecided.append({"name": name, "why": str(error)})
        except DAMAGE as error:
            self.reject(str(error) if type(error) is ValueError else f"it is malformed: {error!r}")

    def reject(self, why: str, name: str = "") -> None:
        self.result.failed.append({"name": name or self.name, "why": why})

    def change(self, what: str, why: str) -> None:
        self.result.changed.append({"name": self.name, "what": what, "why": why})

    def note(self, text: str) -> None:
        self.result.notes += [text] * (text not in self.result.notes)

    def solve(self, query: str) -> Answer:
        answer = ask_cvc5(query, self.seconds)
        self.result.queries += answer == "unsat"
        return answer

    def out_of_time(self, what: str) -> _Unconfirmed:
        return _Unconfirmed(f"cvc5 gave up on {what}, or ran out of time ({self.seconds:g} s)")

    def digests(self) -> None:
        document = self.stored.document
        for name, stored in document["files"].items():
            if not inside(self.stored.folder, name).is_file():
                self.reject("the file is missing", name)
            elif digest(self.stored.read(name)) != stored:
                self.reject("the file was edited", name)
        stored, now = document["digests"], sealed(document)["digests"]
        if stored["rest"] != now["rest"]:
            self.reject("its heading, notes or list of files was edited")
        if len(now["claims"]) != len(document["claims"]):
            self.reject("it lists a claim twice")
        for key in dict.fromkeys([*stored["claims"], *now["claims"]]):
            if stored["claims"].get(key) != now["claims"].get(key):
                fate = "edited" if key in now["claims"] else "removed"
                self.reject(f"the entry for {key} was {fate}")

    def claim(self, entry: Record) -> None:
        self.result.claims += 1
        evidence, claim = entry["evidence"], self.todays_claim(entry)
        self.verdicts(entry)
        with self.about(self.name):
            self.computed(claim, evidence)
        if entry["statement"] is None:
            if evidence.keys() & {"proof", "witness", "search"}:
                self.reject("it has evidence about a statement, but no statement")
            elif claim is not None and claim.statement is not None:
                self.differs("it had no statement when it was audited, and has one now")
            return
        subject = Subject(self.stored.statement(entry), self.name, folder_of(entry))
        self.statement(entry, subject, claim)
        self.evidence(subject, evidence)
        for each in entry["hypotheses"]:
            self.evidence(subject.without(each["name"]), each["evidence"])

    def todays_claim(self, entry: Record) -> Claim | None:
        try:
            return self.source.find(entry["id"], entry["reading"]) if self.source else None
        except InputError:
            self.differs("it is not among today's claims")
            return None

    def differs(self, why: str) -> None:
        """The paper's claims move with the package. A user's were named as the audit's source."""
        if self.source is not None and self.source.is_users:
            self.reject(f"the stored one is not this claim's statement: {why}")
        else:
            self.change("statement", f"{why}; what is stored was checked")

    def verdicts(self, entry: Record) -> None:
        evidence, depth = entry["evidence"], self.stored.document["run"]["depth"]
        today = rejudged(legacy.upgraded(entry, depth) if self.is_old else entry)
        due = legacy.verdict_then(evidence) if self.is_old else verdict_of(evidence)
        if entry["verdict"] != due:
            self.reject(f"its verdict does not follow from its evidence, which gives {due!r}")
        elif due != today["verdict"]:
            said = f"it was {due}, and by today's rules it is {today['verdict']}. {today['scope']}"
            self.change("verdict", said)
        elif entry["scope"] != today["scope"]:
            self.change("wording", f"today its scope reads: {today['scope']}")
        derived = {"witness": today.get("witness"), "rests_on": rests_on(evidence)}
        for name, value in (derived | ({} if self.is_old else {"reach": today["reach"]})).items():
            if entry.get(name) != value:
                self.reject(f"its {name} does not follow from its evidence")
        for each in entry["hypotheses"]:
            if each["need"] != need_of(each["evidence"]):
                said = f"what it says of the hypothesis {each['name']}"
                self.reject(f"{said} does not follow from its evidence")

    def statement(self, entry: Record, subject: Subject, claim: Claim | None) -> None:
        path, printed = f"{subject.folder}/statement.json", entry["statement"]
        shown, today = show_statement(subject.statement), None if claim is None else claim.statement
        names = lambda text: (text["parameters"], list(text["hypotheses"]))
        is_printed = lambda text: all(text[k] == printed[k] for k in ("hypotheses", "conclusion"))
        is_todays = today is not None and _same(today, subject.statement)
        shows_another = today is not None and not is_todays and is_printed(show_statement(today))
        if names(shown) != names(printed) or (shows_another and not is_printed(shown)):
            self.reject(f"{path} is not this claim's statement, as the report gives it")
        elif claim is not None and not is_todays:
            self.differs("its statement has changed since")
        elif not is_printed(shown):
            given = "".join(f"given {text}, " for text in shown["hypotheses"].values())
            self.change("wording", f"today its statement reads: {given}{shown['conclusion']}")

    def evidence(self, subject: Subject, evidence: Record) -> None:
        statement = subject.statement
        if evidence.get("size") != statement.size:
            self.reject("it misstates the sizes that the claim is about")
        for key, folder in (("witness", ""), ("illustration", "/illustration")):
            if key in evidence:
                self.witness(subject, evidence[key], subject.folder + folder)
        example = evidence.get("example", {})
        if "nodes" in example and not refutes(load_case(example, statement), statement.vacuity()):
            self.reject("its example does not meet the hypotheses")
        for key, check in (("proof", self.proof), ("search", self.search)):
            if key in evidence:
                with self.about(self.name):
                    check(subject, evidence[key])

    def witness(self, subject: Subject, witness: Record, folder: str) -> None:
        self.result.witnesses += 1
        saved, case = self.stored.load(f"{folder}/witness.json"), subject.case_of(witness)
        if any(saved[name] != witness[name] for name in ("W", "values", "certificate")):
            self.reject(f"{folder}/witness.json is not the witness in the report")
        is_sized = len(case) == witness["nodes"]
        if not is_sized or not replays(case, subject.statement, witness["certificate"]):
            self.reject(f"the witness in {folder} does not refute the claim")

    def proof(self, subject: Subject, stored: Record) -> None:
        key = stored["key"]
        proof = self.certified(key)
        if not _same(proof.statement, subject.statement):
            self.reject(f"the proof {key} is of another statement")
        due = summary(key, proof)
        due["assumes"] = legacy.assumed_then(closure(key, proof).values()) if self.is_old else []
        if any(stored[name] != due[name] for name in stored.keys() & {"cites", "uses", "assumes"}):
            self.reject(f"the proof {key} does not rest on what the report says")

    def certified(self, key: str) -> Proof:
        """A stored proof, put through the kernel again."""
        path = f"{FOLDER}/{key}.json"

        def solve(query: str) -> Answer:
            if (answer := self.solve(query)) == "unknown":
                raise self.out_of_time(path)
            return answer

        if key not in self._proofs:
            self._proofs[key] = ValueError(f"{path} cites itself, in a cycle")
            try:
                statement, steps = self.stored.steps(key)
                cited = {s.lemma: self.certified(s.lemma) for s in steps if s.rule == "lemma"}
                rejection = ValueError(f"the steps in {path} do not prove its statement")
                self._proofs[key] = certify(statement, steps, cited, solve) or rejection
            except (_Unconfirmed, *DAMAGE) as error:
                self._proofs[key] = error
        if isinstance(proof := self._proofs[key], Exception):
            raise proof
        return proof

    def search(self, subject: Subject, search: Record) -> None:
        finite = finite_form(subject.statement)
        if finite is None or search["exhaustive"] != subject.statement.is_finite:
            raise ValueError("the bounded search does not apply to this claim as it says")
        if search["fixed_size"] != (finite.size is not None):
            self.reject("the bounded search misstates the sizes that the claim is about")
        for n, first in zip(search["ruled_out"], search["styles"], strict=True):
            self.stored.read(f"{subject.folder}/nodes-{n}.smt2")  # the audit kept each query
            answers = []
            for style in sorted((Style.LEVELS, Style.REDUCED), key=lambda s: str(s) != first):
                with suppress(Unencodable):
                    if "unsat" not in answers:
                        answers.append(self.solve(Encoding(finite, n, style).text))
            if set(answers) == {"sat"}:
                self.reject(f"n = {n} is not ruled out in {subject.folder}: cvc5 finds a model")
            elif "unsat" not in answers:
                raise self.out_of_time(f"n = {n} in {subject.folder}")

    def computed(self, claim: Claim | None, evidence: Record) -> None:
        """Redo a symbolic counterexample, and a study's tests from its raw data."""
        if "coq" in evidence:
            self.note("Coq's own checks were not repeated; `ctwm-verify certify` does that.")
        if samples := evidence.get("experiment", {}).get("data", {}).get("samples"):
            from ctwm_verify.experiments.pinning_study import trend_tests

            outcomes = lambda tests: [test["supported"] for test in tests]
            if outcomes(trend_tests(samples)) != outcomes(evidence["experiment"]["tests"]):
                self.reject("its tests do not follow from its data")
        if not evidence.keys() & {"counterexample", "shipped"}:
            return
        if claim is None:
            raise _Unconfirmed("its checks are code, so they can be redone only with --claims PATH")
        again = checked(claim.checks, Settings(seed=evidence["seed"]), claim.text).record
        if "shipped" in evidence and evidence["shipped"] != again.get("shipped"):
            self.reject("the theorem that it names is not the one that ships for this claim")
        if "counterexample" in evidence:
            self.result.witnesses += 1
            is_refuted = lambda record: ground_of(record) == "substitution"
            if is_refuted({"counterexample": evidence["counterexample"]}) and not is_refuted(again):
                self.reject("its counterexample is not one that the claim's checks confirm")


def _same(first: Statement, second: Statement) -> bool:
    same_names = list(first.hypotheses) == list(second.hypotheses) and first.size == second.size
    return same_names and plain(first.formula) is plain(second.formula)
