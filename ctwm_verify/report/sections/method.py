"""How the audit was made, what Coq has checked, and what nothing has."""

from collections.abc import Iterator

from ctwm_verify.report.blocks import Block, Code, Command, Items, Paragraph, Table, Text
from ctwm_verify.report.phrases import counted, links
from ctwm_verify.report.record import Audit, Entry
from ctwm_verify.report.sections.claims import cards_for
from ctwm_verify.report.sections.writer import Writer


def coq_tally(audit: Audit) -> str:
    """How many of the proofs and counterexamples Coq has checked; empty if it has not run."""
    if not any("coq" in entry.evidence for entry in audit.entries):
        return ""

    def share(is_refuted: bool, noun: str) -> str:
        entries = [entry for entry in _certifiable(audit) if entry.is_refuted == is_refuted]
        checked = sum(entry.is_certified for entry in entries)
        return f"{checked} of the {counted(len(entries), noun)}" * bool(entries)

    shares = filter(None, (share(False, "proof"), share(True, "counterexample")))
    return f"Coq has checked {' and '.join(shares) or 'nothing'}."


def certification(audit: Audit) -> Iterator[Block]:
    if not (checked := coq_tally(audit)):
        if _certifiable(audit):
            command = Code("ctwm-verify certify")
            yield Paragraph(["Coq has not checked this audit. For that, run ", command, "."])
        return
    marked = " Each is marked “Coq” beside its verdict, and its statement is in "
    yield Paragraph([checked, marked, Code("coq/Statements.v"), "."])
    reasons: dict[str, list[Entry]] = {}
    for entry in _certifiable(audit):
        if not entry.is_certified:
            why = entry.evidence.get("coq", {}).get("why") or "It was not tried"
            reasons.setdefault(str(why), []).append(entry)
    if reasons:
        rows: list[list[Text]] = [[links(entries), [why]] for why, entries in reasons.items()]
        yield Table(("Not checked by Coq", "Why"), rows)


def _certifiable(audit: Audit) -> list[Entry]:
    """Those with a proof or a counterexample, whether or not Coq accepts it."""
    has_one = lambda entry: entry.is_refuted or entry.evidence.keys() & {"proof", "shipped"}
    return list(filter(has_one, audit.entries))


def not_checked(writer: Writer) -> Iterator[Block]:
    audit = writer.audit
    limits: list[Text] = []
    if not audit.is_complete:
        limits.append(["The claims that were not selected for this audit."])
    if unsettled := [entry for entry in audit.entries if entry.is_open]:
        limits.append(["No verdict was reached on ", *links(unsettled), "."])
    if any(entry.verdict in ("bounded", "tested") for entry in audit.entries):
        limits.append(["What is only tested or bounded may fail in a case that was not tried."])
    if any(
        e.holds and e.statement and e.statement["hypotheses"] and not e.hypotheses
        for e in audit.entries
    ):
        limits.append(["Whether the hypotheses of a claim about trajectories are all needed."])
    if audit.is_users:
        limits.append(["Whether a claim's words say the same as its formal statement."])
    else:
        limits += [
            [
                "The paper's proofs were not checked line by line. A proved result has a proof of "
                "our own, so its printed proof may have gaps besides those listed."
            ],
            [
                "The formal statements are a model's reading of the paper. No machine checks that "
                "they say what the authors meant, and no person has reviewed them."
            ],
            ["Novelty, significance and the account of other work are not judged."],
        ]
    yield Items([[limit] for limit in limits])
    others = audit.of_kind("result", "step", "addition", "analysis")
    yield from cards_for(writer, [claim for claim in others if claim.is_open])


def method(writer: Writer) -> Iterator[Block]:
    audit, mutants = writer.audit, writer.audit.mutants
    yield Paragraph(
        [
            "A claim about networks is written once, as a formula. That formula is searched for a "
            "smallest counterexample, tried on random cases, and given to a prover for every n. "
            "Other claims get symbolic and numerical checks. Each verdict is computed from the "
            "evidence. A counterexample counts only once it is replayed without the solver."
        ]
    )
    if mutants["total"]:
        false = mutants["refuted"] + mutants["both"]
        unsound = (
            f"proved {mutants['both']}, so it is unsound" if mutants["both"] else "proved none"
        )
        yield Paragraph(
            [
                f"To test the prover, we gave it {counted(mutants['total'], 'altered claim')}. An "
                f"exact search showed {false} of them to be false, and of those the prover "
                f"{unsound}. Of the rest it proved {mutants['proved']} and left "
                f"{mutants['neither']} open."
            ]
        )
    yield Paragraph(["To repeat this audit, and to confirm its evidence with a second solver:"])
    yield Command(f"{audit.run['command'] or 'ctwm-verify audit'}\nctwm-verify recheck audit")
    versions = ", ".join(f"{name} {number}" for name, number in audit.run["versions"].items())
    run = f"Seed {audit.run['seed']}, depth {audit.run['depth']}. Versions: {versions}. "
    yield Paragraph([run, Code("report.json"), " has the full record."], "small")
